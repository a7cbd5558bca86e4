"""The programs that run in the background: each is stopped when its context ends."""

import os
import shutil
import signal
import subprocess
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from .workspace import Failure, call

START_SECONDS = 900
STOP_SECONDS = 10
# Debian and Ubuntu keep the server's programs off the PATH, in a folder for each version.
DEBIAN_POSTGRES = Path("/usr/lib/postgresql")

Process = subprocess.Popen[bytes]


class Databases(NamedTuple):
    """Their URLs. There are two, since Galaxy sets up only a database that is empty."""

    galaxy: str
    tasks: str


@contextmanager
def running(
    command: Sequence[str | Path], log: Path, env: dict[str, str] | None = None
) -> Iterator[Process]:
    with log.open("w") as output:
        process = subprocess.Popen(
            command,
            cwd=log.parent,
            env=env,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        yield process
    finally:
        process.terminate()
        with suppress(subprocess.TimeoutExpired):
            process.wait(STOP_SECONDS)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def wait_for(answer: Callable[[], object], processes: Sequence[Process], logs: Path) -> None:
    """Until `answer` no longer fails."""
    deadline = time.monotonic() + START_SECONDS
    while time.monotonic() < deadline and all(process.poll() is None for process in processes):
        with suppress(Failure):
            answer()
            return
        time.sleep(1)
    raise Failure(f"Galaxy did not start; see the logs in {logs}.")


def postgres_programs() -> Path:
    """The folder of the machine's PostgreSQL server."""
    if initdb := shutil.which("initdb"):
        return Path(initdb).resolve().parent
    if found := sorted(DEBIAN_POSTGRES.glob("*/bin/initdb")):
        return found[-1].parent
    raise Failure(
        "Galaxy needs PostgreSQL, and its initdb is not on the PATH. "
        "Install the package postgresql, from your system or from conda-forge."
    )


@contextmanager
def databases(data: Path, driver: str) -> Iterator[Databases]:
    """A PostgreSQL on a private socket. With SQLite, parallel jobs fail on its lock."""
    programs = postgres_programs()
    # PostgreSQL refuses to run as root, as CI does. In a user namespace it has another id.
    user = ["unshare", "--user", "--map-user=1000", "--map-group=1000"] if os.getuid() == 0 else []
    tables = data / "postgres"
    if is_new := not tables.exists():
        call(*user, programs / "initdb", "-U", "galaxy", "-E", "UTF8", "--no-locale", "-N", tables)
    # A socket's path must be short, so it cannot lie in the workspace.
    with TemporaryDirectory() as sockets:
        settings = ("-k", sockets, "--listen_addresses=", "--synchronous_commit=off")
        command: list[str | Path] = [*user, programs / "postgres", "-D", tables, *settings]
        with running(command, data / "postgres.log") as postgres:
            wait_for(lambda: call(programs / "pg_isready", "-h", sockets), [postgres], data)
            if is_new:
                call(programs / "createdb", "-h", sockets, "-U", "galaxy", "galaxy")
            url = f"postgresql+{driver}://galaxy@/{{}}?host={sockets}"
            yield Databases(galaxy=url.format("galaxy"), tasks=url.format("postgres"))
