"""`base=`."""

import io
import mmap
import os
import tempfile
import threading

import numpy as np
import pytest

import huffpack

RNG = np.random.default_rng(28)
OLD = RNG.normal(0, 0.02, 500_000).astype(np.float32)
NEW = (OLD + RNG.normal(0, 1e-6, len(OLD))).astype(np.float32)


@pytest.fixture(scope="module")
def packed():
    return huffpack.compress(NEW, base=OLD)


def test_a_base_saves_room_and_gives_the_bytes_of_the_command(packed, huff, tmp_path):
    assert len(packed) < 0.6 * len(huffpack.compress(NEW))
    OLD.tofile(tmp_path / "old")
    assert huff("--base", tmp_path / "old", input=NEW.tobytes()) == packed
    out = np.empty_like(NEW)
    assert huffpack.decompress(packed, out=out, base=OLD) == NEW.nbytes
    assert out.tobytes() == NEW.tobytes()


@pytest.mark.parametrize("content", [OLD.tobytes(), huffpack.compress(OLD)], ids=["plain", "compressed"])
def test_it_may_be_a_buffer_a_path_a_file_or_a_pipe(packed, content, tmp_path, monkeypatch):
    (tmp_path / "old").write_bytes(content)
    (tmp_path / "spool").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "spool"))
    os.mkfifo(tmp_path / "pipe")
    threading.Thread(target=(tmp_path / "pipe").write_bytes, args=[content], daemon=True).start()
    for base in [content, tmp_path / "old", str(tmp_path / "old"), io.BytesIO(content), tmp_path / "pipe"]:
        assert huffpack.decompress(packed, base=base) == NEW.tobytes()
    assert huffpack.compress(NEW, base=tmp_path / "old") == packed
    assert not list((tmp_path / "spool").iterdir())


def test_files_are_written_and_read_with_a_base(packed, tmp_path):
    with huffpack.open(tmp_path / "new.huf", "wb", base=OLD) as file:
        file.write(NEW)
    assert (tmp_path / "new.huf").read_bytes() == packed
    with huffpack.open(tmp_path / "new.huf", base=OLD) as file:
        file.seek(-400, io.SEEK_END)
        assert file.read() == NEW[-100:].tobytes()
        file.seek(0)
        assert len(huffpack.compress(NEW, base=file)) < 100


def test_a_missing_wrong_or_unusable_base_is_named(packed, tmp_path):
    for base, error, words in [
        (None, huffpack.HuffError, "2000000 bytes.*base="),
        (NEW, huffpack.HuffError, "wrong base"),
        (packed, huffpack.HuffError, "a base of its own"),
        (huffpack.compress(OLD)[:-1], huffpack.HuffError, "the base: damaged"),
        (tmp_path / "missing", FileNotFoundError, "missing"),
        (io.StringIO("text"), TypeError, "binary file"),
        (7, TypeError, "base must be"),
    ]:
        with pytest.raises(error, match=words):
            huffpack.decompress(packed, base=base)


def test_writing_never_empties_the_base(tmp_path):
    OLD.tofile(tmp_path / "old")
    with pytest.raises(ValueError, match="also the base"):
        huffpack.open(tmp_path / "old", "wb", base=str(tmp_path / "old"))
    assert (tmp_path / "old").read_bytes() == OLD.tobytes()


@pytest.mark.parametrize("opener", [open, huffpack.open])
def test_nor_does_it_empty_a_base_that_is_open(opener, tmp_path):
    packed = huffpack.compress(OLD)
    (tmp_path / "old.huf").write_bytes(packed)
    with opener(tmp_path / "old.huf", "rb") as base, pytest.raises(ValueError, match="also the base"):
        huffpack.open(tmp_path / "old.huf", "wb", base=base)
    assert (tmp_path / "old.huf").read_bytes() == packed


def test_a_file_or_a_map_serves_as_the_same_base_again(packed, tmp_path):
    OLD.tofile(tmp_path / "old")
    with open(tmp_path / "old", "rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as mapped:
        for base in [file, mapped]:
            assert [huffpack.compress(NEW, base=base) for _ in range(2)] == [packed] * 2
            assert huffpack.decompress(packed, base=base) == NEW.tobytes()
