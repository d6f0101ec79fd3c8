"""`open`."""

from __future__ import annotations

import builtins
import io
import os
from contextlib import ExitStack
from typing import IO, TYPE_CHECKING, Any, Literal, TypeAlias, overload

from huffpack._native import FrameReader, FrameWriter
from huffpack._reader import new_reader
from huffpack._writer import TextSink, TextWriter, Writer

if TYPE_CHECKING:
    from huffpack._native import _Base

_File: TypeAlias = str | bytes | os.PathLike[str] | os.PathLike[bytes] | IO[bytes] | io.IOBase

# zlib's numbers for its default, and for no compression.
_GZIP_LEVELS = {-1: 3, 0: 1}


@overload
def open(
    filename: _File,
    mode: Literal["r", "rb"] = "rb",
    level: int = 3,
    *,
    max_output: int | None = None,
    threads: int = 0,
    compresslevel: int | None = None,
    base: _Base | None = None,
) -> io.BufferedReader: ...
@overload
def open(
    filename: _File,
    mode: Literal["w", "wb", "x", "xb", "a", "ab"],
    level: int = 3,
    *,
    threads: int = 0,
    compresslevel: int | None = None,
    base: _Base | None = None,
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
    compresslevel: int | None = None,
    base: _Base | None = None,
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
    compresslevel: int | None = None,
    base: _Base | None = None,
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
    compresslevel: int | None = None,
    base: _Base | None = None,
) -> io.BufferedIOBase | io.TextIOWrapper:
    """Open a .huf file, given its path or a binary file object. The latter is left open afterwards.

    `mode` is "r", "w", "x" or "a", with "t" for text, to which `encoding`, `errors` and `newline` apply.
    `level` is for writing, and `compresslevel`, gzip's name for it, overrides it. `max_output` limits how
    far into the content a read may go. `base` is as for `compress` and `decompress`.

    The result has no `fileno`. If it did, NumPy and others would go around it, to the compressed bytes.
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
    if compresslevel is not None:
        level = _GZIP_LEVELS.get(compresslevel, compresslevel)
    if action != "r" and _is_same_file(filename, base):
        raise ValueError("the file to write is also the base, which would be lost")
    frame = None if action == "r" else FrameWriter(level, threads, base)

    with ExitStack() as owned:
        if isinstance(filename, str | bytes | os.PathLike):
            file: Any = owned.enter_context(builtins.open(filename, action + "b"))
        elif hasattr(filename, "write" if frame else "read") and not isinstance(filename, io.TextIOBase):
            file = filename
        else:
            raise TypeError(f"filename must be a path or a binary file object, not {type(filename).__name__}")
        name = _name_of(file)
        binary: Any
        if frame:
            binary = (TextSink if kind == "t" else Writer)(frame, file, name, owned.pop_all())
        else:
            binary = new_reader(FrameReader(file, max_output, threads, base), file, name, owned.pop_all())
    wrap = TextWriter if frame else io.TextIOWrapper
    return wrap(binary, encoding, errors, newline) if kind == "t" else binary


def _is_same_file(filename: _File, base: _Base | None) -> bool:
    """Bytes are a path as `filename`, and content as `base`."""

    def status(file: Any) -> os.stat_result:
        if not hasattr(file, "fileno"):
            return os.stat(file)
        try:
            return os.stat(file.fileno())
        except OSError:
            # What `open` returns has no descriptor, but knows its path.
            return os.stat(_name_of(file))

    if not isinstance(base, str | os.PathLike | io.IOBase):
        return False
    try:
        return os.path.samestat(status(filename), status(base))
    except (OSError, TypeError, ValueError):
        return False


def _name_of(file: object) -> str | bytes:
    """As in gzip, it is empty for a file that has no path."""
    name = getattr(file, "name", "")
    return name if isinstance(name, str | bytes) else ""
