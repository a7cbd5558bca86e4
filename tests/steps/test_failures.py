"""A run that fails says why, does so early, and leaves nothing that looks like a result."""

import gzip
import os
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import CONTIGS, REFERENCES, ROOT, joins_in

from treecat_lib.align.matcher import Matcher
from treecat_lib.io.output import write_files
from treecat_lib.steps import references as matching

GOOD = REFERENCES[0].read_bytes()
BAD = {
    "empty": b"",
    "protein": GOOD + b">p\nMKLEFQPIL\n",
    "reads": b"@r\nACGT\n+\nIIII\n",
    "more than once": GOOD + GOOD,
    "cut off": gzip.compress(GOOD, 1)[:-50],
    "web page": b"<html>Sign in</html>",
}

# The command, which sends itself a signal once it has begun to write its second file.
SIGNALLED = """
import os, sys
from tools.cli import entry_point
from treecat_lib.steps import result as run

def format_fasta(records, number=int(sys.argv.pop(1))):
    yield b">begun"
    os.kill(os.getpid(), number)
    yield b"never written"

run.format_fasta = format_fasta
entry_point()
"""


def run_flags(outdir, contigs=CONTIGS, references=REFERENCES):
    return (
        "run",
        "--contigs",
        contigs,
        "--references",
        *references,
        "--outdir",
        outdir,
        "--no-report",
    )


def in_subprocess(*arguments, **options):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, cwd=ROOT, **options)


def visible(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name[0] != "."}


@pytest.fixture
def earlier(example, tmp_path):
    """A folder that holds an earlier result."""
    return shutil.copytree(example, tmp_path / "out")


# Among the references, reads are left out, and an id that recurs begins the next genome.
@pytest.mark.parametrize(
    ("cause", "role"),
    [(cause, "contigs") for cause in BAD]
    + [(cause, "last reference") for cause in BAD if cause not in ("reads", "more than once")],
)
def test_a_bad_file_is_refused_before_any_matching(
    refused, earlier, example, tmp_path, monkeypatch, cause, role
):
    monkeypatch.setattr(Matcher, "match", lambda *_: pytest.fail("matching began"))
    bad = tmp_path / "z.fa"
    bad.write_bytes(BAD[cause])
    files = {"contigs": bad} if role == "contigs" else {"references": [*REFERENCES, bad]}
    message = refused(*run_flags(earlier, **files))
    assert cause in message.partition(f"{bad}: ")[2]
    assert visible(earlier) == visible(example)


@pytest.mark.parametrize("command", ["match", "tree"])
def test_the_steps_refuse_a_missing_reference_and_an_empty_folder(refused, tmp_path, command):
    flags = command, "--contigs", CONTIGS, "--output", tmp_path / "out", "--references", *REFERENCES
    assert "No such file" in refused(*flags, tmp_path / "gone.fa")
    assert "holds no genome" in refused(*flags, tmp_path)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("room", "readings"), [(10**9, 3), (200_000, 5)])
def test_references_are_read_again_only_if_memory_is_short(
    treecat, example, tmp_path, monkeypatch, room, readings
):
    paths, read = [], matching.read_records
    monkeypatch.setattr(matching, "MOST_BASES_HELD", room)
    monkeypatch.setattr(matching, "read_records", lambda *a: paths.append(a) or read(*a))
    treecat(*run_flags(tmp_path))
    assert (len(paths), joins_in(tmp_path)) == (readings, joins_in(example))


def test_an_unusable_place_is_refused_before_any_reading(refused, tmp_path):
    (tmp_path / "file").write_text("kept")
    (tmp_path / "loop").symlink_to("loop")
    assert "not a folder" in refused(*run_flags(tmp_path / "file/out", contigs="unread"))
    assert "too long" in refused(*run_flags(tmp_path / ("x" * 300), contigs="unread"))
    assert "overwrite this input" in refused(*run_flags(tmp_path, tmp_path / "scaffolds.fasta"))
    assert "cannot be written" in refused(*run_flags(tmp_path / "loop"))


def test_a_full_disk_leaves_the_earlier_result(earlier, example):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))

    flags = run_flags(earlier, references=REFERENCES[:1])
    done = in_subprocess("-B", "-m", "tools", *flags, "--quiet", preexec_fn=little_room)
    assert done.returncode == 1
    [message] = done.stderr.splitlines()
    assert "scaffolds.fasta: cannot be written" in message
    assert "free some space" in message
    assert visible(earlier) == visible(example)
    assert not list(earlier.glob(".*"))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_while_writing_leaves_the_earlier_result(earlier, example, number):
    def as_in_a_terminal():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    flags = run_flags(earlier, references=REFERENCES[:1])
    done = in_subprocess(
        "-c", SIGNALLED, int(number), *flags, "--quiet", preexec_fn=as_in_a_terminal
    )
    assert visible(earlier) == visible(example)
    if number == signal.SIGKILL:
        assert done.returncode == -number
    else:
        assert (done.returncode, done.stderr) == (130, "treecat: error: interrupted.\n")
        assert not list(earlier.glob(".*"))


def test_an_interrupt_amid_the_renaming_waits_for_its_end(tmp_path, monkeypatch):
    def replace(source, target):
        os.replace(source, target)  # noqa: PTH105
        seal_seen.append((tmp_path / "seal").exists())
        signal.raise_signal(signal.SIGTERM)

    seal_seen = []
    write_files({tmp_path / "first": "old", tmp_path / "seal": "old"})
    monkeypatch.setattr(Path, "replace", replace)
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        write_files({tmp_path / "first": "new", tmp_path / "seal": "new"})
    signal.signal(signal.SIGTERM, before)
    assert visible(tmp_path) == {"first": b"new", "seal": b"new"}
    # A kill cannot be held back, but no old seal would stand beside new files.
    assert seal_seen == [False, True]


def test_what_a_killed_run_left_is_swept_once_it_is_old(tmp_path):
    old, fresh = tmp_path / ".a.1.treecat-partial", tmp_path / ".a.2.treecat-partial"
    old.touch()
    fresh.touch()
    os.utime(old, (0, 0))
    write_files({tmp_path / "a": "text"})
    assert list(tmp_path.glob(".*")) == [fresh]


def test_pipes_serve_as_input_and_output(example):
    flags = "--contigs", "/dev/stdin", "--agp", example / "scaffolds.agp", "--fasta", "/dev/stdout"
    done = in_subprocess("-m", "tools", "export", *flags, input=CONTIGS.read_text())
    assert done.stdout == (example / "scaffolds.fasta").read_text()
