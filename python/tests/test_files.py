"""`open`."""

import gc
import io
import os
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import huffpack
from huffpack import HuffError, compress, decompress
from samples import MIB, damaged, prose, run_alone, walk


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file.huf"


@pytest.mark.parametrize("level", [1, 3])
@pytest.mark.parametrize("step", [999, 3 * MIB + 1, 100 * MIB])
def test_the_file_is_what_compress_gives_however_it_is_written(path, level, step):
    data = walk(21 * MIB).tobytes()
    with huffpack.open(path, "w", level) as file:
        assert sum(file.write(data[at : at + step]) for at in range(0, len(data), step)) == len(data)
        assert file.tell() == len(data)
    assert path.read_bytes() == compress(data, level)
    with huffpack.open(path) as file:
        assert file.read(5) + file.read() == data


@pytest.mark.parametrize("name", [str, os.fsencode])
def test_a_path_may_be_a_string_or_bytes(path, name):
    huffpack.open(name(path), "wb").close()
    assert decompress(path.read_bytes()) == b""


def test_a_appends_x_creates_and_w_replaces(path):
    for mode, expected in [("x", b"x"), ("a", b"xa"), ("ab", b"xaab"), ("w", b"w")]:
        with huffpack.open(path, mode) as file:
            file.write(mode.encode())
        with huffpack.open(path, "r") as file:
            assert file.read() == expected
    with pytest.raises(FileExistsError):
        huffpack.open(path, "x")


def test_text_mode(path):
    with huffpack.open(path, "wt", encoding="utf-16", newline="\r\n") as file:
        file.write("één\ntwo\n")
    assert path.read_bytes() == compress("één\r\ntwo\r\n".encode("utf-16"))
    with huffpack.open(path, "rt", encoding="utf-16") as file:
        assert file.readline() == "één\n"
        second = file.tell()
        assert list(file) == ["two\n"]
        file.seek(second)
        assert file.read() == "two\n"


@pytest.mark.parametrize(
    ("arguments", "kind"),
    [
        ({"mode": "w+"}, ValueError),
        ({"mode": "wbt"}, ValueError),
        ({"mode": ""}, ValueError),
        ({"mode": "w", "level": 10}, ValueError),
        ({"mode": "w", "threads": -1}, ValueError),
        ({"mode": "w", "encoding": "utf-8"}, ValueError),
        ({"mode": "wt", "encoding": "no such"}, LookupError),
        ({"mode": "wt", "newline": "?"}, ValueError),
    ],
)
def test_a_bad_argument_leaves_the_file_as_it_was(path, arguments, kind):
    path.write_bytes(b"precious")
    with pytest.raises(kind):
        huffpack.open(path, **arguments)
    assert path.read_bytes() == b"precious"


@pytest.mark.parametrize("thing", [7, io.StringIO()])
def test_what_is_no_binary_file_is_refused(thing):
    with pytest.raises(TypeError, match="a path or a binary file object"):
        huffpack.open(thing)


def test_a_file_object_is_used_from_where_it_stands_and_left_open():
    stream = io.BytesIO()
    stream.write(b"prefix")
    with huffpack.open(stream, "w") as file:
        file.write(b"content")
    stream.seek(6)
    with huffpack.open(stream) as file:
        file.seek(-4, os.SEEK_END)
        assert file.read() == b"tent"
    assert not stream.closed


def test_a_closed_file_says_so_and_closes_again(path):
    writer = huffpack.open(path, "w")
    writer.close()
    reader = huffpack.open(path)
    reader.close()
    for call in (lambda: writer.write(b"a"), writer.flush, writer.tell, reader.read, reader.tell):
        with pytest.raises(ValueError, match="closed file"):
            call()
    writer.close()
    reader.close()
    assert path.read_bytes() == compress(b"")


@pytest.mark.parametrize("ending", ["del cycle; gc.collect(); os._exit(0)", "sys.exit()"])
@pytest.mark.parametrize("target", ["sys.argv[1]", "open(sys.argv[1], 'wb')"])
@pytest.mark.parametrize(("mode", "content"), [("wb", b"kept"), ("wt", "kept")])
def test_a_file_forgotten_in_a_reference_cycle_is_finished(path, ending, target, mode, content):
    script = f"""
        import gc, os, sys, huffpack
        cycle = [huffpack.open({target}, {mode!r})]
        cycle.append(cycle)
        cycle[0].write({content!r})
        {ending}
    """
    run_alone(script, path)
    assert decompress(path.read_bytes()) == b"kept"


def test_a_sink_that_holds_its_own_writer_is_collected():
    output = bytearray()

    class Sink:
        write = output.extend

    sink = Sink()
    sink.writer = huffpack.open(sink, "w")
    sink.writer.write(b"kept")
    del sink
    gc.collect()
    assert decompress(output) == b"kept"


