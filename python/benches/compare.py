"""Compares huff with other codecs on the chunks of some files, and measures what the binding itself costs.

Run `python/test` first, and then this with target/python-env/bin/python. A .npy file is taken with its dtype.
Any other needs one after a colon, as in `weights.bin:f4`, since Blosc and pcodec must be told it.
"""

import argparse
import functools
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import h5py
import hdf5plugin
import numcodecs
import numpy as np
from numcodecs.pcodec import PCodec
from numpy.typing import NDArray

import huffpack
import huffpack.hdf5
from huffpack.numcodecs import Huff

CHUNK_LENS = {"64 KB": 64 << 10, "256 KB": 256 << 10, "1 MB": 1 << 20, "4 MB": 4 << 20}
CODECS = {
    "huff, level 1": Huff(1),
    "huff, level 3": Huff(3),
    "Zstd, level 3": numcodecs.Zstd(3),
    "Blosc, lz4 and shuffle": numcodecs.Blosc("lz4"),
    "Blosc, zstd and shuffle": numcodecs.Blosc("zstd"),
    "pcodec": PCodec(),
}
HDF5_FILTERS: dict[str, Mapping[str, Any]] = {
    "huff, level 1": huffpack.hdf5.Huff(1),
    "huff, level 3": huffpack.hdf5.Huff(3),
    "huff, level 3, and shuffle": {**huffpack.hdf5.Huff(3), "shuffle": True},
    "gzip, level 4, and shuffle": {"compression": "gzip", "shuffle": True},
    "Blosc2, lz4 and shuffle": hdf5plugin.Blosc2("lz4"),
    "Blosc2, zstd and shuffle": hdf5plugin.Blosc2("zstd"),
}
LARGE_LEN = 300_000_000
MANIFEST = Path(__file__).parents[1] / "Cargo.toml"


class Result(NamedTuple):
    percent: float
    compress_speed: float
    decompress_speed: float


def load(argument: str) -> NDArray[Any]:
    """The numbers in a file, flat and in this machine's byte order, which pcodec needs."""
    path, _, dtype = argument.rpartition(":")
    try:
        if argument.endswith(".npy"):
            values = np.load(argument).ravel()
        elif path:
            values = np.fromfile(path, dtype)
        else:
            raise ValueError(f"give its dtype, as in {argument}:f4")
    except (OSError, TypeError, ValueError) as error:
        raise argparse.ArgumentTypeError(f"{argument}: {error}") from error
    if values.size == 0:
        raise argparse.ArgumentTypeError(f"{argument}: it holds no numbers")
    kind = "i8" if values.dtype.kind in "mM" else values.dtype.newbyteorder("=")
    return np.asarray(values.astype(kind))


def chunks_of(values: NDArray[Any], chunk_len: int) -> list[NDArray[Any]]:
    step = chunk_len // values.itemsize
    return [values[start : start + step] for start in range(0, len(values), step)]


def seconds(call: Callable[[Any], object], inputs: Iterable[object]) -> float:
    start = time.perf_counter()
    for item in inputs:
        call(item)
    return time.perf_counter() - start


def measure_codecs(values: NDArray[Any], chunk_len: int, rounds: int) -> list[Result]:
    """The codecs take turns, so that a busy spell slows them all alike. Each keeps its best round."""
    chunks = chunks_of(values, chunk_len)
    frames = [[codec.encode(chunk) for chunk in chunks] for codec in CODECS.values()]
    entrants = list(zip(CODECS.values(), frames, strict=True))
    for codec, own in entrants:
        if b"".join(bytes(codec.decode(frame)) for frame in own) != values.tobytes():
            raise SystemExit(f"{codec} did not give back its input")
    times = [
        [(seconds(codec.encode, chunks), seconds(codec.decode, own)) for codec, own in entrants]
        for _ in range(rounds)
    ]
    speeds = values.nbytes / 1e6 / np.min(times, axis=0)
    sizes = [100 * sum(map(len, own)) / values.nbytes for own in frames]
    return [Result(size, *speed) for size, speed in zip(sizes, speeds, strict=True)]


def print_codecs(arrays: Sequence[NDArray[Any]], rounds: int) -> None:
    print("Geometric means on one thread: size in %, and MB/s to compress / decompress\n")
    columns = []
    for chunk_len in CHUNK_LENS.values():
        results = [measure_codecs(values, chunk_len, rounds) for values in arrays]
        means = np.exp(np.log(results).mean(axis=0))
        columns.append([f"{size:.1f}: {there:,.0f} / {back:,.0f}" for size, there, back in means])
    print("| |", " | ".join(CHUNK_LENS), "|\n|---" + "|---" * len(CHUNK_LENS) + "|")
    for row in zip(CODECS, *columns, strict=True):
        print("|", " | ".join(row), "|")


