"""Code that was written for `gzip.open`. Most tests run on gzip too, to show that they ask no more."""

import gzip
import io
import os
import tarfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest

import huffpack
from samples import prose

TEXT = prose(300_000)


@pytest.fixture(params=[gzip, huffpack], ids=lambda module: module.__name__)
def module(request):
    return request.param


@contextmanager
def piped(module, content):
    """Opens the reading end of a pipe that carries `content`, compressed."""
    outlet, inlet = os.pipe()

    def send():
        with open(inlet, "wb") as sink:
            sink.write(module.compress(content))

    with ThreadPoolExecutor(1) as pool, open(outlet, "rb") as source:
        pool.submit(send)
        yield module.open(source)


def test_foreign_data_is_an_os_error_and_a_cut_an_eof_error(module):
    for read in (module.decompress, lambda data: module.open(io.BytesIO(data)).read()):
        with pytest.raises(OSError, match=r"[Nn]ot (a gzip|huff)") as caught:
            read(b"plain text")
        assert not isinstance(caught.value, EOFError)
        with pytest.raises(EOFError):
            read(module.compress(TEXT)[:-20])


@pytest.mark.parametrize("mode", ["wb", "wt", "rb", "rt"])
def test_the_name_is_the_path_or_else_empty(module, mode, tmp_path):
    path = tmp_path / "file"
    path.touch()
    with open(path, "r+b") as stream:
        for target, name in [(path, str(path)), (stream, str(path)), (io.BytesIO(), "")]:
            with module.open(target, mode) as file:
                assert file.name == name


@pytest.mark.parametrize(("compresslevel", "level"), [(-1, 3), (0, 1), (1, 1), (6, 6)])
def test_compresslevel(module, compresslevel, level):
    stream = io.BytesIO()
    with module.open(stream, "wb", compresslevel=compresslevel) as file:
        file.write(TEXT)
    assert module.decompress(stream.getvalue()) == TEXT
    assert module is gzip or stream.getvalue() == huffpack.compress(TEXT, level)


def test_seek_takes_keywords(module):
    file = module.open(io.BytesIO(module.compress(TEXT)))
    assert file.seek(-9, whence=os.SEEK_END) == len(TEXT) - 9
    assert file.seek(offset=4, whence=os.SEEK_CUR) == len(TEXT) - 5
    assert file.read(size=2) == TEXT[-5:-3]


def test_a_pipe_seeks_forward(module):
    with piped(module, TEXT) as file:
        assert (file.seek(100_000), file.read(5)) == (100_000, TEXT[100_000:][:5])
        assert (file.seek(99_995, os.SEEK_CUR), file.read(5)) == (200_000, TEXT[200_000:][:5])
        assert file.seek(0, os.SEEK_END) == len(TEXT)


@pytest.mark.parametrize("move", [(0,), (-150_000, os.SEEK_CUR), (-1, os.SEEK_END)])
def test_a_pipe_refuses_to_seek_far_back_and_keeps_its_place(move):
    with piped(huffpack, TEXT) as file:
        file.seek(200_000)
        with pytest.raises(io.UnsupportedOperation, match="only go forward"):
            file.seek(*move)
        assert file.read() == TEXT[200_000:]


def test_numpy_and_tarfile_read_from_a_pipe():
    saved, archive = io.BytesIO(), io.BytesIO()
    np.save(saved, np.arange(9))
    with piped(huffpack, saved.getvalue()) as file:
        assert np.load(file).tolist() == list(range(9))

    with tarfile.open(fileobj=archive, mode="w") as tar:
        for name in ("first", "second"):
            member = tarfile.TarInfo(name)
            member.size = len(TEXT)
            tar.addfile(member, io.BytesIO(TEXT))
    with piped(huffpack, archive.getvalue()) as file, tarfile.open(fileobj=file, mode="r:") as tar:
        assert tar.getnames() == ["first", "second"]
