"""The one place where files are opened, unpacked and decoded."""

import codecs
import io
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from threading import Lock
from typing import IO, TYPE_CHECKING, Any, NamedTuple

from treecat_lib.errors import InputError

if TYPE_CHECKING:
    from zipfile import ZipFile

# Of a file once it is unpacked. The largest genome fits, as FASTA or as bare GenBank.
MOST_BYTES = 650_000_000
# A table or a graph takes several times its size in memory.
MOST_TEXT_BYTES = 250_000_000
MOST_LINES = 4_000_000

_READ_AT_ONCE = 1 << 17
_UNPACKED_AT_ONCE = 1 << 22
_SNIFFED_BYTES = 4096
# Larger than any prokaryotic genome; of such a file the start is worth a look of its own.
_LARGE_FILE = 30_000_000
_START_BYTES = 2_000_000
_ZIP_MARK = b"PK\x03\x04"
# bgzip marks its blocks, and ends a whole file with an empty one.
_BGZIP_MARK = b"\x06\x00BC\x02\x00"
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# Threads take turns with large files, so that the limit holds for the process.
_reading_large_file = Lock()


class ZipMember(NamedTuple):
    """A file inside a zip archive."""

    archive: Path
    name: str

    def __str__(self) -> str:
        return f"{self.archive}/{self.name}"


File = Path | ZipMember


class TooLargeError(InputError):
    """Reading stopped at the limit."""


def read_content(
    file: File, most: int | None = None, check_start: Callable[[bytes], None] | None = None
) -> bytes:
    """The file unpacked, with no byte-order mark, one-byte or UTF-8 letters, and LF line ends.

    No more than `most` bytes are unpacked. `check_start` may refuse a large file by its start.
    """
    path, most = Path(str(file)), most or MOST_BYTES
    with ExitStack() as turn, io.BytesIO() as buffer:
        # Twice, since a browser or a server may pack a packed file again.
        for chunk in _unpacked(_unpacked(_chunks(file, most), path), path):
            before = buffer.tell()
            if before + len(chunk) > most:
                raise _too_large(path, most)
            buffer.write(chunk)
            if before < _LARGE_FILE <= buffer.tell():
                if check_start:
                    with buffer.getbuffer() as view:
                        start = bytes(view[:_START_BYTES])
                    check_start(start)
                turn.enter_context(_reading_large_file)
        content = buffer.getvalue()
        buffer.close()
        content = _narrowed(content, path)
        if b"\r" in content:
            content = content.replace(b"\r\n", b"\n")
            content = content.replace(b"\r", b"\n")
    if content[:_SNIFFED_BYTES].lstrip().lower().startswith((b"<!doctype html", b"<html")):
        raise InputError(path, "this is a web page", "download the data file itself")
    return content


def read_text(path: Path, most: int | None = None) -> str:
    content = read_content(path, most or MOST_TEXT_BYTES)
    if len(content) > MOST_LINES and (lines := content.count(b"\n")) > MOST_LINES:
        raise TooLargeError(
            path,
            f"it has {lines:,} lines, and the limit is {MOST_LINES:,}",
            "check that you named the right file",
        )
    return decode(content)


