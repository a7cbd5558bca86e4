"""Run a treecat command as a Galaxy job, and tell its outcome in the words of the form.

Galaxy shows a job's standard output and error as each dataset's info line. So these begin with
the answer and the warnings, or hold only the error, and the whole log goes to `log.txt`. Flags
become the labels of the form's fields, and the job's paths the names of the user's datasets.
"""

import re
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

HERE = Path(__file__).absolute().parent
# The Tool Shed archive has the program beside the wrappers, and a checkout one folder up.
PROGRAM = HERE / "tools" if (HERE / "tools").is_dir() else HERE.parent / "tools"
LOG = Path("log.txt")
SUMMARY = Path("out", "summary.json")
ERROR, WARNING = "treecat: error: ", "Warning: "
# Galaxy cuts an info line after 255 characters; the log has the rest.
MOST_WARNINGS = 3
LAST_LINES = 2
# The other tools keep their log in the job's standard error.
WITH_LOG_DATASET = ("run", "batch")

# Lines that repeat the command, or point to a file in the job's folder.
_ONLY_FOR_A_SHELL = re.compile(r"treecat \d[\w.]* |Start with ")
_FLAG = re.compile(r"(?<![\w-])--[a-z][a-z0-9-]*")


def field_labels(command: str) -> dict[str, str]:
    """For each flag, the label of its field or checkbox in this command's form."""
    labels: dict[str, str] = {}
    for path in (*sorted(HERE.glob("*macros.xml")), HERE / f"treecat_{command}.xml"):
        for element in ElementTree.parse(path).iter():
            if element.tag == "option" and element.text:
                flag = "--" + element.get("value", "").replace("_", "-")
                labels.setdefault(flag, element.text)
            elif (label := element.get("label")) and not label.startswith("@"):
                # A macro that is given its label is named after its flag.
                labels[element.get("argument") or f"--{element.get('macro')}"] = label
    return labels


def in_form_words(line: str, labels: dict[str, str], links: list[Path]) -> str:
    names = {str(link): f'"{link.name}"' for link in sorted(links, key=lambda p: -len(str(p)))}
    names |= {str(link.absolute()): names[str(link)] for link in links}

    def replaced(found: re.Match[str]) -> str:
        text = found[0]
        return names.get(text) or (f'"{labels[text]}"' if text in labels else text)

    return re.sub("|".join([*map(re.escape, names), _FLAG.pattern]), replaced, line)


def answer(log: list[str]) -> str:
    if not SUMMARY.exists():
        told = [line.strip() for line in log if not line.startswith(WARNING)]
        return "\n".join(told[-LAST_LINES:])
    sys.path.insert(0, str(PROGRAM.parent))
    from treecat_lib.io.results import read_summary

    return read_summary(SUMMARY).headline


def main(arguments: list[str]) -> int:
    done = subprocess.run([sys.executable, PROGRAM, *arguments], stderr=subprocess.PIPE)
    if arguments[0].startswith("-"):
        return done.returncode
    labels, links = field_labels(arguments[0]), list(Path("inputs").glob("*/*/*"))
    log = [
        in_form_words(line, labels, links)
        for line in done.stderr.decode(errors="replace").splitlines()
        if not _ONLY_FOR_A_SHELL.match(line)
    ]
    with LOG.open("a", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in log)
    if done.returncode:
        errors = [line.removeprefix(ERROR) for line in log if line.startswith(ERROR)]
        # Without one, it is a bug or a killed job, and whoever reports it needs everything.
        print(*errors or log, sep="\n", file=sys.stderr)
    elif "--quiet" not in arguments:
        warnings = [line for line in log if line.startswith(WARNING)]
        print(answer(log), *warnings[:MOST_WARNINGS], sep="\n")
        if arguments[0] not in WITH_LOG_DATASET:
            print(*log, sep="\n", file=sys.stderr)
    return done.returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