def test_a_forgotten_file_is_finished(path):
    huffpack.open(path, "w").write(b"dropped")
    gc.collect()
    script = "import huffpack, sys; file = huffpack.open(sys.argv[1], 'a'); file.write(b', left open')"
    run_alone(script, path)
    assert decompress(path.read_bytes()) == b"dropped, left open"


class Metered(io.BytesIO):
    bytes_read = 0

    def read(self, size=-1):
        data = super().read(size)
        self.bytes_read += len(data)
        return data


def test_a_seek_reads_little_of_the_file():
    data = walk(200 * MIB)
    source = Metered(compress(data))
    with huffpack.open(source) as file:
        assert file.seek(150 * MIB) == 150 * MIB
        assert file.read(4000) == data[150 * MIB // 4 :][:1000].tobytes()
    assert source.bytes_read < len(source.getvalue()) / 8


def test_seeks_behave_as_in_a_plain_file():
    data = walk(20 * MIB).tobytes()
    plain, file = io.BytesIO(data), huffpack.open(io.BytesIO(compress(data, 1)))
    for move in [(9 * MIB,), (-MIB, 1), (3, 1), (-10, 2), (0,), (30 * MIB,), (0, 2), (MIB - 1,)]:
        assert file.seek(*move) == plain.seek(*move)
        assert (file.read(100), file.tell()) == (plain.read(100), plain.tell())
    with pytest.raises(ValueError, match="negative"):
        file.seek(-1)
    assert file.read(9) == plain.read(9)


def test_a_flush_gets_through_a_pipe_before_the_file_ends():
    outlet, inlet = os.pipe()
    with ThreadPoolExecutor() as pool, open(outlet, "rb") as source, open(inlet, "wb") as sink:
        reader, writer = huffpack.open(source), huffpack.open(sink, "w")
        assert not reader.seekable()
        writer.write(b"a line\n")
        writer.flush()
        try:
            assert pool.submit(reader.readline).result(timeout=20) == b"a line\n"
        finally:
            writer.close()


@pytest.mark.parametrize("spoil", [damaged, lambda frame: frame[:-1]])
def test_damage_comes_after_the_sound_blocks_and_stays(spoil):
    data = walk(5 * MIB).tobytes()
    with huffpack.open(io.BytesIO(spoil(compress(data, 1)))) as file:
        assert file.read(MIB) == data[:MIB]
        for _ in range(2):
            with pytest.raises(HuffError, match="damaged"):
                file.read()
        assert file.read(1000) == data[MIB:][:1000]


def test_max_output_limits_a_read():
    file = huffpack.open(io.BytesIO(compress(bytes(1000))), max_output=999)
    with pytest.raises(HuffError, match="limit of 999"):
        file.read()


class Trickle(io.RawIOBase):
    """Takes a hundred bytes at a time, until it is full."""

    def __init__(self, capacity):
        self.content, self.capacity = bytearray(), capacity

    def write(self, data):
        if len(self.content) >= self.capacity:
            raise OSError("disk full")
        self.content += data[:100]
        return len(data[:100])


def test_short_writes_are_continued():
    sink = Trickle(MIB)
    with huffpack.open(sink, "w") as file:
        file.write(prose(9000))
    assert decompress(sink.content) == prose(9000)


def test_a_failed_write_never_leaves_a_file_that_reads_as_whole():
    sink = Trickle(500)
    with huffpack.open(sink, "w") as file:
        file.write(prose(9000))
        with pytest.raises(OSError, match="disk full"):
            file.flush()
        sink.capacity = MIB
        with pytest.raises(ValueError, match="earlier write failed"):
            file.write(b"more")
    with pytest.raises(HuffError, match="truncated"):
        decompress(sink.content)


def test_a_failure_to_close_is_raised():
    file = huffpack.open(Trickle(0), "w")
    with pytest.raises(OSError, match="disk full"):
        file.close()
    assert file.closed


def test_threads_can_share_a_file(path):
    lines = [bytes([65 + number]) * 300_000 + b"\n" for number in range(40)]
    with ThreadPoolExecutor(8) as pool:
        with huffpack.open(path, "w") as file:
            list(pool.map(file.write, lines))
        with huffpack.open(path) as file:
            assert sorted(pool.map(lambda _: file.read(300_001), lines)) == lines


def test_numpy_saves_and_loads_through_it(path):
    grid = walk(MIB).reshape(512, -1)
    with huffpack.open(path, "w") as file:
        np.save(file, grid)
    with huffpack.open(path) as file:
        np.testing.assert_array_equal(np.load(file), grid)
