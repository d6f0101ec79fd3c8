"""Fast, checked compression for arrays and model weights, in the format of the `huff` command.

The codecs are in `huffpack.zarr`, `huffpack.numcodecs` and `huffpack.hdf5`, which need Zarr, numcodecs
and h5py.
"""

from huffpack._errors import HuffError
from huffpack._file import open
from huffpack._native import __version__, compress, decompress, decompressed_len

__all__ = ["HuffError", "__version__", "compress", "decompress", "decompressed_len", "open"]
