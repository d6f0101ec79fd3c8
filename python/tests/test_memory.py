"""How much memory the calls take and keep, and what they do with too little."""

import re
import resource
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from samples import MIB, run_alone

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")

PRELUDE = """
        import io, sys, threading
        import numpy as np
        import huffpack
        from huffpack import compress, decompress
        from samples import MIB, damaged, prose, walk
        from test_memory import headroom, status
"""


def status(field):
    """A figure of this process's memory, in bytes."""
    return int(re.search(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) << 10


@contextmanager
def headroom(size):
    """Lets this process map only so much more."""
    limits = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (status("VmSize") + size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, limits)


def test_neither_input_nor_output_is_in_memory_twice():
    script = """
        data = np.random.default_rng(0).integers(0, 1 << 63, 64 * MIB)
        start = status("VmHWM")
        frame = compress(data, threads=2)
        print(status("VmHWM") - start - len(frame))
        decompress(frame, out=data, threads=2)
        print(status("VmHWM") - start - len(frame))
        content = decompress(frame, threads=2)
        print(status("VmHWM") - start - len(frame) - len(content))
    """
    assert max(map(int, run_alone(PRELUDE + script).split())) < 200 * MIB


def test_a_result_too_large_for_memory_is_a_memory_error():
    script = """
        bomb, noise = compress(bytes(16 * MIB)) * 1000, np.random.default_rng(0).bytes(1000 * MIB)
        file = huffpack.open(io.BytesIO(bomb))
        for call in (lambda: decompress(bomb), lambda: compress(noise, 1), file.read):
            with headroom(700 * MIB):
                try:
                    call()
                except MemoryError:
                    print("refused")
                assert decompress(compress(b"still well")) == b"still well"
    """
    assert run_alone(PRELUDE + script).split() == ["refused"] * 3


CALLS = {
    "compress": "compress(data, level, threads=4)",
    "decompress": "decompress(frame, threads=4)",
    "write": "with huffpack.open(io.BytesIO(), 'w', level, threads=4) as file: file.write(data)",
    "read": "huffpack.open(io.BytesIO(frame), threads=4).read()",
}


@pytest.mark.parametrize(
    ("call", "sample", "size", "level"),
    [
        *((call, "mixture", size, 3) for call in CALLS for size in (MIB, 40 * MIB)),
        *(("compress", "mixture", size, 9) for size in (100, 60_000, 600_000, 4 * MIB, 17 * MIB)),
        *((call, "mixture", size, 3) for call in ("compress", "decompress") for size in (100, 60_000)),
        ("compress", "mixture", 40 * MIB, 1),
        ("write", "mixture", 40 * MIB, 4),
        # Here a context's buffers are first rounded up to huge pages, so it takes most for each byte.
        *(("compress", "table", size, level) for size in (64 << 10, 128 << 10) for level in (3, 9)),
        # This is the shortest text that is cut into columns.
        *((call, "log", 16 << 10, 3) for call in CALLS),
        *((call, "sparse_table", size, 3) for call in CALLS for size in (2 * MIB, 9 * MIB)),
        ("compress", "log", 2 * MIB, 9),
    ],
)
def test_under_any_limit_a_call_succeeds_or_raises_memory_error(call, sample, size, level):
    # The limit rises slowly, so the first call that is let through has barely the room that it asked for.
    script = f"""
        import samples
        data, level = samples.{sample}({size}), {level}
        if {call in ("decompress", "read")}:
            frame = compress(data, 4)
        room = MIB
        for refusals in range(1000):
            try:
                with headroom(room):
                    {CALLS[call]}
            except MemoryError as error:
                # A call that was let through may work for seconds before it finds no room for its output.
                room += 2 * MIB if "there is no room for" in str(error) else 100 * MIB
                continue
            print(refusals)
            break
    """
    assert int(run_alone(PRELUDE + script)) > 0


@pytest.mark.parametrize(
    "call",
    [
        "compress(frame)",
        "decompress(frame)",
        "huffpack.decompressed_len(frame)",
        "huffpack.open(source)",
        "huffpack.open(sink, 'w')",
        "reader.read(1)",
        "reader.seek(0, 2)",
        "writer.write(frame)",
        "writer.flush()",
    ],
)
def test_a_call_that_finds_the_heap_full_to_the_last_byte_does_not_abort(call):
    script = f"""
        import contextlib, ctypes
        malloc = ctypes.CDLL(None).malloc
        malloc.restype = ctypes.c_void_p
        frame = compress(b"content")
        source, sink = io.BytesIO(frame), io.BytesIO()
        reader, writer = huffpack.open(io.BytesIO(frame)), huffpack.open(io.BytesIO(), "w")
        with headroom(0):
            # The later rounds take whatever the first call released in order to finish.
            for _ in range(3):
                for size in range(1024, 0, -8):
                    while malloc(size):
                        pass
                with contextlib.suppress(MemoryError):
                    {call}
        print(decompress(frame).decode())
    """
    assert run_alone(PRELUDE + script) == "content\n"


def test_memory_that_another_thread_takes_during_a_call_does_not_abort_it():
    script = """
        import mmap, time
        text, hoard = prose(3 * MIB), []
        def take_all():
            # The call has its reserve by now, and has yet to set up its slowest parser.
            while status("VmSize") < before + 100 * MIB:
                time.sleep(0.001)
            for size in (64 * MIB, MIB):
                try:
                    while True:
                        hoard.append(mmap.mmap(-1, size))
                except OSError:
                    pass
        go = threading.Event()
        thief = threading.Thread(target=lambda: (go.wait(), take_all()))
        thief.start()
        before = status("VmSize")
        with headroom(1000 * MIB):
            go.set()
            try:
                frame = compress(text, 9)
            except MemoryError:
                frame = None
        thief.join()
        assert hoard and (frame is None or decompress(frame) == text)
    """
    run_alone(PRELUDE + script)


def test_nothing_leaks():
    script = """
        import contextlib, os
        inputs = [walk(size) for size in (40_000, 5 * MIB)]
        frames = [compress(data) for data in inputs]
        def use(data, frame):
            decompress(compress(data), out=data)
            decompress(frame)
            with huffpack.open(os.devnull, "w") as file:
                file.write(data)
            huffpack.open(io.BytesIO(frame)).read(9)
            for fail in (lambda: decompress(damaged(frame)), lambda: decompress(frame, out=data[1:])):
                with contextlib.suppress(huffpack.HuffError, ValueError):
                    fail()
        def measure():
            for data, frame, times in zip(inputs, frames, (1000, 20)):
                for _ in range(times):
                    use(data, frame)
            counts = [sys.getrefcount(thing) for thing in inputs + frames]
            counts += [len(os.listdir(f"/proc/self/{kind}")) for kind in ("fd", "task")]
            return status("VmRSS"), counts
        (before, counts), (after, later_counts) = measure(), measure()
        assert later_counts == counts
        print(after - before)
    """
    # A fixed threshold has the C library give back large blocks, so that what stays is in use.
    assert int(run_alone(PRELUDE + script, MALLOC_MMAP_THRESHOLD_="131072")) < 4 * MIB


def test_a_crowd_of_threads_leaves_little_behind():
    script = """
        import os
        from concurrent.futures import ThreadPoolExecutor
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        chunk, together = np.frombuffer(prose(MIB), "u1"), threading.Barrier(64)
        before = status("VmRSS")
        with ThreadPoolExecutor(64) as pool:
            list(pool.map(lambda _: (together.wait(), len(compress(chunk, 5))), range(64)))
        print(status("VmRSS") - before)
    """
    assert int(run_alone(PRELUDE + script, MALLOC_MMAP_THRESHOLD_="131072")) < 100 * MIB
