"""The HDF5 filter, for h5py. Importing this registers it, which is all that a reader needs."""

import os

import h5py

from huffpack._native import checked_level, hdf5_filter

__all__ = ["Huff"]

if not hasattr(h5py.h5z, "register_filter"):
    raise ImportError(f"huffpack.hdf5 needs h5py 3.9 or later, not {h5py.__version__}")

_ID, _ADDRESS = hdf5_filter(os.fsencode(h5py.h5z.__file__))
h5py.h5z.register_filter(_ADDRESS)


class Huff(h5py.filters.FilterRefBase):  # type: ignore[misc]  # h5py has no types.
    """The arguments that have each chunk stored as a .huf file: `create_dataset(..., **Huff(level=3))`."""

    filter_id = _ID

    def __init__(self, level: int = 3) -> None:
        self.filter_options = (checked_level(level),)
