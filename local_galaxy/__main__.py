"""Try out, package and test the Galaxy suite. docs/galaxy.md has the details."""

import json
import logging
import os
import shutil
import signal
import sys
from argparse import ArgumentParser, Namespace
from contextlib import AbstractContextManager
from dataclasses import asdict
from pathlib import Path

from . import checks
from .config import USER
from .image import build_image, check_image
from .server import Galaxy, serve
from .slurm import slurm
from .workspace import GALAXIES, REPOSITORY, Failure, Workspace

log = logging.getLogger("local_galaxy")

SERVER_RECORD = Path("data", "server.json")


def install(workspace: Workspace, arguments: Namespace) -> None:
    """Only install Galaxy and planemo, and build the Tool Shed archive."""
    log.info("The archive is %s.", workspace.archive)


def start(workspace: Workspace, arguments: Namespace) -> None:
    """Start Galaxy with the tools and workflows, until Ctrl-C."""
    record = workspace.root / SERVER_RECORD
    with serve(workspace, record.parent, arguments.port, "host") as galaxy:
        record.write_text(json.dumps(asdict(galaxy)))
        log.info("Open %s and log in as %s, password %s", galaxy.url, USER, galaxy.password)
        try:
            signal.pause()
        finally:
            record.unlink()


def lint(workspace: Workspace, arguments: Namespace) -> None:
    """Lint the wrappers, the Tool Shed repository and the workflows."""
    checks.lint(workspace)


def test(workspace: Workspace, arguments: Namespace) -> None:
    """Run the tests of the wrappers and workflows."""
    subjects = checks.choose(workspace, arguments.names)
    if not arguments.running:
        with _new_galaxy(workspace, "host") as galaxy:
            checks.test(workspace, galaxy, subjects)
        return
    record = workspace.root / SERVER_RECORD
    if not record.exists():
        raise Failure("no Galaxy is running; use `start` first, or leave out --running.")
    galaxy = Galaxy(**json.loads(record.read_text()))
    for wrapper in workspace.wrappers:
        galaxy.ask(f"tools/{wrapper.stem}/reload", method="PUT")
    checks.test(workspace, galaxy, subjects)


def test_remote(workspace: Workspace, arguments: Namespace) -> None:
    """Build the image, then run tests inside it and through Pulsar."""
    subjects = checks.choose(workspace, arguments.names or ["treecat_run", "treecat_primers"])
    build_image(workspace, arguments.base_image)
    check_image(workspace)
    for destination in ("podman", "pulsar"):
        with _new_galaxy(workspace, destination) as galaxy:
            checks.test(workspace, galaxy, subjects)
            checks.check_jobs_ran_on(galaxy, destination)


def test_slurm(workspace: Workspace, arguments: Namespace) -> None:
    """Run tests through a Slurm cluster of one node."""
    subjects = checks.choose(workspace, arguments.names or ["treecat-batch"])
    with slurm(), _new_galaxy(workspace, "slurm") as galaxy:
        checks.test(workspace, galaxy, subjects)
        checks.check_jobs_ran_on(galaxy, "slurm")


def test_conda(workspace: Workspace, arguments: Namespace) -> None:
    """Run tests with the libraries that Galaxy's own resolver takes from conda-forge."""
    if not shutil.which("conda"):
        raise Failure("conda is not on the PATH; install it from conda-forge.")
    subjects = checks.choose(workspace, arguments.names or ["treecat_tree"])
    with _new_galaxy(workspace, "conda") as galaxy:
        checks.test(workspace, galaxy, subjects)
        checks.check_jobs_ran_on(galaxy, "conda")


def _new_galaxy(workspace: Workspace, destination: str) -> AbstractContextManager[Galaxy]:
    data = workspace.root / f"test-{destination}"
    shutil.rmtree(data, ignore_errors=True)
    return serve(workspace, data, 0, destination)


def _parser() -> ArgumentParser:
    parser = ArgumentParser(prog="python3 -m local_galaxy", description=__doc__)
    parser.add_argument(
        "--workspace",
        type=Path,
        default=REPOSITORY / ".galaxy",
        metavar="DIR",
        help="for Galaxy and its data, about 2 GB (default: .galaxy)",
    )
    parser.add_argument(
        "--galaxy",
        choices=GALAXIES,
        default=max(GALAXIES),
        help="the release; give each a workspace of its own (default: %(default)s)",
    )
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    of = {}
    for action in (start, install, lint, test, test_remote, test_slurm, test_conda):
        of[action] = subparsers.add_parser(action.__name__.replace("_", "-"), help=action.__doc__)
        of[action].set_defaults(action=action)
    of[start].add_argument("--port", type=int, default=8080, help="default: %(default)s")
    for action in (test, test_remote, test_slurm, test_conda):
        of[action].add_argument("names", nargs="*", help="such as treecat_run or treecat-batch")
    of[test].add_argument(
        "--running", action="store_true", help="reload the tools in the Galaxy that `start` runs"
    )
    of[test_remote].add_argument(
        "--base-image", help="with Python 3.11 (default: make one with debootstrap, as root)"
    )
    return parser


def main() -> None:
    arguments = _parser().parse_args()
    logging.basicConfig(level=logging.INFO, format="%(message)s", stream=sys.stdout)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    # Without cached bytecode, each call of planemo takes half a minute.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    workspace = Workspace(arguments.workspace.resolve(), arguments.galaxy)
    try:
        workspace.install()
        workspace.build_suite()
        arguments.action(workspace, arguments)
    except Failure as failure:
        sys.exit(f"error: {failure}")
    except KeyboardInterrupt:
        sys.exit(128 + signal.SIGINT)


main()
