"""The file objects for writing."""

from __future__ import annotations

import errno
import io
import threading
from contextlib import ExitStack
from typing import IO, TYPE_CHECKING

from huffpack._native import Anchor, FrameWriter

if TYPE_CHECKING:
    from huffpack._native import _Data


class Writer(io.BufferedIOBase):
    """A `BufferedWriter` would not do, as it does not pass a flush on."""

    mode = "wb"

    def __init__(self, frame: FrameWriter, file: IO[bytes], name: str | bytes, owned: ExitStack) -> None:
        self.name = name
        self._frame = frame
        self._file = file
        self._owned = owned
        self._lock = threading.RLock()
        # Python's files close when they are collected. Any other object may well hold this writer in turn.
        self._anchor = Anchor(file) if isinstance(file, io.IOBase) else None

    def writable(self) -> bool:
        return True

    def write(self, data: _Data, /) -> int:
        with self._lock:
            self._check_open()
            return self._frame.write(data, self._emit)

    def tell(self) -> int:
        with self._lock:
            self._check_open()
            return self._frame.tell()

    def flush(self) -> None:
        with self._lock:
            self._check_open()
            self._frame.flush(self._emit)
            if hasattr(self._file, "flush"):
                self._file.flush()

    def close(self) -> None:
        with self._lock, self._owned:
            try:
                self._frame.finish(self._emit)
            finally:
                super().close()

    def _check_open(self) -> None:
        if self.closed:
            raise ValueError("I/O operation on closed file")

    def _emit(self, output: bytes) -> None:
        while output:
            count: int | None = self._file.write(output)
            if count is None and not isinstance(self._file, io.RawIOBase):
                # Many a hand-made `write` takes everything and returns nothing.
                return
            if not count:
                raise BlockingIOError(errno.EAGAIN, "the file takes no more data")
            output = output[count:]


class TextSink(Writer):
    def seekable(self) -> bool:
        # Otherwise `TextIOWrapper` would refuse `tell`, and leave the byte order mark out of UTF-16.
        return True


class TextWriter(io.TextIOWrapper):
    """Keeps its sink open for as long as it may have text to pass on."""

    def __init__(self, sink: TextSink, encoding: str | None, errors: str | None, newline: str | None) -> None:
        super().__init__(sink, encoding, errors, newline)
        self._anchor = Anchor(sink)