def measure_binding(values: NDArray[Any], level: int, rounds: int) -> list[float]:
    """The time of the Python calls over that of a Rust `Context`, in the order of `print_binding`."""
    chunk_len = CHUNK_LENS["1 MB"]
    chunks = chunks_of(values, chunk_len)
    compress = functools.partial(huffpack.compress, level=level)
    decompress_into = functools.partial(huffpack.decompress, out=bytearray(chunk_len))
    frames = list(map(compress, chunks))
    calls: list[tuple[Callable[[Any], object], Sequence[object]]] = [
        (compress, chunks),
        (decompress_into, frames),
        (huffpack.decompress, frames),
    ]
    rust_times, python_times = [], []
    with tempfile.NamedTemporaryFile() as file:
        values.tofile(file.name)
        command = ["cargo", "bench", "-q", "--profile", "binding", "--manifest-path", str(MANIFEST), "--"]
        command += [file.name, str(chunk_len), str(level)]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as rust:
            assert rust.stdin
            assert rust.stdout
            for _ in range(rounds):
                print(file=rust.stdin, flush=True)
                there, back = map(float, rust.stdout.readline().split())
                rust_times.append([there, back, back])
                python_times.append([seconds(*call) for call in calls])
    return list(np.min(python_times, axis=0) / np.min(rust_times, axis=0))


def print_binding(arrays: Sequence[NDArray[Any]], rounds: int) -> None:
    print("\nWhat the binding adds to the Rust call on chunks of 1 MB: the mean, and the worst file\n")
    print("| Level | `compress` | `decompress` into `out` | `decompress` to `bytes` |\n|---|---|---|---|")
    for level in (1, 3):
        by_call = zip(*(measure_binding(values, level, rounds) for values in arrays), strict=True)
        cells = [
            f"{statistics.geometric_mean(ratios) - 1:+.0%}, {max(ratios) - 1:+.0%}" for ratios in by_call
        ]
        print(f"| {level} |", " | ".join(cells), "|")


def print_threads(arrays: Sequence[NDArray[Any]], rounds: int) -> None:
    out = np.resize(np.concatenate([values.view("u1") for values in arrays]), LARGE_LEN)
    frame = huffpack.compress(out)
    calls = [functools.partial(huffpack.decompress, out=out, threads=threads) for threads in (1, 2)]
    one, two = (
        LARGE_LEN / 1e6 / np.min([[seconds(call, [frame]) for call in calls] for _ in range(rounds)], 0)
    )
    print(f"\n300 MB into `out`: {one:,.0f} MB/s on one thread, and {two:,.0f} on two, or {two / one:.2f}x")


def time_hdf5(values: NDArray[Any], settings: Mapping[str, Any] | None) -> Sequence[float]:
    """The bytes stored, and the seconds to write and to read, for whole chunks in a file in memory.

    With no settings the filter is left out, and the plain calls make the same chunks as it does at level 3.
    """
    step = min(len(values), CHUNK_LENS["1 MB"] // values.itemsize)
    starts = range(0, len(values), step)
    restored = np.ones_like(values)
    with h5py.File("unsaved", "w", driver="core", backing_store=False, rdcc_nbytes=0) as file:
        arguments = settings or huffpack.hdf5.Huff(3)
        stored = file.create_dataset("values", values.shape, values.dtype, chunks=(step,), **arguments).id
        write = functools.partial(stored.write, h5py.h5s.ALL, h5py.h5s.ALL)
        read = functools.partial(stored.read, h5py.h5s.ALL, h5py.h5s.ALL)

        def write_plainly(array: NDArray[Any]) -> None:
            for at in starts:
                stored.write_direct_chunk((at,), huffpack.compress(array[at : at + step]))

        def read_plainly(array: NDArray[Any]) -> None:
            for at in starts:
                # HDF5 too copies the output of any filter into place.
                chunk = huffpack.decompress(stored.read_direct_chunk((at,))[1])
                array[at : at + step] = np.frombuffer(chunk, array.dtype)

        steps = [
            (write if settings else write_plainly, values),
            (read if settings else read_plainly, restored),
        ]
        # The first pass pays for fresh working memory, which a large dataset would not notice.
        times = [min(seconds(call, [array]) for _ in range(2)) for call, array in steps]
        if restored.tobytes() != values.tobytes():
            raise SystemExit(f"{settings} did not give back its input")
        return stored.get_storage_size(), *times


def print_hdf5(arrays: Sequence[NDArray[Any]], rounds: int) -> None:
    print("\nThrough h5py, in chunks of 1 MB\n\n| | Size, % | MB/s to write / read |\n|---|---|---|")
    entrants = {**HDF5_FILTERS, "Level 3 by the plain calls, with no filter": None}
    costs = []
    for values in arrays:
        # HDF5 would pad a last chunk that is short.
        whole = np.concatenate(chunks_of(values, CHUNK_LENS["1 MB"])[: max(1, values.nbytes >> 20)])
        turns = [[time_hdf5(whole, settings) for settings in entrants.values()] for _ in range(rounds)]
        costs.append(np.min(turns, axis=0) / whole.nbytes)
    for name, (size, there, back) in zip(entrants, np.exp(np.log(costs).mean(axis=0)), strict=True):
        print(f"| {name} | {100 * size:.1f} | {1e-6 / there:,.0f} / {1e-6 / back:,.0f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("arrays", nargs="+", type=load, metavar="FILE[:DTYPE]")
    parser.add_argument("--rounds", type=int, default=3, help="how often to time each codec")
    arguments = parser.parse_args()
    numcodecs.blosc.use_threads = False
    print_codecs(arguments.arrays, arguments.rounds)
    print_hdf5(arguments.arrays, 3 * arguments.rounds)
    # These look for small differences, in calls that are quick.
    print_binding(arguments.arrays, 10 * arguments.rounds)
    print_threads(arguments.arrays, 3 * arguments.rounds)


if __name__ == "__main__":
    main()
