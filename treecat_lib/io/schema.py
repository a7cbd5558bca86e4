"""The versions of treecat's own formats, and their records as checked JSON values.

A release reads its own version of a format and all earlier ones.
"""

import math
from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from treecat_lib.errors import InputError
from treecat_lib.model.ends import End, Join

FORMAT_VERSIONS = {"matches": 1, "evidence": 1, "graph": 1, "summary": 1, "edits": 1}

T = TypeVar("T")

_LARGEST_NUMBER = 2**53
# Fields that release 1.0.0 wrote under another name. Keys in files keep their spelling.
_KEY_OF_FIELD = {
    "best_match": "home",
    "gap_contigs": "passengers",
    "reference_placements": "sightings",
    "end_features": "signs",
}


def check_version(kind: str, found: object, path: Path) -> None:
    known = FORMAT_VERSIONS[kind]
    text = str(found)
    if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) > 0):
        raise InputError(path, f"the {kind} format's version is unreadable", "make the file again")
    if int(text) > known:
        raise InputError(
            path,
            f"this is version {text} of the {kind} format, and this treecat reads up to {known}",
            "upgrade treecat",
        )


def key_of(field: str) -> str:
    return _KEY_OF_FIELD.get(field, field)


def to_plain(value: Any) -> Any:
    """Ends become `name:L`, joins pairs of those, and other records objects."""
    if isinstance(value, End):
        return str(value)
    if isinstance(value, Join):
        return [str(value.a), str(value.b)]
    if isinstance(value, tuple):
        items = [item if isinstance(item, str | int | float) else to_plain(item) for item in value]
        names = getattr(value, "_fields", None)
        return dict(zip(map(key_of, names), items, strict=True)) if names else items
    if is_dataclass(value):
        return {key_of(field.name): to_plain(getattr(value, field.name)) for field in fields(value)}
    return value


def from_plain(kind: type[T], value: Any) -> T:
    """Raises ValueError where the value does not fit. Unknown fields are passed over."""
    try:
        result: T = _reader(kind)(value)  # type: ignore[arg-type]
    except (TypeError, AttributeError) as error:
        raise ValueError(str(error)) from None
    return result


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    origin, arguments = get_origin(kind), get_args(kind)
    if kind is End:
        return _read_end
    if kind is Join:
        return lambda value: Join.between(*map(_read_end, value))
    if origin in (Union, UnionType):
        (present,) = (_reader(argument) for argument in arguments if argument is not NoneType)
        return lambda value: None if value is None else present(value)
    if origin is Literal:
        return lambda value: _checked(value, value in arguments)
    if origin is tuple:
        item = _reader(arguments[0])
        return lambda value: tuple(map(item, _checked(value, isinstance(value, list))))
    if origin is dict:
        item = _reader(arguments[1])
        return lambda value: {key: item(entry) for key, entry in value.items()}
    if kind is float:
        return lambda value: float(_checked(value, abs(value) < 1e300 and math.isfinite(value)))
    if kind is int:
        return lambda value: _checked(value, type(value) is int and abs(value) < _LARGEST_NUMBER)
    if kind in (str, bool):
        return lambda value: _checked(value, type(value) is kind)
    readers = [(name, key_of(name), _reader(hint)) for name, hint in get_type_hints(kind).items()]
    return lambda value: kind(**{n: read(value[key]) for n, key, read in readers if key in value})


def _read_end(text: str) -> End:
    contig, _, side = text.rpartition(":")
    _checked(text, side in ("L", "R"))
    return End(contig, "L" if side == "L" else "R")


def _checked(value: Any, fits: bool) -> Any:
    if not fits:
        raise ValueError(f"unexpected value {value!r:.40}")
    return value
