"""The codecs, under Zarr, xarray and Dask."""

import json
import pickle
import shutil

import dask.array
import numcodecs
import numpy as np
import pytest
import xarray
import zarr
from distributed import Client, LocalCluster

from huffpack import HuffError, compress, decompress
from huffpack.numcodecs import Huff
from huffpack.zarr import HuffCodec
from samples import GOLDEN, TESTS, damaged, run_alone, walk

pytestmark = pytest.mark.filterwarnings("ignore:Consolidated metadata")

LAYOUTS = {
    "format-2": {"zarr_format": 2, "compressors": Huff(5)},
    "format-2-fortran": {"zarr_format": 2, "compressors": Huff(), "order": "F"},
    "format-3": {"compressors": HuffCodec(5)},
    "format-3-shards": {"compressors": HuffCodec(), "shards": (40, 60)},
}


def write(path, layout, values=GOLDEN):
    chunks = (20, 30) if "shards" in layout else (40, 60)
    zarr.create_array(path, data=values, chunks=chunks, **LAYOUTS[layout])


def codecs_of(store):
    if (store / "zarr.json").exists():
        return json.loads((store / "zarr.json").read_text())["codecs"]
    return json.loads((store / ".zarray").read_text())["compressor"]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["f4", "i2", "M8[s]"])
def test_an_array_comes_back_whole_or_in_part(tmp_path, layout, dtype):
    values = walk(4 * 90 * 70).reshape(90, 70).astype(dtype)
    write(tmp_path, layout, values)
    stored = zarr.open_array(tmp_path)
    stored[35:45, 5] = values[35:45, 5] = values[0, 0]
    np.testing.assert_array_equal(stored[:], values)
    np.testing.assert_array_equal(stored[39:41, 55:], values[39:41, 55:])


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_golden_store_is_read_without_importing_the_package(layout):
    script = "import sys, zarr; print(zarr.open_array(sys.argv[1], mode='r')[:].tolist())"
    assert json.loads(run_alone(script, TESTS / "golden" / f"{layout}.zarr")) == GOLDEN.tolist()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_new_store_names_its_codec_as_the_golden_one_does(tmp_path, layout):
    write(tmp_path, layout)
    assert codecs_of(tmp_path) == codecs_of(TESTS / "golden" / f"{layout}.zarr")


@pytest.mark.parametrize(("layout", "chunk"), [("format-2", "0.0"), ("format-3", "c/0/0")])
def test_a_chunk_is_a_huf_file_at_the_level_asked_for(tmp_path, layout, chunk):
    write(tmp_path, layout)
    assert (tmp_path / chunk).read_bytes() == compress(GOLDEN[:40], 5)


@pytest.mark.parametrize(
    ("layout", "chunk"), [("format-2", "0.0"), ("format-3", "c/0/0"), ("format-3-shards", "c/0/0")]
)
def test_a_damaged_chunk_is_an_error(tmp_path, layout, chunk):
    store = shutil.copytree(TESTS / "golden" / f"{layout}.zarr", tmp_path / "copy")
    (store / chunk).write_bytes(damaged((store / chunk).read_bytes()))
    with pytest.raises(HuffError, match="damaged"):
        zarr.open_array(store)[:]


@pytest.mark.parametrize("codec", [Huff, HuffCodec])
def test_a_codec_holds_a_checked_level_and_nothing_else(codec):
    assert vars(codec()) == {"level": 3}
    assert type(codec(np.int64(7)).level) is int
    assert pickle.loads(pickle.dumps(codec(7))) == codec(level=7) != codec(6)
    with pytest.raises(ValueError, match="level must be from 1 to 9"):
        codec(level=0)


def test_zarr_may_leave_out_the_configuration_but_not_add_to_it():
    assert HuffCodec.from_dict({"name": "huff"}) == HuffCodec()
    with pytest.raises(TypeError, match="shuffle"):
        HuffCodec.from_dict({"name": "huff", "configuration": {"shuffle": True}})
    with pytest.raises(ValueError, match="zstd"):
        HuffCodec.from_dict({"name": "zstd"})


def test_numcodecs_decodes_into_out():
    codec = numcodecs.get_codec({"id": "huff", "level": 1})
    values = np.asfortranarray(GOLDEN)
    out = np.empty_like(values)
    assert codec.decode(codec.encode(values), out=out) is out
    np.testing.assert_array_equal(out, values)
    assert decompress(codec.encode(b"plain bytes")) == b"plain bytes"


@pytest.mark.parametrize(("zarr_format", "codec"), [(2, Huff()), (3, HuffCodec())])
def test_xarray(tmp_path, zarr_format, codec):
    times = np.arange(50).astype("M8[D]").astype("M8[ns]")
    dataset = xarray.Dataset({"heat": (("time", "x"), GOLDEN)}, {"time": times})
    encoding = {name: {"compressors": [codec]} for name in ("heat", "time")}
    dataset.to_zarr(tmp_path / "store", zarr_format=zarr_format, encoding=encoding)
    stored = xarray.open_zarr(tmp_path / "store")
    xarray.testing.assert_identical(stored.load(), dataset)
    assert stored.heat.encoding["compressors"] == (codec,)


@pytest.mark.parametrize(("zarr_format", "codec"), [(2, Huff()), (3, HuffCodec())])
def test_two_worker_processes_write_a_store_and_read_it_back(tmp_path, zarr_format, codec):
    values = walk(8 << 20).reshape(8, -1)
    chunks = (1, values.shape[1])
    settings = {"chunks": chunks, "zarr_format": zarr_format, "compressors": codec}
    target = zarr.create_array(tmp_path / "store", shape=values.shape, dtype=values.dtype, **settings)
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path / "scratch")}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as client:
        first, second = client.nthreads()
        source = dask.array.from_array(values, chunks=chunks)
        # Each worker writes one half, and reads the half that the other wrote.
        halves = {first: slice(0, 4), second: slice(4, 8)}
        for worker, half in halves.items():
            writes = dask.array.store(source[half], target, regions=(half,), lock=False, compute=False)
            client.compute(writes, workers=[worker], sync=True)
        stored = dask.array.from_zarr(str(tmp_path / "store"))
        for worker, half in zip(halves, reversed(halves.values()), strict=True):
            np.testing.assert_array_equal(
                client.compute(stored[half], workers=[worker], sync=True), values[half]
            )
