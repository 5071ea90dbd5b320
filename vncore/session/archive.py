"""The zip file under a session: JSON and npy members, and nothing that can run code."""

from __future__ import annotations

import json
import math
import zipfile
import zlib
from collections.abc import Mapping
from typing import Any, BinaryIO

import numpy as np

from vncore.errors import InputError
from vncore.runtime.progress import Progress

_BLOCK = 1 << 20
_MOST_BYTES = 16 << 30
_MOST_JSON_BYTES = 1 << 30
_PACKING_ALLOWANCE = 32 << 20
_PACKING_RATIO = 300  # Level 1 of deflate, which writes these files, cannot reach it.


class Damage(Exception):
    """A session file contradicts itself or its format. The message completes "It is damaged: ..."."""


def write_archive(
    file: BinaryIO, documents: Mapping[str, Any], arrays: Mapping[str, np.ndarray], progress: Progress
) -> None:
    total, done = 1 + sum(array.nbytes for array in arrays.values()), 0
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, document in documents.items():
            progress(0.0)
            archive.writestr(name, json.dumps(document, separators=(",", ":")))
        for name, array in arrays.items():
            plain = np.asarray(array, order="C")
            content = plain.reshape(-1).view(np.uint8)
            shrinks = len(zlib.compress(content[:4096].data, 1)) < len(content[:4096]) / 2
            archive.compression = zipfile.ZIP_DEFLATED if shrinks else zipfile.ZIP_STORED
            with archive.open(name, "w", force_zip64=array.nbytes > 1 << 30) as member:
                np.lib.format.write_array_header_1_0(member, np.lib.format.header_data_from_array_1_0(plain))
                for start in range(0, len(content), _BLOCK):
                    progress((done + start) / total)
                    member.write(content[start : start + _BLOCK].data)
            done += array.nbytes


class Archive:
    """Reads members, trusting no size that the file declares."""

    def __init__(self, archive: zipfile.ZipFile, size: int, progress: Progress) -> None:
        self._archive, self._progress = archive, progress
        self._arrays: dict[str, np.ndarray] = {}
        self._total, self._done = sum(member.file_size for member in archive.infolist()), 0
        limit = min(_MOST_BYTES, max(_PACKING_ALLOWANCE, _PACKING_RATIO * size))
        if self._total > limit:
            raise InputError(
                f"It unpacks to more than {limit >> 20:,} MB, the limit for a session of its size. Use "
                "another copy."
            )

    def has(self, name: str) -> bool:
        return name in self._archive.NameToInfo

    def document(self, name: str) -> Any:
        member = self._member(name)
        if member.file_size > _MOST_JSON_BYTES:
            raise Damage(f"{name} is too large")
        with self._archive.open(member) as file:
            return json.loads(file.read(member.file_size))

    def array(self, name: str) -> np.ndarray:
        if name not in self._arrays:
            self._arrays[name] = self._read_array(name)
        return self._arrays[name]

    def _read_array(self, name: str) -> np.ndarray:
        member = self._member(name)
        with self._archive.open(member) as file:
            try:
                np.lib.format.read_magic(file)
                shape, fortran, dtype = np.lib.format.read_array_header_1_0(file)
            except Exception as error:  # numpy parses the header as Python, and fails in as many ways.
                raise Damage(f"{name} is not an array") from error
            size = math.prod(shape) * dtype.itemsize
            if dtype.kind not in "biuf" or fortran or size != member.file_size - file.tell():
                raise Damage(f"{name} is not the array of numbers that it should be")
            content = np.empty(size, np.uint8)
            for start in range(0, size, _BLOCK):
                self._progress((self._done + start) / self._total)
                content[start : start + _BLOCK] = np.frombuffer(file.read(_BLOCK), np.uint8)
        self._done += size
        return content.view(dtype).reshape(shape).astype(dtype.newbyteorder("="), copy=False)

    def _member(self, name: str) -> zipfile.ZipInfo:
        if not self.has(name):
            raise Damage(f"{name[:80]} is missing")
        member = self._archive.getinfo(name)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or member.flag_bits & 1:
            raise Damage(f"{name} is packed in an unknown way")
        return member
