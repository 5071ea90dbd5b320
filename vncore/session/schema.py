"""Which fields a session file holds, and under which names.

A field is stored under its own name unless its metadata says otherwise: `{"stored_as": "old_name"}` lets
the code rename it without changing the file, and `{"stored_as": None}` keeps it out of the file. Classes are
never named in the file, so they can be renamed and moved freely.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, Union, get_args, get_origin, get_type_hints

import numpy as np
from scipy import sparse

_PLAIN = {
    Any: "any JSON",
    NoneType: "null",
    bool: "boolean",
    int: "integer",
    float: "number",
    str: "text",
    np.ndarray: "array",
    sparse.csr_array: "sparse matrix",
}


class StoredField(NamedTuple):
    attribute: str
    hint: Any


@cache
def stored_fields(record: Any) -> Mapping[str, StoredField]:
    """A dataclass's entries in the file, by their names there, in the order of its fields."""
    hints = get_type_hints(record)
    return {
        name: StoredField(field.name, hints[field.name])
        for field in fields(record)
        if field.init and (name := field.metadata.get("stored_as", field.name))
    }


def describe(record: Any) -> dict[str, str]:
    """Every place in the file, such as "result.refinement.trust", with the kind of value that it holds."""
    return dict(_places(record, "", {record: ""}))


def _places(record: Any, prefix: str, enclosing: Mapping[Any, str]) -> Iterator[tuple[str, str]]:
    for name, field in stored_fields(record).items():
        place, inner = prefix + name, list[Any]()
        yield place, _kind(field.hint, enclosing, inner)
        for each in inner:
            yield from _places(each, f"{place}.", {**enclosing, each: place})


def _kind(hint: Any, enclosing: Mapping[Any, str], inner: list[Any]) -> str:
    """The hint in words. Records that are yet to be described are added to `inner`."""
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in _PLAIN:
        return _PLAIN[hint]
    if origin is Literal:
        return " or ".join(sorted(f'"{choice}"' for choice in arguments))
    if hint in enclosing:
        return f"record like {enclosing[hint]}"
    if is_dataclass(hint):
        inner.append(hint)
        return "record"
    parts = [_kind(each, enclosing, inner) for each in arguments if each is not ...]
    if origin in (Union, UnionType):
        return " or ".join(parts)
    if origin is tuple:
        return f"[{', '.join(parts)}{', ...' * (arguments[-1] is ...)}]"
    if origin in (Mapping, dict):
        return f"{{text: {parts[1]}}}"
    raise TypeError(f"A session cannot store {hint!r}")
