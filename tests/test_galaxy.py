"""Quick checks that the Galaxy suite keeps step with the commands. planemo does the rest."""

import json
import re
import subprocess
import sys
import tomllib
from xml.etree import ElementTree

import pytest
from helpers import CONTIGS, DATA, FINISHED, REFERENCES, ROOT

from tools.cli import COMMANDS, build_parser
from treecat_lib.io import results
from treecat_lib.version import VERSION

WRAPPERS = ROOT / "tool_xml"
MACROS = [
    macro for path in WRAPPERS.glob("*macros.xml") for macro in ElementTree.parse(path).iter()
]
TOKENS = {macro.get("name"): macro.text for macro in MACROS if macro.tag == "token"}
BLOCKS = {macro.get("name"): macro for macro in MACROS if macro.tag == "xml"}

NOT_IN_GALAXY = {
    "--help": "the form has its own help",
    "--quiet": "Galaxy gets the answer, and the log only as a dataset",
    "--labels": "references are called by the names of their datasets",
    "--sheet": "collections with the same names pair the graphs and reads with the drafts",
    "--run": "a history has no folders, so the report takes the run's files one by one",
}
CONDA_NAMES = {"edlib": "python-edlib", "isal": "python-isal", "matplotlib": "matplotlib-base"}


def wrapper(command):
    return ElementTree.parse(WRAPPERS / f"treecat_{command}.xml").getroot()


def expanded(element, tag):
    """The elements with this tag, those in macros included."""
    for child in element.iter():
        if child.tag == tag:
            yield child
        elif child.tag == "expand":
            yield from expanded(BLOCKS[child.get("macro")], tag)


def flags_of(command):
    parser = build_parser([command])._subparsers._group_actions[0].choices[command]
    return {action.option_strings[-1]: action for action in parser._actions}


def command_line(command):
    text = re.sub(
        r"@[A-Z_]+@", lambda token: TOKENS[token[0]], wrapper(command).findtext("command")
    )
    for param in expanded(wrapper(command).find("inputs"), "param"):
        if flag := param.get("truevalue"):
            text = re.sub(rf"\$(\w+\.)?{flag[2:].replace('-', '_')}\b", flag, text)
    return text


def test_each_command_has_a_wrapper_and_no_other_is_left():
    ids = {ElementTree.parse(path).getroot().get("id") for path in WRAPPERS.glob("treecat_*.xml")}
    assert ids == {f"treecat_{command}" for command in COMMANDS}


@pytest.mark.parametrize("command", COMMANDS)
def test_a_wrapper_passes_every_flag_of_its_command(command):
    passed = set(re.findall(r"--[a-z][a-z0-9-]*", command_line(command)))
    assert flags_of(command).keys() - NOT_IN_GALAXY.keys() - passed == set()


@pytest.mark.parametrize("command", COMMANDS)
def test_a_form_has_the_defaults_and_choices_of_its_command(command):
    flags = flags_of(command)
    params = [p for p in expanded(wrapper(command).find("inputs"), "param") if p.get("argument")]
    assert params
    for param in params:
        action = flags[param.get("argument")]
        if param.get("type") in ("integer", "float"):
            assert json.loads(param.get("value", "null")) == action.default, action.dest
        if action.choices:
            assert [option.get("value") for option in param] == list(action.choices)
            assert param.find("option[@selected='true']").get("value") == action.default


def test_every_field_is_set_in_some_planemo_test():
    """Fields from a shared macro need be tried in only one of the wrappers."""

    def names(part):
        params = (p for command in COMMANDS for p in expanded(wrapper(command).find(part), "param"))
        return {p.get("name") or p.get("argument")[2:].replace("-", "_") for p in params}

    assert names("inputs") - names("tests") == set()


@pytest.mark.parametrize("command", COMMANDS)
def test_a_wrapper_tests_a_failure(command):
    assert wrapper(command).find("tests/test[@expect_failure='true']/assert_stderr") is not None


def test_package_wrappers_workflows_and_image_have_one_version():
    assert TOKENS["@TOOL_VERSION@"] == VERSION
    dockerfile = (ROOT / "containers" / "Dockerfile").read_text()
    assert set(re.findall(r'(?:treecat:|image.version=")([\d.]+)', dockerfile)) == {VERSION}
    assert f'version = "{VERSION}"' in (ROOT / "conda" / "meta.yaml").read_text()
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()
    in_workflows = {
        step["tool_version"]
        for path in ROOT.glob("workflows/*/*.ga")
        for step in json.loads(path.read_text())["steps"].values()
        if str(step["tool_id"]).startswith("treecat_")
    }
    assert in_workflows == {f"{VERSION}+galaxy{TOKENS['@VERSION_SUFFIX@']}"}