def is_zip(path: Path) -> bool:
    """Faults are left for `read_content` to name, and a pipe is left unread."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as file:
            return file.read(len(_ZIP_MARK)) == _ZIP_MARK
    except OSError:
        return False


def zip_members(path: Path) -> list[ZipMember]:
    with _opened_zip(path) as archive:
        return [ZipMember(path, m.filename) for m in archive.infolist() if not m.is_dir()]


@contextmanager
def opened(file: File, most: int | None = None) -> Iterator[IO[bytes]]:
    """The bytes as they are stored. A member of a zip states its size, which `most` limits."""
    try:
        if isinstance(file, ZipMember):
            with _opened_zip(file.archive) as archive:
                if most and archive.getinfo(file.name).file_size > most:
                    raise _too_large(Path(str(file)), most)
                with archive.open(file.name) as stream:
                    yield stream
        else:
            with file.open("rb") as stream:
                yield stream
    except IsADirectoryError:
        raise InputError(str(file), "this is a folder", "name the files inside it") from None
    except OSError as error:
        cause = f"cannot be read ({error.strerror})"
        raise InputError(str(file), cause, "check the path") from None


def decode(content: bytes) -> str:
    """UTF-8 where it is valid; otherwise Latin-1, which any bytes are."""
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("latin-1")


def _too_large(path: Path, most: int) -> TooLargeError:
    return TooLargeError(
        path,
        f"unpacked, it is larger than the limit of {most:,} bytes",
        "check that you named the right file",
    )


@contextmanager
def _opened_zip(path: Path) -> Iterator["ZipFile"]:
    import lzma
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, ValueError):
        raise InputError(
            path, "the zip archive is cut off or damaged", "download or copy the file again"
        ) from None
    except RuntimeError:
        raise InputError(
            path, "the zip archive has a password or a rare compression", "unpack it"
        ) from None


def _chunks(file: File, most: int) -> Iterator[bytes]:
    with opened(file, most) as stream:
        while chunk := stream.read(_READ_AT_ONCE):
            yield chunk


def _unpacked(chunks: Iterator[bytes], path: Path) -> Iterator[bytes]:
    first = next(chunks, b"")
    chunks = chain([first], chunks)
    if first.startswith(_ZIP_MARK):
        raise InputError(path, "this is a zip archive or a workbook", "save the file as plain text")
    if first.startswith(b"\x28\xb5\x2f\xfd"):
        raise InputError(path, "this is packed with zstd", "unpack it, or use gzip, bzip2 or xz")
    if first.startswith(b"\x1f\x8b"):
        kind = "gzip"
    elif first.startswith(b"BZh") and first[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        kind = "bzip2"
    elif first.startswith(b"\xfd7zXZ\x00"):
        kind = "xz"
    else:
        yield from chunks
        return
    new_decompressor, fault = _decompressor(kind)
    try:
        yield from _decompressed(chunks, new_decompressor, bgzip=first[10:16] == _BGZIP_MARK)
    except (EOFError, fault):
        raise InputError(
            path, f"the {kind} data is cut off or damaged", "download or copy the file again"
        ) from None


def _decompressor(kind: str) -> tuple[Callable[[], Any], Any]:
    """What makes one, and what it raises. All three have the interface of `bz2`'s."""
    if kind == "gzip":
        from isal import igzip_lib

        return lambda: igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_GZIP), igzip_lib.IsalError
    if kind == "bzip2":
        import bz2

        return bz2.BZ2Decompressor, OSError
    import lzma

    return lzma.LZMADecompressor, lzma.LZMAError


def _decompressed(
    chunks: Iterator[bytes], new_decompressor: Callable[[], Any], bgzip: bool
) -> Iterator[bytes]:
    """A file may hold many members, with zeros after each."""
    member: Any = None
    member_size = 0
    for chunk in chunks:
        packed = chunk
        while member or (packed := packed.lstrip(b"\0")):
            if not member:
                member, member_size = new_decompressor(), 0
            unpacked = member.decompress(packed, _UNPACKED_AT_ONCE)
            member_size += len(unpacked)
            if unpacked:
                yield unpacked
            packed = b""
            if member.eof:
                packed, member = member.unused_data, None
            elif member.needs_input:
                break
    if member or (bgzip and member_size):
        raise EOFError


def _narrowed(content: bytes, path: Path) -> bytes:
    encoding = _wide_encoding(content)
    if encoding:
        try:
            content = content.decode(encoding).encode()
        except UnicodeError:
            raise InputError(path, "the text is damaged", "save it again as UTF-8") from None
    if content[257:262] == b"ustar" and b"\0" in content[:257]:
        raise InputError(path, "this is a tar archive", "unpack it, and name the files inside")
    if b"\0" in content[:_SNIFFED_BYTES]:
        raise InputError(path, "this is not a text file", "check that you named the right one")
    return content.removeprefix(codecs.BOM_UTF8)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _WIDE_MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:16:2], content[1:16:2]
    if even and odd and all(even) and not any(odd):
        return "utf-16-le"
    if even and odd and all(odd) and not any(even):
        return "utf-16-be"
    return None
