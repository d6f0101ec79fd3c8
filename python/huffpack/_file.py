"""`open`, and the file objects that it returns.

None of them has a `fileno`. If it did, NumPy and others would go around it, to the compressed bytes.
"""

from __future__ import annotations

import builtins
import errno
import io
import os
import threading
from contextlib import ExitStack
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, overload

from huffpack._native import FrameReader, FrameWriter

if TYPE_CHECKING:
    from huffpack._native import _Data

_File: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes] | io.IOBase

_READ_LEN = 1 << 20


@overload
def open(
    filename: _File,
    mode: Literal["r", "rb"] = "rb",
    level: int = 3,
    *,
    max_output: int | None = None,
    threads: int = 0,
) -> io.BufferedReader: ...
@overload
def open(
    filename: _File, mode: Literal["w", "wb", "x", "xb", "a", "ab"], level: int = 3, *, threads: int = 0
) -> io.BufferedIOBase: ...
@overload
def open(
    filename: _File,
    mode: Literal["rt", "wt", "xt", "at"],
    level: int = 3,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    max_output: int | None = None,
    threads: int = 0,
) -> io.TextIOWrapper: ...
@overload
def open(
    filename: _File,
    mode: str,
    level: int = 3,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    max_output: int | None = None,
    threads: int = 0,
) -> io.BufferedIOBase | io.TextIOWrapper: ...
def open(
    filename: _File,
    mode: str = "rb",
    level: int = 3,
    encoding: str | None = None,
    errors: str | None = None,
    newline: str | None = None,
    *,
    max_output: int | None = None,
    threads: int = 0,
) -> io.BufferedIOBase | io.TextIOWrapper:
    """Open a .huf file, given its path or a binary file object. The latter is left open afterwards.

    `mode` is "r", "w", "x" or "a", with "t" for text, to which `encoding`, `errors` and `newline` apply.
    `level` is for writing. `max_output` limits how far into the content a read may go.
    """
    action, kind = mode[:1], mode[1:]
    if action not in ("r", "w", "x", "a") or kind not in ("", "b", "t"):
        raise ValueError(f"mode must be 'r', 'w', 'x' or 'a', perhaps followed by 'b' or 't', not {mode!r}")
    if kind == "t":
        encoding = io.text_encoding(encoding)
        # Whatever is wrong with the settings must show before the file is emptied.
        io.TextIOWrapper(io.BytesIO(), encoding, errors, newline)
    elif (encoding, errors, newline) != (None, None, None):
        raise ValueError(f"encoding, errors and newline are for text; use mode '{action}t'")
    frame = None if action == "r" else FrameWriter(level, threads)

    with ExitStack() as owned:
        if isinstance(filename, str | bytes | os.PathLike):
            file: Any = owned.enter_context(builtins.open(filename, action + "b"))
        elif hasattr(filename, "write" if frame else "read") and not isinstance(filename, io.TextIOBase):
            file = filename
        else:
            raise TypeError(f"filename must be a path or a binary file object, not {type(filename).__name__}")
        binary: Any
        if frame:
            binary = (_TextSink if kind == "t" else _Writer)(frame, file, owned.pop_all())
        else:
            frames = FrameReader(file, max_output, threads)
            binary = io.BufferedReader(_RawReader(frames, file, owned.pop_all()), 64 << 10)
    return io.TextIOWrapper(binary, encoding, errors, newline) if kind == "t" else binary


class _RawReader(io.RawIOBase):
    """The `BufferedReader` around this adds lines, a lock, and the checks that it is still open."""

    mode = "rb"

    def __init__(self, frames: FrameReader, file: IO[bytes], owned: ExitStack) -> None:
        self._frames = frames
        self._file = file
        self._owned = owned

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return self._file.seekable() if hasattr(self._file, "seekable") else hasattr(self._file, "seek")

    def readinto(self, buffer: _Data, /) -> int:
        return self._frames.readinto(buffer)

    def readall(self) -> bytes:
        # The inherited method reads a few kilobytes at a time, and then joins them in a second copy.
        content = io.BytesIO()
        room = memoryview(bytearray(_READ_LEN))
        while count := self.readinto(room):
            content.write(room[:count])
        return content.getvalue()

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        return self._frames.seek(offset, whence)

    def tell(self) -> int:
        _check_open(self)
        return self._frames.tell()

    def close(self) -> None:
        if not self.closed:
            with self._owned:
                super().close()
                del self._frames


class _Writer(io.BufferedIOBase):
    """A `BufferedWriter` would not do, as it does not pass a flush on."""

    mode = "wb"

    def __init__(self, frame: FrameWriter, file: IO[bytes], owned: ExitStack) -> None:
        self._frame = frame
        self._file = file
        self._owned = owned
        self._lock = threading.RLock()

    def writable(self) -> bool:
        return True

    def write(self, data: _Data, /) -> int:
        with self._lock:
            _check_open(self)
            return self._frame.write(data, self._emit)

    def tell(self) -> int:
        with self._lock:
            _check_open(self)
            return self._frame.tell()

    def flush(self) -> None:
        with self._lock:
            _check_open(self)
            self._frame.flush(self._emit)
            if hasattr(self._file, "flush"):
                self._file.flush()

    def close(self) -> None:
        with self._lock, self._owned:
            try:
                self._frame.finish(self._emit)
            finally:
                super().close()

    def _emit(self, output: bytes) -> None:
        while output:
            count: int | None = self._file.write(output)
            if count is None and not isinstance(self._file, io.RawIOBase):
                # Many a hand-made `write` takes everything and returns nothing.
                return
            if not count:
                raise BlockingIOError(errno.EAGAIN, "the file takes no more data")
            output = output[count:]


class _TextSink(_Writer):
    def seekable(self) -> bool:
        # Otherwise `TextIOWrapper` would refuse `tell`, and leave the byte order mark out of UTF-16.
        return True


def _check_open(file: io.IOBase) -> None:
    if file.closed:
        raise ValueError("I/O operation on closed file")
