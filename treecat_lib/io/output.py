"""Write a set of result files so that all of them appear, or none."""

import errno
import os
import signal
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import starmap
from pathlib import Path
from threading import get_native_id

from treecat_lib.errors import InputError

Content = str | bytes | Iterable[bytes]

PARTIAL = ".treecat-partial"
_ABANDONED_AFTER_SECONDS = 3600
_OPEN_FILES = ("/dev/stdout", "/dev/stderr", "/dev/fd/")
_OUT_OF_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def check_writable(targets: Iterable[Path], inputs: Iterable[Path | None]) -> None:
    """Refuse, before any slow work, what `write_files` could not or should not write."""
    read = {_real(path) for path in inputs if path}
    written = set()
    for target in targets:
        real = _real(target)
        try:
            if _is_stream(target):
                continue
            _check_place(target, real)
        except OSError as error:
            raise _write_error(target, error) from None
        if real in read:
            raise InputError(target, "a result would overwrite this input", "write elsewhere")
        if real in written:
            raise InputError(target, "two results would go to this file", "give each its own")
        written.add(real)


def write_files(files: Mapping[Path, Content], outdated: Iterable[Path] = ()) -> None:
    """Write beside the targets, and rename only when all is on disk.

    The last file is the seal of the set: its old copy goes first, and the new one comes last.
    `outdated` files would belong to an earlier result, and are removed with it.
    """
    staged: dict[Path, Path] = {}
    target = Path()
    try:
        for target, content in files.items():
            if _is_stream(target):
                _write(target, content, "ab")
                continue
            real = _real(target)
            real.parent.mkdir(parents=True, exist_ok=True)
            staged[real] = real.with_name(f".{real.name[:50]}.{get_native_id()}{PARTIAL}")
            _write(staged[real], content, "wb")
        with _uninterrupted():
            if len(staged) > 1:
                next(reversed(staged)).unlink(missing_ok=True)
            for target in outdated:
                target.unlink(missing_ok=True)
            for target, partial in staged.items():
                partial.replace(target)
    except OSError as error:
        raise _write_error(target, error) from None
    finally:
        for partial in staged.values():
            with suppress(OSError):
                partial.unlink()
    for folder in {real.parent for real in staged}:
        _sweep(folder)


def list_files(files: Mapping[str, bytes]) -> str:
    """The names of files with their checksums, by which `listed_files` knows them again."""
    return "\n".join(["file\tbytes\tcrc32", *starmap(_listing, files.items()), ""])


def listed_files(listing: Path, paths: Iterable[Path]) -> Iterator[Path]:
    """The files that are as `list_files` found them, so that nobody else wrote or edited them."""
    for path in paths:
        with suppress(OSError):
            lines = listing.read_text(errors="replace").splitlines()
            if path.is_file() and _listing(path.name, path.read_bytes()) in lines:
                yield path


def as_bytes(content: Content) -> bytes:
    if isinstance(content, str):
        return content.encode()
    return content if isinstance(content, bytes) else b"".join(content)


def _listing(name: str, content: bytes) -> str:
    return f"{name}\t{len(content)}\t{zlib.crc32(content):08x}"


def _real(path: Path) -> Path:
    # Unlike `Path.resolve`, this does not raise on a loop of links.
    return Path(os.path.realpath(path))


def _check_place(target: Path, real: Path) -> None:
    if real.is_dir():
        raise InputError(target, "this is a folder", "give a file name")
    folder = next(parent for parent in real.parents if parent.exists())
    if not folder.is_dir():
        raise InputError(folder, "this is a file, not a folder", "write elsewhere")
    if not os.access(folder, os.W_OK):
        raise InputError(folder, "there is no permission to write here", "write elsewhere")


def _write_error(target: Path, error: OSError) -> InputError:
    remedy = "free some space, or " if error.errno in _OUT_OF_ROOM else ""
    return InputError(target, f"cannot be written ({error.strerror})", f"{remedy}write elsewhere")


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and its kin, which would leave half of the old result and half the new."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(
        signal.SIG_BLOCK, (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    )
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _sweep(folder: Path) -> None:
    """Remove what a killed run left. Another run may still be writing, so age decides."""
    with suppress(OSError):
        now = folder.stat().st_mtime
        for path in folder.glob(f".*{PARTIAL}"):
            if now - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                path.unlink()


def _is_stream(path: Path) -> bool:
    """Standard output counts as one even where the shell has sent it to a file."""
    return path.is_char_device() or path.is_fifo() or str(path).startswith(_OPEN_FILES)


def _write(path: Path, content: Content, mode: str) -> None:
    if isinstance(content, str):
        content = content.encode()
    with path.open(mode) as file:
        file.writelines([content] if isinstance(content, bytes) else content)
