"""The codec for Zarr's format 3. Format 2 takes `huffpack.numcodecs.Huff`."""

from __future__ import annotations

import asyncio
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Self

from zarr.abc.codec import BytesBytesCodec

from huffpack._native import checked_level, compress, decompress

if TYPE_CHECKING:
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer

__all__ = ["HuffCodec"]

_NAME = "huff"


@dataclass(frozen=True)
class HuffCodec(BytesBytesCodec):
    """Stores each chunk as a .huf file. A chunk gets one thread, since Zarr works on many at once."""

    is_fixed_size = False

    level: int = 3

    def __post_init__(self) -> None:
        object.__setattr__(self, "level", checked_level(self.level))

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> Self:
        if data.get("name") != _NAME:
            raise ValueError(f"expected the codec {_NAME!r}, not {data.get('name')!r}")
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        return {"name": _NAME, "configuration": {"level": self.level}}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of a compressed chunk depends on its content")

    async def _encode_single(self, chunk: Buffer, chunk_spec: ArraySpec) -> Buffer:
        frame = await asyncio.to_thread(compress, chunk.as_numpy_array(), self.level, threads=1)
        return chunk_spec.prototype.buffer.from_bytes(frame)

    async def _decode_single(self, frame: Buffer, chunk_spec: ArraySpec) -> Buffer:
        chunk = await asyncio.to_thread(lambda: decompress(frame.as_numpy_array(), threads=1))
        return chunk_spec.prototype.buffer.from_bytes(chunk)
