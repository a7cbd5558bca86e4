"""Galaxy's settings: small, quick, and with every feature off that reaches for the network."""

import json
from pathlib import Path
from typing import Any
from xml.sax.saxutils import quoteattr

from .image import IMAGE, podman_settings
from .processes import Databases
from .workspace import Workspace, call

USER = "treecat@example.org"
JOBS_AT_ONCE = 4
POLL_SECONDS = 0.3
# Galaxy shows their pages as source text, unless it is told to trust them.
HTML_TOOLS = ("treecat_run", "treecat_report", "treecat_batch")


def write_config(
    workspace: Workspace, data: Path, urls: Databases, admin_key: str, destination: str
) -> Path:
    """Write the files into `data`, and return the main one. JSON is valid YAML."""
    settings = _settings(data, urls, admin_key)
    settings["job_config"] = _jobs(workspace, data, destination)
    if destination == "conda":
        settings |= _conda_resolver(workspace)
    files = {
        "galaxy.yml": json.dumps({"galaxy": settings}),
        "tool_conf.xml": _tool_panel(workspace),
        "sheds.xml": "<tool_sheds/>",
        "tables.xml": "<tables/>",
        "allowlist.txt": "".join(f"{tool}\n" for tool in HTML_TOOLS),
    }
    for name, text in files.items():
        (data / name).write_text(text)
    return data / "galaxy.yml"


def _settings(data: Path, urls: Databases, admin_key: str) -> dict[str, Any]:
    return {
        "data_dir": str(data),
        "managed_config_dir": str(data / "config"),
        "tool_config_file": str(data / "tool_conf.xml"),
        "tool_sheds_config_file": str(data / "sheds.xml"),
        "tool_data_table_config_path": str(data / "tables.xml"),
        "sanitize_allowlist_file": str(data / "allowlist.txt"),
        "database_connection": urls.galaxy,
        "bootstrap_admin_api_key": admin_key,
        "id_secret": admin_key,
        "admin_users": USER,
        "allow_local_account_creation": False,
        "log_level": "INFO",
        # A Celery worker does uploads and metadata. Without one, each starts a Galaxy of its own.
        "enable_celery_tasks": True,
        "metadata_strategy": "directory_celery",
        "celery_conf": {
            "broker_url": f"sqlalchemy+{urls.tasks}",
            "result_backend": f"db+{urls.tasks}",
            "worker_enable_remote_control": False,
        },
        "calculate_dataset_hash": "never",
        "job_handler_monitor_sleep": POLL_SECONDS,
        "check_job_script_integrity": False,
        "conda_auto_init": False,
        "dependency_resolvers": [],
        "container_resolvers": [{"type": "explicit"}],
        "enable_mulled_containers": False,
        "involucro_auto_init": False,
        "tool_training_recommendations": False,
        "enable_old_display_applications": False,
        "edam_panel_views": "",
    }


def _conda_resolver(workspace: Workspace) -> dict[str, Any]:
    """Galaxy builds each tool's environment itself, with the conda that is on the PATH."""
    resolver = {
        "type": "conda",
        "prefix": call("conda", "info", "--base").strip(),
        "ensure_channels": "conda-forge",
        "auto_init": False,
        "auto_install": True,
    }
    return {"dependency_resolvers": [resolver], "tool_dependency_dir": str(workspace.root / "deps")}


def _jobs(workspace: Workspace, data: Path, destination: str) -> dict[str, Any]:
    # The job script activates this in place of Galaxy's own environment.
    libraries = [{"name": "GALAXY_VIRTUAL_ENV", "value": str(workspace.root / "jobs")}]
    local = {"runner": "local", "embed_metadata_in_job": False}
    environments = {
        "galaxy": local,
        "host": local | {"env": libraries, "local_slots": 2},
        # A Python without the libraries, so that a job fails unless conda supplies them.
        "conda": local | {"env": [libraries[0] | {"value": str(workspace.root / "uv")}]},
        "slurm": {
            "runner": "cli",
            "shell_plugin": "LocalShell",
            "job_plugin": "Slurm",
            "job_ncpus": 2,
            "embed_metadata_in_job": False,
            "env": libraries,
        },
        "podman": local
        | {
            "docker_enabled": True,
            "require_container": True,
            "docker_container_id_override": IMAGE,
            "docker_cmd": "podman",
            "docker_net": "none",
            "docker_run_extra_arguments": "--pull=never",
            "env": [{"name": n, "value": v} for n, v in podman_settings(workspace).items()],
        },
        "pulsar": {
            "runner": "pulsar",
            "env": libraries,
            # Copy everything, as for a machine that shares no files with Galaxy.
            "default_file_action": "copy",
        },
    }
    runners: dict[str, Any] = {
        "local": {"load": "galaxy.jobs.runners.local:LocalJobRunner", "workers": JOBS_AT_ONCE}
    }
    if destination == "slurm":
        runners["cli"] = {"load": "galaxy.jobs.runners.cli:ShellJobRunner"}
    if destination == "pulsar":
        runners["pulsar"] = {
            "load": "galaxy.jobs.runners.pulsar:PulsarEmbeddedJobRunner",
            "pulsar_app_config": {
                "staging_directory": str(data / "pulsar-staging"),
                "persistence_directory": str(data / "pulsar-state"),
                "tool_dependency_dir": "none",
                "conda_auto_init": False,
                "conda_auto_install": False,
            },
        }
    return {
        "runners": runners,
        "execution": {
            "default": "galaxy",
            "environments": {name: environments[name] for name in ("galaxy", destination)},
        },
        "tools": [{"id": path.stem, "environment": destination} for path in workspace.wrappers],
    }


def _tool_panel(workspace: Workspace) -> str:
    def section(name: str, paths: list[Path]) -> str:
        tools = "".join(f"<tool file={quoteattr(str(path))}/>" for path in paths)
        return f'<section id="{name.lower()}" name="{name}">{tools}</section>'

    upload = workspace.installed("galaxy/tools/bundled/data_source/upload.xml")
    return (
        f"<toolbox>{section('Upload', [upload])}{section('treecat', workspace.wrappers)}</toolbox>"
    )
