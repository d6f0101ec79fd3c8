"""The exceptions that the compiled part raises. Code that catches gzip's catches these too."""


class HuffError(OSError):
    """The data is not huff's, is damaged, needs a newer huff or another base, or exceeds `max_output`."""

    __module__ = "huffpack"


class TruncatedError(HuffError, EOFError):
    """The data ends before its frame does."""