def test_package_wrappers_and_image_have_the_same_requirements():
    def numbers(version):
        return tuple(map(int, re.findall(r"\d+", version)))

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    needed = project["dependencies"] + project["optional-dependencies"]["primers"]
    least = dict(requirement.split(">=") for requirement in needed)
    pins = (ROOT / "containers" / "requirements.txt").read_text()
    pinned = dict(re.findall(r"^(\S+)==(\S+)$", pins, re.MULTILINE))
    assert [name for name in least if numbers(pinned[name]) < numbers(least[name])] == []
    required = (r for command in COMMANDS for r in expanded(wrapper(command), "requirement"))
    from_conda = {requirement.text: requirement.get("version") for requirement in required}
    assert project["requires-python"] == ">=" + from_conda.pop("python")
    assert from_conda == {CONDA_NAMES.get(name, name): pinned[name] for name in least}
    recipe = (ROOT / "conda" / "meta.yaml").read_text()
    del least["primer3-py"]
    assert [n for n in least if f"- {CONDA_NAMES.get(n, n)} >={least[n]}\n" not in recipe] == []


def link(folder, references, nested=()):
    """Link the inputs of a form that has these references, by name, and return the links."""

    def dataset(name, path):
        return {"element_identifier": name, "source_path": path and str(path)}

    section = {"references": [dataset(*pair) for pair in references], "tree": dataset("None", None)}
    section["nested_references"] = nested
    form = {"contigs": dataset("mine", CONTIGS), "section": section, "ticked": ["pdf"]}
    (folder / "form.json").write_text(json.dumps(form))
    (folder / "names.json").write_text("{}")
    command = [sys.executable, WRAPPERS / "link_inputs.py", "form.json", "names.json"]
    subprocess.run(command, cwd=folder, check=True)
    return sorted(folder.glob("inputs/references/*/*"))


def test_datasets_are_linked_under_their_names_whatever_those_are(tmp_path, treecat):
    names = ["twin.fasta", "twin.fasta", '../it\'s "$(x)"\n株', "...", "é" * 300]
    links = link(tmp_path, zip(names, REFERENCES * 2, strict=False))
    expected = ["twin.fasta", "twin.fasta", '_it\'s "$(x)" 株', "unnamed", "é" * 125]
    assert [path.name for path in links] == expected
    treecat("tree", "--contigs", CONTIGS, "--references", *links, "--output", tmp_path / "tree")
    assert "2_twin:" in (tmp_path / "tree").read_text()


def test_the_draft_is_not_linked_as_its_own_reference(tmp_path):
    links = link(tmp_path, [("mine", CONTIGS), ("relative", REFERENCES[0])])
    assert [path.resolve() for path in links] == [REFERENCES[0].resolve()]


def test_the_wrapper_tests_files_are_still_read(tmp_path, treecat):
    """If this fails, run tests/make_galaxy_data.py."""
    stored = DATA / "galaxy"
    for name in ("evidence.json", "shovill_evidence.json"):
        treecat("graph", "--evidence", stored / name, "--output", tmp_path / f"{name}.graphml")
    graphs = [
        *tmp_path.glob("*.graphml"),
        stored / "graph.graphml",
        stored / "shovill_graph.graphml",
    ]
    for graph in graphs:
        treecat("order", "--graph", graph, "--agp", tmp_path / "agp", "--fills", tmp_path / "fills")
        assert "scaffold_1\t" in (tmp_path / "agp").read_text()


def test_a_list_of_lists_is_one_set_with_a_file_for_each_genome(tmp_path):
    nested = [
        {"element_identifier": [genome, part], "source_path": str(path)}
        for (genome, part), path in zip(["A1", "A2", "B1"], REFERENCES, strict=True)
    ]
    links = link(tmp_path, [("plain", FINISHED)], nested)
    assert [path.name for path in links] == ["plain", "A", "B"]
    assert links[1].read_bytes() == REFERENCES[0].read_bytes() + REFERENCES[1].read_bytes()


def launch(folder, *arguments):
    link(folder, [("my relative --tree", REFERENCES[0])])
    command = [sys.executable, WRAPPERS / "launch.py", *arguments]
    command += ["--contigs", "inputs/contigs/1/mine", "--outdir", "out", "--no-report"]
    command += ["--references", "inputs/references/1/my relative --tree"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_a_job_tells_its_answer_and_keeps_the_log(tmp_path):
    done = launch(tmp_path, "run")
    assert re.fullmatch(r"\d scaffolds?, \d+% placed, \d+ doubtful joins?\n", done.stdout)
    assert (tmp_path / "log.txt").read_text().startswith("Draft mine: 17 contigs")


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--fill-gaps"], '"Assembly graph"'),
        (["--tree", "inputs/references/1/my relative --tree"], '"my relative --tree": this is not'),
    ],
)
def test_an_error_names_fields_and_datasets_not_flags_and_paths(tmp_path, flags, message):
    done = launch(tmp_path, "run", *flags)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert message in done.stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_outputs_are_labelled_alike_and_tables_name_their_columns(command):
    for output in expanded(wrapper(command).find("outputs"), "data"):
        assert output.get("label").startswith("${tool.name}")
        if output.get("format") == "tabular" and "multiqc" not in output.get("name"):
            assert [a.get("name") for a in expanded(output, "action")] == ["column_names"]


def test_the_forms_have_the_columns_of_the_tables():
    for name in ("JOIN_COLUMNS", "CONTIG_COLUMNS", "CANDIDATE_COLUMNS"):
        assert TOKENS[f"@{name}@"] == ",".join(getattr(results, name))
