"""The codec for numcodecs, and so for Zarr's format 2. Format 3 takes `huffpack.zarr.HuffCodec`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray

from huffpack._native import checked_level, compress, decompress

if TYPE_CHECKING:
    from huffpack._native import _Data

__all__ = ["Huff"]


class Huff(Codec):  # type: ignore[misc]  # numcodecs has no types.
    """Stores each chunk as a .huf file. A chunk gets one thread, since Zarr works on many at once.

    As with any codec of numcodecs, an array in Fortran order is taken as it lies in memory.
    """

    codec_id = "huff"

    def __init__(self, level: int = 3) -> None:
        self.level = checked_level(level)

    def encode(self, buf: _Data) -> bytes:
        return compress(ensure_contiguous_ndarray(buf), self.level, threads=1)

    def decode(self, buf: _Data, out: _Data | None = None) -> _Data:
        if out is None:
            return decompress(buf, threads=1)
        decompress(buf, out=ensure_contiguous_ndarray(out), threads=1)
        return out
