"""The HDF5 filter, under h5py and xarray. `c/test` tries it under HDF5's own tools."""

import importlib
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import h5py
import numpy as np
import pytest
import xarray

import huffpack.hdf5
from huffpack import compress, decompress
from huffpack.hdf5 import Huff
from samples import GOLDEN, MIB, REPOSITORY, damaged, prose, run_alone, walk

GOLDEN_FILE = REPOSITORY / "c/tests/golden/grid.nc"


@pytest.fixture
def file(tmp_path):
    # With no cache, every read and write goes through the filter.
    with h5py.File(tmp_path / "file.h5", "w", rdcc_nbytes=0) as file:
        yield file


def filters_of(dataset):
    """The id, the parameters and the name of each."""
    settings = dataset.id.get_create_plist()
    return [(id, *rest) for id, _, *rest in map(settings.get_filter, range(settings.get_nfilters()))]


@pytest.mark.parametrize("dtype", ["u1", ">i2", "f4", "f8", "S9", [("when", "i8"), ("what", "f4")]])
@pytest.mark.parametrize("others", [{}, {"shuffle": True, "fletcher32": True}])
def test_an_array_comes_back_whole_or_in_part(file, dtype, others):
    values = walk(4 * 90 * 70).reshape(90, 70).astype(dtype)
    stored = file.create_dataset("grid", data=values, chunks=(40, 60), **Huff(), **others)
    stored[35:45, 5] = values[35:45, 5] = values[:10, 0]
    np.testing.assert_array_equal(stored[:], values)
    np.testing.assert_array_equal(stored[39:41, 55:], values[39:41, 55:])


@pytest.mark.parametrize("size", [1, 1000, 17 * MIB])
def test_a_chunk_of_noise_of_any_size_comes_back(file, size):
    noise = np.random.default_rng(0).integers(0, 256, size, "u1")
    stored = file.create_dataset("noise", data=noise, chunks=(size,), compression=Huff())
    np.testing.assert_array_equal(stored[:], noise)


def test_a_chunk_is_a_huf_file_at_the_level_asked_for(file):
    text = np.frombuffer(prose(100_000), "u1")
    for name, level in enumerate([1, 6, 3, 1]):
        stored = file.create_dataset(str(name), data=text, chunks=text.shape, **Huff(level))
        assert stored.id.read_direct_chunk((0,)) == (0, compress(text, level))


def test_the_golden_file_is_read_after_the_import_alone():
    script = "import sys, h5py, huffpack.hdf5; print(h5py.File(sys.argv[1])['heat'][:].tolist())"
    assert json.loads(run_alone(script, GOLDEN_FILE, HDF5_PLUGIN_PATH="/nonexistent")) == GOLDEN.tolist()


def test_an_h5py_that_cannot_register_filters_is_named(monkeypatch):
    monkeypatch.delattr(h5py.h5z, "register_filter")
    with pytest.raises(ImportError, match=r"needs h5py 3\.9 or later"):
        importlib.reload(huffpack.hdf5)


def test_a_new_file_names_its_filter_as_the_golden_one_does(file):
    with h5py.File(GOLDEN_FILE) as golden:
        expected = filters_of(golden["heat"])
    assert (
        filters_of(file.create_dataset("heat", data=GOLDEN, **Huff())) == expected == [(48550, (3,), b"huff")]
    )


BAD_CHUNKS = {
    "damaged at byte": damaged(compress(GOLDEN)),
    "truncated": compress(GOLDEN)[:-1],
    "not huff data": b"plain text",
    "bytes, not 0": compress(b""),
    f"bytes, not {1 << 36}": compress(bytes(16 * MIB), 1) * 4096,
}


@pytest.mark.parametrize("cause", BAD_CHUNKS)
def test_a_bad_chunk_is_an_error_that_names_the_cause_and_spares_the_others(file, cause):
    stored = file.create_dataset("heat", data=[GOLDEN, GOLDEN], chunks=(1, *GOLDEN.shape), **Huff())
    stored.id.write_direct_chunk((0, 0, 0), BAD_CHUNKS[cause])
    with pytest.raises(OSError, match=f"huff: .*{cause}"):
        stored[0]
    np.testing.assert_array_equal(stored[1], GOLDEN)


@pytest.mark.parametrize("parameters", [(0,), (259,), (3, 1)])
def test_bad_parameters_that_get_past_python_are_an_error(tmp_path, parameters):
    # HDF5 cannot close a file that has a chunk which it cannot write, so this one gets a process of its own.
    script = f"""
        import os, sys, h5py
        from huffpack.hdf5 import Huff
        settings = h5py.h5p.create(h5py.h5p.DATASET_CREATE)
        settings.set_filter(Huff.filter_id, h5py.h5z.FLAG_MANDATORY, {parameters})
        file = h5py.File(sys.argv[1], "w", rdcc_nbytes=0)
        try:
            file.create_dataset("numbers", data=range(99), chunks=(99,), dcpl=settings)
        except OSError as error:
            print(error, flush=True)
        os._exit(0)
    """
    assert f"a level from 1 to 9, not {list(parameters)}" in run_alone(script, tmp_path / "file.h5")


def test_the_arguments_hold_a_checked_level():
    assert dict(Huff(np.int64(7))) == {"compression": 48550, "compression_opts": (7,)}
    assert pickle.loads(pickle.dumps(Huff(7))) == Huff(level=7) != Huff()
    with pytest.raises(ValueError, match="level must be from 1 to 9"):
        Huff(0)


def test_threads_can_share_a_file(file):
    def round_trip(seed):
        values = walk(200_000, seed)
        stored = file.create_dataset(str(seed), data=values, chunks=(20_000,), **Huff(1 + seed % 4))
        return np.array_equal(stored[:], values)

    with ThreadPoolExecutor(8) as pool:
        assert all(pool.map(round_trip, range(24)))


def test_xarray_through_h5netcdf(tmp_path):
    dataset = xarray.Dataset({"heat": (("y", "x"), GOLDEN)})
    path = tmp_path / "climate.nc"
    encoding = {"heat": {**Huff(), "chunksizes": (25, 60)}}
    dataset.to_netcdf(path, engine="h5netcdf", encoding=encoding)
    xarray.load_dataset(path, engine="h5netcdf").to_netcdf(path, engine="h5netcdf", encoding=encoding)
    xarray.testing.assert_identical(xarray.load_dataset(path, engine="h5netcdf"), dataset)
    with h5py.File(path) as file:
        assert decompress(file["heat"].id.read_direct_chunk((25, 0))[1]) == GOLDEN[25:].tobytes()
