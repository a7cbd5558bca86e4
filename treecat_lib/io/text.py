"""The one place where files are opened, unpacked and decoded."""

import codecs
from pathlib import Path

from treecat_lib.errors import InputError

_GZIP_WINDOW_BITS = 31
_SNIFFED_BYTES = 4096
# Larger than any prokaryotic genome; of such a file the start is worth a look of its own.
_LARGE_FILE = 30_000_000
_START_BYTES = 2_000_000
# bgzip marks its blocks, and ends a whole file with an empty one.
_BGZIP_MARK = b"\x06\x00BC\x02\x00"
_BGZIP_END = b"\x03" + bytes(9)
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_content(path: Path) -> bytes:
    """The file unpacked, with no byte-order mark, one-byte or UTF-8 letters, and LF line ends."""
    try:
        content = path.read_bytes()
    except IsADirectoryError:
        raise InputError(path, "this is a folder", "name the files inside it") from None
    except OSError as error:
        raise InputError(path, f"cannot be read ({error.strerror})", "check the path") from None
    # Twice, since a browser or a server may pack a packed file again.
    content = _narrowed(_unpacked(_unpacked(content, path), path), path)
    if b"\r" in content:
        content = content.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if content[:_SNIFFED_BYTES].lstrip().lower().startswith((b"<!doctype html", b"<html")):
        raise InputError(path, "this is a web page", "download the data file itself")
    return content


def start_of_large_file(path: Path) -> bytes:
    """The first bytes of a large plain or gzip file. Faults are left for `read_content` to name."""
    try:
        if path.stat().st_size < _LARGE_FILE:
            return b""
        with path.open("rb") as file:
            start = file.read(_START_BYTES)
    except OSError:
        return b""
    import zlib

    try:
        return zlib.decompressobj(_GZIP_WINDOW_BITS).decompress(start, _START_BYTES)
    except zlib.error:
        return start


def read_text(path: Path) -> str:
    return decode(read_content(path))


def decode(content: bytes) -> str:
    """UTF-8 where it is valid; otherwise Latin-1, which any bytes are."""
    try:
        return content.decode()
    except UnicodeDecodeError:
        return content.decode("latin-1")


def _unpacked(content: bytes, path: Path) -> bytes:
    if content.startswith(b"PK\x03\x04"):
        raise InputError(path, "this is a zip archive or a workbook", "save the file as plain text")
    if content.startswith(b"\x28\xb5\x2f\xfd"):
        raise InputError(path, "this is packed with zstd", "unpack it, or use gzip, bzip2 or xz")
    if content.startswith(b"\x1f\x8b"):
        kind, unpack = "gzip", _gunzip
    elif content.startswith(b"BZh") and content[4:10] in (b"1AY&SY", b"\x17rE8P\x90"):
        kind, unpack = "bzip2", _bunzip2
    elif content.startswith(b"\xfd7zXZ\x00"):
        kind, unpack = "xz", _unxz
    else:
        return content
    try:
        return unpack(content)
    except (EOFError, OSError, ValueError):
        raise InputError(
            path, f"the {kind} data is cut off or damaged", "download or copy the file again"
        ) from None


def _gunzip(content: bytes) -> bytes:
    from isal import isal_zlib

    if content[10:16] == _BGZIP_MARK and not content.endswith(_BGZIP_END):
        raise EOFError
    try:
        member = isal_zlib.decompressobj(_GZIP_WINDOW_BITS)
        first = member.decompress(content)
        if not member.eof:
            raise EOFError
        if not (others := member.unused_data.lstrip(b"\0")):
            return first
        # Slower to import, but its time stays linear over thousands of members.
        from isal import igzip

        return first + bytes(igzip.decompress(others))  # type: ignore[no-untyped-call]
    except isal_zlib.error as error:  # type: ignore[misc]
        raise ValueError from error


def _bunzip2(content: bytes) -> bytes:
    import bz2

    return bz2.decompress(content)


def _unxz(content: bytes) -> bytes:
    import lzma

    try:
        return lzma.decompress(content)
    except lzma.LZMAError as error:
        raise ValueError from error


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
