"""The file object for reading.

A read that raises takes nothing from the file, so it can be repeated. Python's `BufferedReader` cannot
promise that: if its raw file raises, it drops what it has gathered. So two classes work together:

1. `RawReader` holds the exception back, and answers None, which means "no data yet".
2. `BufferedReader` then returns what it has gathered.
3. `Reader` gives that back to `RawReader`, and raises the exception.
"""

from __future__ import annotations

import io
import math
import os
import threading
from collections.abc import Callable
from contextlib import ExitStack
from typing import IO, TYPE_CHECKING, Any, TypeVar

from huffpack._native import FrameReader

if TYPE_CHECKING:
    from typing_extensions import Buffer

_Result = TypeVar("_Result", bytes, int)

_BUFFER_LEN = 64 << 10
_STEP_LEN = 1 << 20
# To keep a copy of more would take much memory and delay Ctrl-C, so it is decoded again if it can be.
_MAX_COPY_LEN = 4 << 20


class RawReader(io.RawIOBase):
    """The content of the frames in `file`, after any bytes that were put back."""

    mode = "rb"

    def __init__(self, frames: FrameReader, file: IO[bytes], name: str | bytes, owned: ExitStack) -> None:
        self.name = name
        self.holds_back_for: int | None = None  # A thread.
        self.held_back: BaseException | None = None
        self._frames = frames
        self._file = file
        self._owned = owned
        self._unread = bytearray()

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        # Otherwise `BufferedReader` would not step back within its own buffer, which `numpy.load` needs.
        return True

    def file_is_seekable(self) -> bool:
        return self._file.seekable() if hasattr(self._file, "seekable") else hasattr(self._file, "seek")

    def put_back(self, content: bytes | memoryview, at: int = 0) -> None:
        """Has `content` read again, after `at` of the bytes that are waiting already."""
        if len(content) > _MAX_COPY_LEN and self.file_is_seekable():
            self.seek(-len(content), os.SEEK_CUR)
        else:
            self._unread[at:at] = content

    def readinto(self, buffer: Buffer, /) -> int | None:
        room = memoryview(buffer).cast("B")
        if self._unread:
            count = min(len(room), len(self._unread))
            room[:count] = self._unread[:count]
            del self._unread[:count]
            return count
        start = self._frames.tell()
        try:
            return self._frames.readinto(room)
        except BaseException as error:
            # A signal's handler may raise after the room has been filled.
            self.put_back(room[: self._frames.tell() - start])
            self._hold_back(error)
            return None

    def readall(self) -> bytes:
        # The inherited method reads a few kilobytes at a time, and then joins them in a second copy.
        content, room = io.BytesIO(), memoryview(bytearray(_STEP_LEN))
        start = self._frames.tell()
        try:
            while count := self._frames.readinto(room):
                content.write(room[:count])
        except MemoryError:
            # To keep the content would leave the program no memory to recover in.
            raise
        except BaseException as error:
            content.write(room[: self._frames.tell() - start - content.tell()])
            self.put_back(content.getbuffer(), at=len(self._unread))
            self._hold_back(error)
            return b""
        whole = bytes(self._unread) + content.getvalue()
        self._unread.clear()
        return whole

    def _hold_back(self, error: BaseException) -> None:
        if self.holds_back_for != threading.get_ident():
            raise error
        self.held_back = error

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        if not self.file_is_seekable():
            raise io.UnsupportedOperation(
                "the compressed file cannot seek, so its content can only go forward"
            )
        position = self._frames.seek(offset - len(self._unread) if whence == os.SEEK_CUR else offset, whence)
        self._unread.clear()
        return position

    def tell(self) -> int:
        if self.closed:
            raise ValueError("I/O operation on closed file")
        return self._frames.tell() - len(self._unread)

    def close(self) -> None:
        if not self.closed:
            with self._owned:
                super().close()
                del self._frames, self._unread


class Reader(io.BufferedReader):
    """A `BufferedReader` that loses nothing to an exception, and can seek forward in a pipe.

    `read1` and `peek` gather nothing, so they need no help.
    """

    def __init__(self, raw: RawReader) -> None:
        super().__init__(raw, _BUFFER_LEN)
        self._raw = raw
        self._lock = threading.RLock()

    def read(self, size: int | None = -1) -> bytes:
        return self._all_or_nothing(super().read, size)

    def readline(self, size: int | None = -1) -> bytes:
        return self._all_or_nothing(super().readline, size)

    def readlines(self, hint: int | None = -1) -> list[bytes]:
        return io.BytesIO(self._all_or_nothing(self._read_whole_lines, hint)).readlines()

    def readinto(self, buffer: Buffer, /) -> int:
        return self._all_or_nothing(super().readinto, buffer)

    def readinto1(self, buffer: Buffer, /) -> int:
        return self._all_or_nothing(super().readinto1, buffer)

    def _read_whole_lines(self, hint: int | None) -> bytes:
        if hint is None or hint <= 0:
            return super().read()
        start = super().read(hint)
        return start if self._raw.held_back else start + (super().readline() or b"")

    def _all_or_nothing(self, read: Callable[[Any], _Result], argument: Any) -> _Result:
        raw = self._raw
        with self._lock:
            raw.holds_back_for = threading.get_ident()
            try:
                result = read(argument)
            finally:
                raw.holds_back_for = None
                error, raw.held_back = raw.held_back, None
            if error is None:
                return result
            raw.put_back(
                memoryview(argument).cast("B")[:result] if isinstance(result, int) else result or b""
            )
            # `BufferedReader` remembers the raw file's position, and this call makes it ask again.
            self.tell()
            raise error

    def seekable(self) -> bool:
        return self._raw.file_is_seekable()

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        with self._lock:
            if self.seekable() or (distance := self._distance(offset, whence)) < 0:
                return super().seek(offset, whence)
            while distance and (skipped := self.read1(int(min(distance, _STEP_LEN)))):
                distance -= len(skipped)
            return self.tell()

    def _distance(self, offset: int, whence: int) -> float:
        """How far ahead the target is. Negative if reading on will not get there."""
        to_end = math.inf if offset >= 0 else -1
        return {os.SEEK_SET: offset - self.tell(), os.SEEK_CUR: offset, os.SEEK_END: to_end}.get(whence, -1)


class LocalReader(Reader):
    """For a source that never times out. Going through `_all_or_nothing` would make lines much slower."""

    readline = io.BufferedReader.readline  # type: ignore[assignment]  # It takes no keyword.


def new_reader(frames: FrameReader, file: IO[bytes], name: str | bytes, owned: ExitStack) -> Reader:
    is_local = type(file) in (io.BufferedReader, io.FileIO, io.BytesIO) and file.seekable()
    return (LocalReader if is_local else Reader)(RawReader(frames, file, name, owned))
