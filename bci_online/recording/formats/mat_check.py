"""Checking a .mat file's structure. SciPy's reader trusts the type in each tag, and a wrong one kills the process."""

import gzip
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path

_MATRIX, _COMPRESSED = 14, 15
_PLAIN_TYPES = {1, 2, 3, 4, 5, 6, 7, 9, 12, 13, 16, 17, 18}
_SPARSE, _PLAIN_CLASSES, _COMPLEX = 5, range(4, 16), 0x800
_DAMAGED = "one of its variables is damaged"


def check_mat(path: Path) -> None:
    """Raises ValueError for a damaged file of versions 5 to 7. SciPy tells the other versions itself."""
    with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as file:
        header = file.read(128)
        if not (order := {b"\0\1IM": "<", b"\1\0MI": ">"}.get(header[124:])):
            if 0 in header[:4] or header[124:126] in (b"\0\2", b"\2\0"):
                return
            raise ValueError("it does not begin with that format's header")
        data = memoryview(file.read())
    for kind, content in _elements(data, order, padded=False):
        inner = _elements(memoryview(zlib.decompress(content)), order) if kind == _COMPRESSED else [(kind, content)]
        for _, matrix in inner:
            _check_matrix(matrix, order)


def _elements(data: memoryview, order: str, padded: bool = True) -> Iterator[tuple[int, memoryview]]:
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(f"{order}II", data, at)
        if kind >> 16:
            # Up to four bytes share the tag's place.
            yield kind & 0xFFFF, data[at + 4 : at + 8]
            at += 8
        else:
            yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (-size % 8 if padded else 0)


def _check_matrix(data: memoryview, order: str) -> None:
    if not data:
        return
    parts = list(_elements(data, order))
    if not parts or len(parts[0][1]) != 8:
        raise ValueError(_DAMAGED)
    (flags,) = struct.unpack_from(f"{order}I", parts[0][1])
    is_plain = flags & 0xFF in _PLAIN_CLASSES
    # Flags, dimensions, a name and the values, which may have indices and an imaginary part.
    needed = (6 if flags & 0xFF == _SPARSE else 4) + (1 if flags & _COMPLEX else 0)
    if is_plain and len(parts) < needed:
        raise ValueError(_DAMAGED)
    for kind, content in parts:
        if kind == _MATRIX and not is_plain:
            _check_matrix(content, order)
        elif kind not in _PLAIN_TYPES:
            raise ValueError(_DAMAGED)
