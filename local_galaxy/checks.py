"""planemo's linters and tests, on the suite as the Tool Shed would hand it out."""

import json
import logging
import os
import shutil
import subprocess
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .config import JOBS_AT_ONCE
from .image import IMAGE
from .server import WORKFLOWS, Galaxy, without_multiqc
from .workspace import REPOSITORY, Failure, Workspace, call

log = logging.getLogger(__name__)

# Shovill comes from the Tool Shed, which the local Galaxy does not use.
NEEDS_SHOVILL = "treecat-from-reads"
# Workflows as earlier releases shipped them. Never rewrite these.
RELEASED = sorted(Path(__file__).with_name("released").glob("*/*.ga"))


def lint(workspace: Workspace) -> None:
    """Warnings fail too. The skipped checks ask bio.tools and the Tool Shed."""
    for arguments in (
        ("lint", REPOSITORY / "tool_xml"),
        ("lint", workspace.suite),
        (
            *("shed_lint", "--tools", "--ensure_metadata"),
            *("--skip", "BioToolsValid,version_bumped", workspace.source),
        ),
        *(("workflow_lint", "--iwc", "--skip", "tool_ids", path.parent) for path in WORKFLOWS),
    ):
        call(*workspace.planemo(*arguments, "--fail_level", "warn", "--report_level", "warn"))
        log.info("planemo %s is clean: %s.", arguments[0], Path(arguments[-1]).name)


def choose(workspace: Workspace, names: Sequence[str]) -> list[Path]:
    """The named workflows and wrappers, or all. The slow ones come first."""
    workflows = [
        (_without_shovill if path.stem == NEEDS_SHOVILL else _without_multiqc)(workspace, path)
        for path in reversed(WORKFLOWS)
    ]
    known = {path.stem: path for path in (*workflows, *RELEASED, *workspace.wrappers)}
    if unknown := set(names) - known.keys():
        raise Failure(f"there is no {min(unknown)}; choose from {', '.join(known)}.")
    return [path for name, path in known.items() if name in names or not names]


def test(workspace: Workspace, galaxy: Galaxy, subjects: Sequence[Path]) -> None:
    reports = workspace.root / "reports"
    reports.mkdir(exist_ok=True)
    with ThreadPoolExecutor(JOBS_AT_ONCE) as pool:
        batches = pool.map(lambda path: _test(workspace, galaxy, path, reports), subjects)
        passes = [passed for batch in batches for passed in batch]
    log.info("%d passed, %d failed", passes.count(True), passes.count(False))
    if not all(passes):
        raise Failure(f"some tests failed; planemo's reports are in {reports}.")


def check_jobs_ran_on(galaxy: Galaxy, destination: str) -> None:
    """Ask Galaxy's records, since a job that fell back to the host would pass its test too."""
    jobs = [job for job in galaxy.ask("jobs?state=ok") if job["tool_id"].startswith("treecat_")]
    for job in jobs:
        if destination == "podman":
            ran_there = IMAGE in [m["value"] for m in galaxy.ask(f"jobs/{job['id']}/metrics")]
        elif destination == "slurm":
            number = galaxy.ask(f"jobs/{job['id']}?full=true")["external_id"]
            ran_there = "JobState=COMPLETED" in call("scontrol", "show", "job", number)
        elif destination == "conda":
            used = galaxy.ask(f"tools/{job['tool_id']}/requirements")
            ran_there = {package["dependency_type"] for package in used} == {"conda"}
        else:
            command = galaxy.ask(f"jobs/{job['id']}")["command_line"]
            ran_there = "pulsar-staging" in command and "/suite/" not in command
        if not ran_there:
            raise Failure(f"a job of {job['tool_id']} did not run on {destination}.")
    if not jobs:
        raise Failure(f"no job ran on {destination}.")
    log.info("Galaxy's records show that all %d jobs ran on %s.", len(jobs), destination)


def _without_multiqc(workspace: Workspace, path: Path) -> Path:
    """A copy of the workflow's folder, less that step and the test of its report."""
    copy = workspace.root / "workflows" / path.parent.name / path.name
    shutil.copytree(path.parent, copy.parent, dirs_exist_ok=True)
    copy.write_text(json.dumps(without_multiqc(json.loads(path.read_text()))))
    tests = copy.with_name(f"{path.stem}-tests.yml")
    tests.write_text(tests.read_text().partition("    MultiQC report:")[0])
    return copy


def _without_shovill(workspace: Workspace, path: Path) -> Path:
    """A copy of the workflow in which Shovill's results are inputs, with its test beside it."""
    workflow = json.loads(path.read_text())
    steps = workflow["steps"]
    (shovill,) = (step for step in steps.values() if step["name"] == "Shovill")
    del steps[str(shovill["id"])]
    # The two inputs for the reads are free now, and take the two results.
    free = [steps[str(source["id"])] for source in shovill["input_connections"].values()]
    for source in (s for step in steps.values() for s in step["input_connections"].values()):
        if source["id"] == shovill["id"]:
            taker = free.pop()
            taker.update(label=source["output_name"], tool_state="{}", inputs=[])
            source.update(id=taker["id"], output_name="output")
    shutil.copy(Path(__file__).with_name("after-shovill-tests.yml"), workspace.root)
    copy = workspace.root / "after-shovill.ga"
    copy.write_text(json.dumps(workflow | {"name": copy.stem, "uuid": None}))
    return copy


def _test(workspace: Workspace, galaxy: Galaxy, subject: Path, reports: Path) -> list[bool]:
    """Whether each test of a wrapper or workflow passed."""
    started = time.monotonic()
    report = reports / f"{subject.stem}.json"
    report.unlink(missing_ok=True)
    done = subprocess.run(
        workspace.planemo(
            *("test", "--engine", "external_galaxy", "--no_shed_install", "--test_timeout", "900"),
            *("--galaxy_url", galaxy.url, "--galaxy_user_key", galaxy.key),
            *("--test_output", report.with_suffix(".html"), "--test_output_json", report, subject),
        ),
        env=os.environ | {"GALAXY_TEST_POLLING_DELTA": "0.7"},
        cwd=reports,
        capture_output=True,
        text=True,
        check=False,
    )
    tests = json.loads(report.read_text())["tests"] if report.exists() else []
    passes = [case["data"]["status"] == "success" for case in tests]
    seconds = time.monotonic() - started
    log.info("%s: %d of %d in %d s.", subject.stem, sum(passes), len(passes), seconds)
    for case, passed in zip(tests, passes, strict=True):
        if not passed:
            data = case["data"]
            problems = data.get("execution_problem") or data.get("output_problems")
            stderr = (data.get("job") or {}).get("tool_stderr", "")
            log.error("FAILED %s: %.3000s\n%s", case["id"], problems, stderr)
    if not passes or (done.returncode and all(passes)):
        log.error("planemo failed on %s:\n%s%s", subject.name, done.stdout, done.stderr)
        passes.append(False)
    return passes
