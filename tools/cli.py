"""Choose the command, show the log, and turn expected failures into one message."""

import argparse
import gc
import logging
import os
import shlex
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from treecat_lib.errors import TreecatError
from treecat_lib.version import VERSION

# A module of this folder is a command, unless it is one of these.
_SHARED = ("cli", "options")
COMMANDS = tuple(
    sorted(
        (p.stem for p in Path(__file__).parent.glob("[a-z]*.py") if p.stem not in _SHARED),
        key=lambda name: (name != "run", name),
    )
)
FAILED = 1
INTERRUPTED = 130
# M_TRIM_THRESHOLD, M_TOP_PAD and M_MMAP_THRESHOLD, by their numbers in malloc.h.
_MALLOC_MEGABYTES = {-1: 256, -2: 16, -3: 32}


class _Formatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return ("Warning: " if record.levelno >= logging.WARNING else "") + record.getMessage()


def build_parser(commands: Sequence[str] = COMMANDS) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="treecat",
        description="Order and orient the contigs of a draft genome from related genomes.",
        epilog="Start with: treecat run --help",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"treecat {VERSION}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in commands:
        module = import_module(f".{name}", __package__)
        description = module.__doc__ or ""
        command = subparsers.add_parser(
            name, help=description.split("\n")[0], description=description, allow_abbrev=False
        )
        module.add_arguments(command)
        command.add_argument("--quiet", action="store_true", help="log only warnings")
        command.set_defaults(main=module.main)
    return parser


def main(argv: Sequence[str]) -> int:
    """Run one command, and return its exit status."""
    # Importing every command would cost more than many a run.
    arguments = build_parser(argv[:1] if argv and argv[0] in COMMANDS else COMMANDS).parse_args(
        argv
    )
    log = logging.getLogger("treecat_lib")
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(_Formatter())
    log.addHandler(handler)
    log.setLevel(logging.WARNING if arguments.quiet else logging.INFO)
    try:
        log.info("treecat %s %s", VERSION, shlex.join(argv))
        arguments.main(arguments)
    except TreecatError as error:
        return _fail(str(error), FAILED)
    except MemoryError:
        return _fail(
            "there is not enough memory; try fewer --threads, or a larger machine.", FAILED
        )
    except KeyboardInterrupt:
        return _fail("interrupted.", INTERRUPTED)
    finally:
        log.removeHandler(handler)
    return 0


def entry_point() -> None:
    # The matrices are small: a pool of BLAS threads would only take time to start.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # The run makes many small records and next to no cycles, so collecting is wasted time.
    gc.set_threshold(200_000)
    _keep_freed_memory()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = main(sys.argv[1:])
    # All files are closed by now, and freeing every object would add a twentieth to a run.
    sys.stdout.flush()
    os._exit(status)


def _keep_freed_memory() -> None:
    """glibc hands freed arrays back to the kernel, which then has to clear them for the next."""
    if sys.platform != "linux":
        return
    import ctypes

    if tune := getattr(ctypes.CDLL(None), "mallopt", None):
        for parameter, megabytes in _MALLOC_MEGABYTES.items():
            tune(parameter, megabytes << 20)


def _fail(message: str, status: int) -> int:
    print(f"treecat: error: {message}", file=sys.stderr)
    return status
