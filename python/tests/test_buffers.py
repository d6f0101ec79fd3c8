"""`compress`, `decompress` and `decompressed_len`: what they take, give and refuse."""

import array
import ctypes
import mmap
import pickle
import re

import ml_dtypes
import numpy as np
import pytest

import huffpack
from huffpack import HuffError, compress, decompress, decompressed_len
from samples import MIB, REPOSITORY, damaged, log, prose, run_alone, table, walk

# Chunks and larger inputs take different paths.
SIZES = [1000, 9 * MIB]

ARRAYS = {
    "empty": np.empty((0, 3)),
    "scalar": np.array(2.5),
    "grid": walk(240_000).reshape(20, 30, 100),
    "big-endian": walk(4000).astype(">f8"),
    "datetime64": np.arange("2020-01-01", "2026-01-01", dtype="datetime64[h]"),
    "timedelta64": walk(4000).astype("timedelta64[s]"),
    "bfloat16": walk(4000).astype(ml_dtypes.bfloat16),
    "text": np.array(["one", "two"]),
    "records": np.array([(1, 2.0)] * 9, dtype=[("Offset", "i2"), ("O", "f4")]),
}


@pytest.mark.parametrize("name", ARRAYS)
def test_an_array_is_taken_as_its_bytes_and_can_be_filled(name):
    original = ARRAYS[name].copy()
    original.flags.writeable = False
    frame = compress(original)
    assert frame == compress(original.tobytes())
    assert decompress(frame) == original.tobytes()
    out = np.zeros_like(original)
    assert decompress(frame, out=out) == decompressed_len(frame) == original.nbytes
    assert out.tobytes() == original.tobytes()


def mapped(data):
    memory = mmap.mmap(-1, len(data))
    memory.write(data)
    return memory


@pytest.mark.parametrize(
    "wrap",
    [bytearray, memoryview, mapped, lambda b: array.array("B", b), lambda b: (ctypes.c_ubyte * len(b))(*b)],
)
def test_other_buffers_serve_both_ways(wrap):
    text = prose(5000)
    assert decompress(wrap(compress(wrap(text)))) == text


