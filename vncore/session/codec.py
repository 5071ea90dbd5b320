"""Turns dataclasses into JSON values and arrays, and back, as `schema` describes them.

The file never names a class: what may be built is fixed by the hints, starting from `Session`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import is_dataclass
from numbers import Integral, Real
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import numpy as np
from scipy import sparse

from vncore.graph import Graph
from vncore.session.archive import Damage
from vncore.session.graphs import GraphPacker, GraphUnpacker, matrix_parts, unpack_matrix
from vncore.session.schema import stored_fields

_NOT_FINITE = ("nan", "inf", "-inf")  # JSON has no such numbers.


class Encoder:
    def __init__(self, on_step: Callable[[], None]) -> None:
        self.arrays: dict[str, np.ndarray] = {}
        self._names: dict[int, str] = {}
        self._graphs = GraphPacker(self._store, self.encode, on_step)

    def encode(self, value: Any, hint: Any, place: str) -> Any:
        if value is None or isinstance(value, str | bool):
            return value
        if isinstance(value, np.generic):
            return self.encode(value.item(), hint, place)
        if isinstance(value, Integral):
            return int(value)
        if isinstance(value, Real):
            return float(value) if math.isfinite(value) else str(float(value))
        if isinstance(value, np.ndarray):
            return self._store(value, place)
        if isinstance(value, Graph):
            return self._graphs.pack(value, place)
        if isinstance(value, sparse.csr_array):
            return matrix_parts(value, self._store, place)
        if is_dataclass(value):
            record: Any = type(value)
            return {
                name: self.encode(getattr(value, field.attribute), field.hint, f"{place}.{name}")
                for name, field in stored_fields(record).items()
            }
        if hint in (Mapping[str, Any], tuple[str, ...], tuple[tuple[str, str], ...]):
            return dict(value) if isinstance(value, Mapping) else list(value)
        if isinstance(value, Mapping):
            return {
                key: self.encode(item, None, f"{place}.{j}") for j, (key, item) in enumerate(value.items())
            }
        return [self.encode(item, None, f"{place}.{j}") for j, item in enumerate(value)]

    def _store(self, array: np.ndarray, place: str) -> str:
        if array.dtype.kind not in "biuf":
            raise TypeError(f"{place} is not an array of numbers")
        name = self._names.setdefault(id(array), f"arrays/{place.removeprefix('session.')}.npy")
        self.arrays[name] = array
        return name


class Decoder:
    def __init__(self, load_array: Callable[[str], np.ndarray]) -> None:
        self._load_array = load_array
        self._graphs = GraphUnpacker(self.decode)

    def decode(self, value: Any, hint: Any, place: str) -> Any:
        """Build what `hint` describes, or raise `Damage`."""
        origin, arguments = get_origin(hint), get_args(hint)
        if hint is Any or (hint in (str, bool, int, NoneType) and type(value) is hint):
            return value
        if origin in (Union, UnionType):
            return self._either(value, arguments, place)
        if origin is Literal and isinstance(value, str) and value in arguments:
            return value
        if hint is float and (type(value) in (int, float) or value in _NOT_FINITE):
            return float(value)
        if hint is np.ndarray and isinstance(value, str):
            return self._load_array(value)
        if origin is tuple and isinstance(value, list):
            return self._tuple(value, arguments, place)
        if isinstance(value, dict):
            if origin in (Mapping, dict):
                return {key: self.decode(item, arguments[1], place) for key, item in value.items()}
            if hint is Graph:
                return self._graphs.unpack(value, place)
            if hint is sparse.csr_array:
                return unpack_matrix(value, self.decode, place)
            if is_dataclass(hint):
                return self._dataclass(value, hint, place)
        raise Damage(f"{place} holds the wrong kind of value")

    def _either(self, value: Any, choices: tuple[Any, ...], place: str) -> Any:
        if type(value) in choices:
            return value
        return self.decode(value, choices[0], place)

    def _tuple(self, items: list[Any], hints: tuple[Any, ...], place: str) -> tuple[Any, ...]:
        # Names and pairs come by the hundred thousand, so they skip the general route.
        if hints == (str, ...) and set(map(type, items)) <= {str}:
            return tuple(items)
        if hints == (tuple[str, str], ...) and all(
            type(pair) is list and len(pair) == 2 and type(pair[0]) is type(pair[1]) is str for pair in items
        ):
            return tuple(map(tuple, items))
        hints = hints[:1] * len(items) if hints[-1] is ... else hints
        if len(hints) != len(items):
            raise Damage(f"{place} has the wrong length")
        return tuple(self.decode(item, hint, place) for item, hint in zip(items, hints, strict=True))

    def _dataclass(self, stored: dict[str, Any], kind: Any, place: str) -> Any:
        known = stored_fields(kind)
        if unknown := stored.keys() - known.keys():
            raise Damage(f"{place} has the unknown entry {min(unknown)[:80]!r}")
        # No default fills a gap: only a migration knows what an older file meant by it.
        if missing := known.keys() - stored.keys():
            raise Damage(f"{place}.{min(missing)} is missing")
        # In the order of the fields, so that a graph precedes its copies.
        values = {
            field.attribute: self.decode(stored[name], field.hint, f"{place}.{name}")
            for name, field in known.items()
        }
        return kind(**values)
