"""Threads, `fork` and Ctrl-C."""

import io
import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest

import huffpack
from huffpack import HuffError, compress, decompress
from samples import MIB, log, prose, run_alone, table, walk


@contextmanager
def meanwhile(action):
    """Repeats `action` on another thread."""
    done = threading.Event()

    def repeat():
        while not done.is_set():
            action()

    with ThreadPoolExecutor(1) as pool:
        repeating = pool.submit(repeat)
        try:
            yield
        finally:
            done.set()
        repeating.result()


@pytest.mark.parametrize(
    "call", ["compress(chunk)", "compress(large)", "decompress(small)", "decompress(frame)"]
)
def test_the_gil_is_released(call):
    # With this interval no thread is made to give up the GIL, so the other one runs only if the call lets it.
    script = f"""
        import sys, threading
        from huffpack import compress, decompress
        from samples import MIB, walk
        chunk, large = walk(4 * MIB), walk(40 * MIB)
        small, frame = compress(chunk), compress(large)
        sys.setswitchinterval(1000)
        go, ran = threading.Event(), threading.Event()
        threading.Thread(target=lambda: (go.wait(), ran.set())).start()
        go.set()
        for _ in range(50):
            if not ran.is_set():
                {call}
        print(ran.is_set())
    """
    assert run_alone(script) == "True\n"


def test_many_threads_get_the_same_results_as_one():
    jobs = [(walk(size, seed=size), level) for size in (100, 300_000, 5 * MIB) for level in (1, 3, 4)]
    expected = [compress(*job) for job in jobs]

    def round_trip(number):
        data, level = jobs[number % len(jobs)]
        frame = compress(data, level)
        return frame == expected[number % len(jobs)] and decompress(frame) == data.tobytes()

    with ThreadPoolExecutor(32) as pool:
        assert all(pool.map(round_trip, range(100)))


@pytest.mark.parametrize(("size", "level"), [(MIB, 1), (MIB, 3), (200_000, 5), (6 * MIB, 3)])
def test_a_frame_decodes_even_if_its_input_was_changing(size, level):
    data = walk(size)
    with meanwhile(lambda: np.add(data, 1, out=data)):
        frames = {compress(data, level) for _ in range(30)}
    assert len(frames) > 1
    assert all(len(decompress(frame)) == size for frame in frames)


def write_file(data, level):
    stream = io.BytesIO()
    with huffpack.open(stream, "w", level) as file:
        file.write(data)
    return stream.getvalue()


@pytest.mark.parametrize("pack", [compress, write_file])
@pytest.mark.parametrize(("size", "level"), [(20_000, 3), (MIB, 3), (100_000, 6), (5 * MIB, 3)])
def test_a_frame_decodes_even_if_its_lines_and_cells_were_moving(pack, size, level):
    texts = [np.frombuffer(text, "u1") for text in (table(size), table(size + 7)[7:], log(size))]
    data, turns = texts[0].copy(), itertools.cycle(texts)
    frames = set()
    with meanwhile(lambda: np.copyto(data, next(turns))):
        for calls in itertools.count():
            frames.add(pack(data, level))
            if calls >= 10 and len(frames) > 1:
                break
    for frame in frames:
        content = np.frombuffer(decompress(frame), "u1")
        assert np.any([content == text for text in texts], axis=0).all()


def test_a_changing_frame_gives_its_content_or_an_error():
    contents = [bytes(MIB), b"\1" * 1000]
    frames = [np.frombuffer(compress(content).ljust(5000, b"\0"), "u1") for content in contents]
    shared = frames[0].copy()
    seen = set()
    with meanwhile(lambda: [np.copyto(shared, frame) for frame in frames]):
        deadline = time.monotonic() + 1
        while time.monotonic() < deadline:
            try:
                seen.add(decompress(shared))
            except HuffError:
                continue
    assert seen <= set(contents)