@pytest.mark.parametrize(
    ("size", "level"),
    [
        (0, 3),
        (1, 3),
        *((100_000, level) for level in range(1, 10)),
        (4 * MIB, 3),
        (4 * MIB + 1, 3),
        *((19 * MIB, level) for level in (1, 3, 4)),
    ],
)
def test_the_bytes_are_those_of_the_command(huff, size, level):
    data = (prose(min(size // 2, MIB)) + walk(size + 4).tobytes())[:size]
    expected = huff(f"-{level}", input=data)
    assert all(compress(data, level, threads=threads) == expected for threads in (0, 1, 5))
    assert all(decompress(expected, threads=threads) == data for threads in (0, 1, 5))


@pytest.mark.parametrize("sample", [table, log])
def test_text_in_columns_is_as_the_command_writes_it_whatever_came_before(huff, sample):
    # A chunk reuses the working memory of the one before.
    for size in (3 * MIB, 20_000, 5 * MIB, 300_000):
        text = sample(size)
        frame = compress(text)
        assert frame == huff(input=text)
        assert decompress(frame) == text
    assert len(frame) < 0.7 * len(compress(text, 2))


def test_the_default_level_and_the_version_are_those_of_the_command(huff):
    assert compress(prose(100_000)) == huff(input=prose(100_000))
    assert huff("-V", input=b"").decode().split() == ["huff", huffpack.__version__]


def test_the_golden_files_of_the_command_are_read(huff):
    frames = b"".join(path.read_bytes() for path in sorted((REPOSITORY / "tests/golden").glob("*level*.huf")))
    assert decompress(frames) == huff("-d", input=frames)


def test_more_than_4_gib():
    data = np.zeros((4 << 30) + 12345, "u1")
    marks = [0, (1 << 31) + 1, (1 << 32) + 2, len(data) - 1]
    data[marks] = [1, 2, 3, 4]
    frame = compress(data, 1)
    assert decompressed_len(frame) == len(data)
    content = np.frombuffer(decompress(frame), "u1")
    assert (len(content), np.count_nonzero(content), list(content[marks])) == (len(data), 4, [1, 2, 3, 4])


REFUSED = {
    "strided": (np.zeros(100)[::2], ValueError, "strided.*(ascontiguousarray|numpy.empty)"),
    "strided times": (np.zeros(100, "M8[s]")[::2], ValueError, "strided"),
    "strided view": (memoryview(bytearray(100))[::-1], ValueError, "strided"),
    "Fortran": (np.zeros((5, 6), order="F"), ValueError, r"Fortran order.*pass (data|out)\.T"),
    "objects": (np.array([{}, "a"]), TypeError, "objects.*astype"),
    "view of objects": (memoryview(np.array([{}])), TypeError, "objects"),
    "objects in records": (np.zeros(9, [("a", "i4"), ("b", "O")]), TypeError, "objects"),
    "objects beside times": (np.zeros(9, [("a", "M8[s]"), ("b", "O")]), TypeError, "objects"),
    "strings of any length": (np.array(["a" * 99], np.dtypes.StringDType()), TypeError, "objects"),
    "str": ("text", TypeError, "not str.*str.encode"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_an_unfit_buffer_is_refused_with_the_fix(name):
    buffer, kind, message = REFUSED[name]
    for call in (compress, decompress, decompressed_len):
        with pytest.raises(kind, match=f"^data .*{message}"):
            call(buffer)
    with pytest.raises(kind, match=f"^out .*{message}"):
        decompress(compress(b"a"), out=buffer)


@pytest.mark.parametrize("dtype", ["bfloat16", "float8_e4m3fn", "float32"])
@pytest.mark.parametrize("shape", [(), (3, 5)])
def test_the_advice_for_a_torch_tensor_works(dtype, shape):
    torch = pytest.importorskip("torch")
    data = torch.nn.Parameter(torch.rand(shape).to(getattr(torch, dtype)).t())
    out = torch.zeros(data.shape, dtype=data.dtype)

    def as_advised(call):
        with pytest.raises(TypeError, match="; pass ") as caught:
            call()
        return eval(str(caught.value).partition("; pass ")[2], {"torch": torch, "data": data, "out": out})

    frame = compress(as_advised(lambda: compress(data)))
    decompress(frame, out=as_advised(lambda: decompress(frame, out=out)))
    assert torch.equal(out.float(), data.float())


def test_out_must_be_writable_long_enough_and_apart_from_the_data():
    frame = compress(b"0123456789")
    with pytest.raises(TypeError, match=r"read-only.*writable"):
        decompress(frame, out=bytes(10))
    short = bytearray(9)
    with pytest.raises(ValueError, match=r"room for 9 bytes.*holds 10.*decompressed_len"):
        decompress(frame, out=short)
    assert short == bytes(9)
    both = memoryview(bytearray(frame + bytes(10)))
    with pytest.raises(ValueError, match="shares memory"):
        decompress(both[:-10], out=both[-11:])
    assert decompress(both[:-10], out=both[-10:]) == 10


@pytest.mark.parametrize("size", SIZES)
def test_the_rest_of_a_long_out_is_left_alone(size):
    data = walk(size).tobytes()
    out = bytearray(b"x" * (size + 50))
    assert decompress(compress(data), out=out) == size
    assert out == data + b"x" * 50


@pytest.mark.parametrize("size", SIZES)
def test_max_output_is_exact(size):
    frame = compress(bytes(size))
    assert len(decompress(frame, max_output=size)) == size
    for out in (None, bytearray(size)):
        with pytest.raises(HuffError, match=f"max_output is {size - 1}"):
            decompress(frame, out=out, max_output=size - 1)


@pytest.mark.parametrize("size", [1000, 30 * MIB])
def test_damage_is_a_huff_error(size):
    frame = compress(walk(size))
    cases = {
        "damaged at byte": damaged(frame),
        "truncated": frame[:-1],
        "other data follows": frame + b"more",
    }
    for message, data in {**cases, "empty": b"", "gzip": b"\x1f\x8b\x08\0\0"}.items():
        for out in (None, bytearray(size)):
            with pytest.raises(HuffError, match=message):
                decompress(data, out=out)


def test_every_cut_and_flipped_bit_is_noticed():
    frame = compress(prose(300))
    number = int.from_bytes(frame)
    flipped = [(number ^ 1 << bit).to_bytes(len(frame)) for bit in range(8 * len(frame))]
    for data in flipped + [frame[:end] for end in range(len(frame))]:
        try:
            content = decompress(data)
        except HuffError:
            continue
        # Only a bit of padding can go unnoticed.
        assert len(data) == len(frame)
        assert content == prose(300)


@pytest.mark.parametrize("data", [b"foreign", compress(b"cut")[:-1]])
def test_an_error_can_travel_between_processes(data):
    with pytest.raises(HuffError) as caught:
        decompress(data)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (type(error), error.args) == (caught.type, caught.value.args)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: compress(b"", 0), "level must be from 1 to 9, not 0"),
        (lambda: compress(b"", 259), "level must be from 1 to 9, not 259"),
        (lambda: compress(b"", threads=-1), "threads must be"),
        (lambda: decompress(b"", max_output=-1), "max_output must be"),
    ],
)
def test_a_bad_number_is_named(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call()


def test_a_bad_tier_is_named_on_import():
    script = """
        try:
            import huffpack
        except ValueError as error:
            print(error)
    """
    assert "HUFF_SIMD" in run_alone(script, HUFF_SIMD="abacus")
