import io
import os
from collections.abc import Callable
from typing import IO, Any, Protocol, Self, TypeAlias, final, overload

from typing_extensions import Buffer

__all__ = [
    "Anchor",
    "FrameReader",
    "FrameWriter",
    "__version__",
    "checked_level",
    "compress",
    "decompress",
    "decompressed_len",
    "hdf5_filter",
]

class _Array(Protocol):
    """Before Python 3.12, NumPy's types do not say that an array is a buffer."""

    @property
    def __array_interface__(self) -> Any: ...

_Data: TypeAlias = Buffer | _Array
_Base: TypeAlias = _Data | str | os.PathLike[str] | IO[bytes] | io.IOBase
_Emit: TypeAlias = Callable[[bytes], None]

__version__: str

def compress(data: _Data, level: int = 3, *, threads: int = 0, base: _Base | None = None) -> bytes: ...
@overload
def decompress(
    data: _Data,
    *,
    out: None = None,
    max_output: int | None = None,
    threads: int = 0,
    base: _Base | None = None,
) -> bytes: ...
@overload
def decompress(
    data: _Data, *, out: _Data, max_output: int | None = None, threads: int = 0, base: _Base | None = None
) -> int: ...
def decompressed_len(data: _Data) -> int: ...
def checked_level(level: int) -> int: ...
def hdf5_filter(library: bytes) -> tuple[int, int]: ...

@final
class Anchor:
    def __new__(cls, file: object) -> Self: ...

@final
class FrameReader:
    def __new__(cls, file: object, max_output: int | None, threads: int, base: _Base | None) -> Self: ...
    def readinto(self, out: _Data) -> int: ...
    def seek(self, offset: int, whence: int) -> int: ...
    def tell(self) -> int: ...

@final
class FrameWriter:
    def __new__(cls, level: int, threads: int, base: _Base | None) -> Self: ...
    def write(self, data: _Data, emit: _Emit) -> int: ...
    def flush(self, emit: _Emit) -> None: ...
    def finish(self, emit: _Emit) -> None: ...
    def tell(self) -> int: ...
