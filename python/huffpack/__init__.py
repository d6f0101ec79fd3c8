"""Fast, checked compression for arrays and model weights, in the format of the `huff` command.

The codecs are in `huffpack.zarr` and `huffpack.numcodecs`, which need those packages.
"""

from huffpack._errors import HuffError
from huffpack._file import open
from huffpack._native import __version__, compress, decompress, decompressed_len

__all__ = ["HuffError", "__version__", "compress", "decompress", "decompressed_len", "open"]
