"""A read that raises takes nothing, so it can be repeated."""

import io
import os
import signal

import pytest

import huffpack
from huffpack import compress
from samples import MIB, log

TEXT = log(300_000)
# Frames that end in the middle of lines, and each read below needs several of them.
FRAMES = b"".join(compress(TEXT[at : at + 7000]) for at in range(0, len(TEXT), 7000))


def into(method, size):
    room = memoryview(bytearray(size))
    return room[: method(room.cast("I"))].tobytes()


READS = {
    "read()": lambda file: file.read(),
    "read(short)": lambda file: file.read(999),
    "read(long)": lambda file: file.read(100_000),
    "read1": lambda file: file.read1(),
    "peek": lambda file: file.read(len(file.peek())),
    "readinto": lambda file: into(file.readinto, 100_000),
    "readinto1": lambda file: into(file.readinto1, 100_000),
    "readline": lambda file: file.readline(),
    "next": lambda file: next(file, b""),
    "readlines()": lambda file: b"".join(file.readlines()),
    "readlines(hint)": lambda file: b"".join(file.readlines(20_000)),
}


def pieces(file, read, exception, on_exception=lambda: None):
    """The result of each `read` up to the end, with any that raises `exception` made again."""
    results = []
    while not results or results[-1]:
        position = file.tell()
        try:
            results.append(read(file))
        except exception:
            assert file.tell() == position
            on_exception()
    return results


class Flaky(io.BytesIO):
    """Every third read fails, and the others give little."""

    calls = 0

    def read(self, size=-1):
        self.calls += 1
        if self.calls % 3 == 0:
            raise KeyError("not now")
        return super().read(min(size, 700))


@pytest.mark.parametrize("name", READS)
def test_an_exception_from_the_source_arrives_as_it_is_and_loses_nothing(name):
    failures = []
    results = pieces(huffpack.open(Flaky(FRAMES)), READS[name], KeyError, lambda: failures.append(name))
    assert failures
    assert b"".join(results) == TEXT
    if name not in ("read1", "peek", "readinto1"):
        assert results == pieces(io.BufferedReader(io.BytesIO(TEXT)), READS[name], ())


@pytest.mark.parametrize("buffering", [0, -1])
@pytest.mark.parametrize("name", READS)
def test_an_empty_non_blocking_pipe_is_neither_a_cut_nor_the_end(name, buffering):
    outlet, inlet = os.pipe()
    os.set_blocking(outlet, False)
    # The first pause falls between two frames.
    unsent = io.BytesIO(FRAMES)
    with open(outlet, "rb", buffering) as source, open(inlet, "wb", 0) as sink:
        sink.write(unsent.read(len(compress(TEXT[:7000]))))

        def send_more():
            if not sink.write(unsent.read(1000)):
                sink.close()

        assert b"".join(pieces(huffpack.open(source), READS[name], BlockingIOError, send_more)) == TEXT


def test_a_seek_after_a_failed_read_counts_from_where_that_began():
    source = io.BytesIO(FRAMES + compress(b"cut")[:-1])
    for move, position in [((5, os.SEEK_CUR), 15), ((200_000,), 200_000)]:
        source.seek(0)
        file = huffpack.open(source)
        file.read(10)
        with pytest.raises(EOFError):
            file.read()
        assert file.seek(*move) == position
        assert file.read(50) == TEXT[position:][:50]


@pytest.mark.parametrize("size", [-1, 20 * MIB])
def test_all_that_comes_before_a_cut_can_be_read_after_a_long_read_has_met_it(size):
    file = huffpack.open(io.BytesIO(FRAMES * 30 + compress(b"cut")[:9]))
    start = file.read(10)
    with pytest.raises(EOFError):
        file.read(size)
    assert start + file.read(30 * len(TEXT) - 10) == TEXT * 30


def test_the_raw_file_holds_no_exception_back():
    raw = huffpack.open(io.BytesIO(b"foreign")).detach()
    for read in (raw.readall, lambda: raw.read(9)):
        with pytest.raises(huffpack.HuffError):
            read()


@pytest.mark.parametrize("size", [-1, 200 * MIB])
def test_ctrl_c_in_a_long_read_loses_nothing(size):
    content = log(MIB) * 200
    frames = compress(content[:MIB]) * 200

    class Alarming(io.BytesIO):
        """Its first read starts the timer, so the signal comes early in the work."""

        is_armed = True

        def read(self, size=-1):
            if self.is_armed:
                self.is_armed = False
                signal.setitimer(signal.ITIMER_VIRTUAL, 0.005)
            return super().read(size)

    file = huffpack.open(Alarming(frames))
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            file.read(size)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert file.read() == content
