"""A Slurm cluster of one node, from Debian's slurmctld, slurmd, slurm-client and munge."""

import getpass
import os
import secrets
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from .processes import running, wait_for
from .workspace import Failure, call


@contextmanager
def slurm() -> Iterator[None]:
    """While it lasts, `sbatch` and `squeue` talk to this cluster."""
    if [name for _, name in socket.if_nameindex()] != ["lo"]:
        raise Failure(
            "Slurm listens on every address, so start it in a network of its own: "
            "unshare --net sh -c 'ip link set lo up; python3 -m local_galaxy test-slurm'"
        )
    # With 127.0.0.1 as its only address, Slurm cannot resolve even that.
    call("ip", "address", "replace", "127.0.0.2/8", "dev", "lo")
    with TemporaryDirectory() as name, ExitStack() as stack:
        folder = Path(name)
        folder.chmod(0o755)
        key = folder / "munge.key"
        key.write_bytes(secrets.token_bytes(128))
        key.chmod(0o400)
        (folder / "slurm.conf").write_text(_configuration(folder))
        os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
        stack.callback(os.environ.pop, "SLURM_CONF")
        munge = [f"--key-file={key}", f"--socket={folder}/munge", f"--pid-file={folder}/munge.pid"]
        commands = (
            ["munged", "--foreground", "--force", *munge, f"--seed-file={folder}/munge.seed"],
            ["slurmctld", "-D"],
            ["slurmd", "-D", "-N", "node"],
        )
        daemons = [stack.enter_context(running(c, folder / f"{c[0]}.log")) for c in commands]
        wait_for(lambda: call("srun", "--immediate=5", "true"), daemons, folder)
        yield


def _configuration(folder: Path) -> str:
    settings = {
        "ClusterName": "treecat",
        "SlurmctldHost": f"{socket.gethostname().split('.')[0]}(127.0.0.1)",
        "SlurmUser": getpass.getuser(),
        "AuthInfo": f"socket={folder}/munge",
        "StateSaveLocation": folder / "state",
        "SlurmdSpoolDir": folder / "spool",
        "SlurmctldPidFile": folder / "slurmctld.pid",
        "SlurmdPidFile": folder / "slurmd.pid",
        # No control groups, which a container does not get.
        "ProctrackType": "proctrack/linuxproc",
        "TaskPlugin": "task/none",
        "SlurmdParameters": "config_overrides",
        "MpiDefault": "none",
        "NodeName": "node NodeAddr=127.0.0.1 CPUs=2",
        "PartitionName": "all Nodes=node Default=YES",
    }
    return "".join(f"{key}={value}\n" for key, value in settings.items())
