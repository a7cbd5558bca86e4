"""Start and stop Galaxy, and talk to it."""

import json
import logging
import os
import secrets
import socket
import urllib.request
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.error import HTTPError

from .config import USER, write_config
from .processes import START_SECONDS, Process, databases, running, wait_for
from .workspace import REPOSITORY, Failure, Workspace

log = logging.getLogger(__name__)

WORKFLOWS = sorted((REPOSITORY / "workflows").glob("*/*.ga"))


@dataclass(frozen=True)
class Galaxy:
    url: str
    key: str
    password: str

    def ask(self, path: str, body: object = None, method: str | None = None) -> Any:
        request = urllib.request.Request(
            f"{self.url}/api/{path}",
            data=None if body is None else json.dumps(body).encode(),
            headers={"x-api-key": self.key, "Content-Type": "application/json"},
            method=method,
        )
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(request, timeout=START_SECONDS) as response:
                return json.load(response)
        except OSError as error:
            said = error.read().decode() if isinstance(error, HTTPError) else error
            raise Failure(f"Galaxy failed on {request.full_url}: {said}") from None

    def load_workflows(self) -> None:
        present = {workflow["name"] for workflow in self.ask("workflows")}
        for path in WORKFLOWS:
            workflow = without_multiqc(json.loads(path.read_text()))
            if workflow["name"] not in present:
                self.ask("workflows", {"workflow": workflow})


def without_multiqc(workflow: dict[str, Any]) -> dict[str, Any]:
    """MultiQC comes from the Tool Shed, which the local Galaxy does not use. It is a last step."""
    steps = {key: step for key, step in workflow["steps"].items() if step["name"] != "MultiQC"}
    return workflow | {"steps": steps}


@contextmanager
def serve(workspace: Workspace, data: Path, port: int, destination: str) -> Iterator[Galaxy]:
    """Galaxy on the loopback address, with its histories in `data`. Port 0 is any free one."""
    address = f"127.0.0.1:{_claim(port)}"
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    secret = data / "secret.txt"
    if not secret.exists():
        secret.write_text(f"{secrets.token_hex(16)} {secrets.token_hex(6)}")
    admin = Galaxy(f"http://{address}", *secret.read_text().split())

    log.info("Starting Galaxy, which takes a minute or two. Its logs are in %s.", data)
    with ExitStack() as stack:
        urls = stack.enter_context(databases(data, workspace.postgres_driver))
        config = write_config(workspace, data, urls, admin.key, destination)
        web = _start(workspace, config, "galaxy-web", "--config", str(config), "--bind", address)
        worker = _start(
            *(workspace, config, "celery", "--app", "galaxy.celery", "worker"),
            *("--pool", "threads", "--concurrency", "2"),
            *("--queues", "galaxy.internal,galaxy.external"),
        )
        processes = [stack.enter_context(web), stack.enter_context(worker)]
        wait_for(lambda: admin.ask("version"), processes, data)
        galaxy = _sign_up(admin)
        galaxy.load_workflows()
        yield galaxy


def _claim(port: int) -> int:
    try:
        with socket.create_server(("127.0.0.1", port)) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        raise Failure(f"port {port} cannot be used ({error}); choose another --port.") from None


def _start(
    workspace: Workspace, config: Path, program: str, *arguments: str
) -> AbstractContextManager[Process]:
    path = workspace.program("galaxy", program)
    environment = os.environ | {
        "GALAXY_CONFIG_FILE": str(config),
        "VIRTUAL_ENV": str(path.parent.parent),
        "PATH": f"{path.parent}{os.pathsep}{os.environ['PATH']}",
    }
    environment.pop("PYTHONPATH", None)
    return running([path, *arguments], config.with_name(f"{program}.log"), environment)


def _sign_up(admin: Galaxy) -> Galaxy:
    account = {"username": "treecat", "email": USER, "password": admin.password}
    known = [user for user in admin.ask("users") if user["email"] == USER]
    user = known[0] if known else admin.ask("users", account)
    return Galaxy(admin.url, admin.ask(f"users/{user['id']}/api_key"), admin.password)