def test_a_child_forked_amid_other_calls_can_make_its_own():
    script = """
        import os, signal
        from huffpack import compress, decompress
        from samples import MIB, walk
        from test_concurrency import meanwhile
        inputs = [walk(size).tobytes() for size in (1000, MIB, 5 * MIB)]
        def works():
            return all(decompress(compress(data, threads=2), threads=2) == data for data in inputs)
        with meanwhile(works), meanwhile(lambda: compress(b"brief")):
            for _ in range(30):
                if (child := os.fork()) == 0:
                    signal.alarm(60)
                    os._exit(0 if works() else 1)
                assert os.waitpid(child, 0)[1] == 0
    """
    run_alone(script)


SLOW_CALLS = {
    "a chunk at level 9": "compress(text[: 4 * MIB], 9)",
    "long blocks at level 9": "compress(text, 9)",
    "one thread at level 6": "compress(text, 6, threads=1)",
    "much at level 1": "compress(zeros, 1)",
    # A file gathers two blocks for each of several threads, so with two the work falls to the close.
    "a write at level 9": "with open(io.BytesIO(), 'w', 9, threads=1) as file: file.write(text)",
    "a close at level 9": "with open(io.BytesIO(), 'w', 9, threads=2) as file: file.write(text)",
    "text at level 9": "with open(io.BytesIO(), 'wt', 9) as file: file.write(text.decode())",
    "few bytes that hold many": "decompress(bomb, out=zeros, threads=2)",
    "a flood of frames": "decompressed_len(flood)",
    "a long read": "open(io.BytesIO(bomb)).read(len(zeros))",
    "a long seek": "open(io.BytesIO(flood)).seek(0, 2)",
}


@pytest.fixture(scope="module")
def text_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("slow") / "text"
    path.write_bytes(prose(4 * MIB) + prose(36 * MIB)[::-1])
    return path


@pytest.mark.parametrize("name", SLOW_CALLS)
def test_ctrl_c_is_answered_within_half_a_second(text_file, name):
    script = f"""
        import io, mmap, os, pathlib, signal, sys, threading, time
        from huffpack import compress, decompress, decompressed_len, open
        MIB = 1 << 20
        text = bytearray(pathlib.Path(sys.argv[1]).read_bytes())
        zeros = mmap.mmap(-1, 8192 * MIB, flags=mmap.MAP_PRIVATE)
        bomb, flood = compress(bytes(16 * MIB)) * 512, compress(b"a") * 20_000_000
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
        due = time.monotonic() + 0.2
        try:
            {SLOW_CALLS[name]}
        except KeyboardInterrupt:
            print(time.monotonic() - due)
        # Whatever work was left behind must have let go of the buffers.
        text.clear()
        zeros.close()
        assert decompress(compress(b"still well", 9)) == b"still well"
    """
    assert float(run_alone(script, text_file)) < 0.5


def test_a_signal_whose_handler_returns_does_not_disturb_the_work():
    script = """
        import signal
        from huffpack import compress, decompress
        from samples import MIB, prose
        text, calls = prose(5 * MIB), []
        signal.signal(signal.SIGALRM, lambda *_: calls.append(compress(b"from a handler")))
        signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
        frame = compress(text, 7)
        signal.setitimer(signal.ITIMER_REAL, 0)
        assert len(calls) > 2 and decompress(frame) == text
    """
    run_alone(script)


def test_the_interpreter_can_exit_during_calls():
    script = """
        import io, threading, time, huffpack
        from samples import MIB, walk
        data = walk(20 * MIB)
        frame = huffpack.compress(data)
        def repeat(call):
            while True:
                call()
        calls = [
            lambda: huffpack.compress(data, 9),
            lambda: huffpack.decompress(frame),
            lambda: huffpack.open(io.BytesIO(frame)).read(),
        ]
        for call in calls:
            threading.Thread(target=repeat, args=[call], daemon=True).start()
        time.sleep(0.3)
    """
    run_alone(script)
