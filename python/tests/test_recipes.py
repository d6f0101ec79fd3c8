"""Runs the code in docs/python.md, as it stands there."""

import re

import numpy as np
import pandas
import pytest
import safetensors.numpy

from huffpack import decompress
from samples import REPOSITORY

pytestmark = pytest.mark.filterwarnings("ignore:Consolidated metadata")

SECTIONS = re.split(r"^#+ (.*)\n", (REPOSITORY / "docs/python.md").read_text(), flags=re.MULTILINE)
RECIPES = {
    heading: "".join(blocks)
    for heading, text in zip(SECTIONS[1::2], SECTIONS[2::2], strict=True)
    if (blocks := re.findall(r"```python\n(.*?)```", text, flags=re.DOTALL))
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Runs the recipe under a heading in an empty folder, and returns its variables."""
    monkeypatch.chdir(tmp_path)

    def run(heading):
        variables = {}
        exec(RECIPES[heading], variables)
        return variables

    return run


def test_each_recipe_has_a_test():
    assert {f"test_{heading.lower().replace(' ', '_')}" for heading in RECIPES} <= set(globals())


def test_huff_in_python(run):
    made = run("huff in Python")
    np.testing.assert_array_equal(made["restored"], made["grid"])
    assert len(made["packed"]) < made["grid"].nbytes / 2


def test_files(run):
    assert run("Files")["lines"] == ["first line\n", "second line\n"]


def test_zarr_and_xarray(run, tmp_path):
    made = run("Zarr and xarray")
    assert made["dataset"].identical(made["xarray"].open_zarr("climate.zarr").load())
    for chunk in ("new.zarr/c/0/0", "old.zarr/0.0", "climate.zarr/heat/c/0/0"):
        assert decompress((tmp_path / chunk).read_bytes()) == made["grid"][:500].tobytes()


def test_hdf5_and_netcdf(run, tmp_path):
    made = run("HDF5 and netCDF")
    for name in ("grid.h5", "climate.nc"):
        with made["h5py"].File(tmp_path / name) as file:
            assert decompress(file["heat"].id.read_direct_chunk((0, 0))[1]) == made["grid"][:250].tobytes()


def test_pandas(run, tmp_path):
    made = run("pandas")
    pandas.testing.assert_frame_equal(made["restored"], made["table"])
    assert decompress((tmp_path / "table.csv.huf").read_bytes()).startswith(b"city,people")


def test_fsspec(run, tmp_path):
    assert run("fsspec")["text"] == "a line\n"
    assert decompress((tmp_path / "notes.txt.huf").read_bytes()) == b"a line\n"


def test_joblib(run, tmp_path):
    made = run("joblib")
    np.testing.assert_array_equal(made["restored"]["weights"], made["model"]["weights"])
    assert made["model"]["weights"].tobytes() in decompress((tmp_path / "model.pkl.huf").read_bytes())


def test_safetensors(run, tmp_path):
    made = run("safetensors")
    np.testing.assert_array_equal(made["bias"], made["tensors"]["bias"])
    stored = safetensors.numpy.load(decompress((tmp_path / "model.safetensors.huf").read_bytes()))
    assert stored.keys() == made["tensors"].keys() == made["restored"].keys()


def test_pytorch(run, tmp_path):
    torch = pytest.importorskip("torch")
    made = run("PyTorch")
    assert torch.equal(made["restored"]["weight"], made["weight"])
    assert torch.equal(made["copy"], made["weight"])
    assert decompress((tmp_path / "model.pt.huf").read_bytes()).startswith(b"PK")
