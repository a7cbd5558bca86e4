"""The manual keeps up with the program."""

import re

import pytest
from helpers import ROOT

from tools.cli import COMMANDS, build_parser
from treecat_lib.io.results import CONTIG_COLUMNS, JOIN_COLUMNS
from treecat_lib.steps.result import RESULT_FILES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
REFERENCE = "".join(page.read_text(encoding="utf-8") for page in PAGES)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_reference_has_every_flag(command, capsys):
    with pytest.raises(SystemExit):
        build_parser([command]).parse_args([command, "--help"])
    flags = set(re.findall(r"\n  (--[a-z0-9-]+)", capsys.readouterr().out))
    assert flags
    assert flags <= set(re.findall(r"--[a-z0-9-]+", REFERENCE))


def test_the_reference_has_every_file_and_column():
    assert [
        name
        for name in (*RESULT_FILES, *JOIN_COLUMNS, *CONTIG_COLUMNS)
        if f"`{name}`" not in REFERENCE
    ] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
