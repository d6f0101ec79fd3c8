"""Seeded data, and a way to run a script in an interpreter of its own."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np

MIB = 1 << 20
TESTS = Path(__file__).parent
REPOSITORY = TESTS.parents[1]

# What the golden stores and files hold. Never change it or them: every later release must read them.
GOLDEN = (np.arange(50 * 60).reshape(50, 60) ** 2 % 1009 / 8).astype("<f4")


def walk(size, seed=0):
    """A random walk of about `size` bytes, as measurements are."""
    return np.random.default_rng(seed).integers(-40, 41, size // 4, dtype="i4").cumsum(dtype="i4")


def prose(size):
    """Words in random order, which keep the higher levels searching."""
    random = np.random.default_rng(1)
    words = [bytes(random.integers(97, 103, random.integers(2, 8), dtype="u1")) for _ in range(3000)]
    return b" ".join(words[index] for index in random.integers(0, len(words), size // 4))[:size]


def table(size):
    """A CSV file, which is cut into columns from level 3."""
    numbers = np.random.default_rng(2).integers(0, 9000, size // 20 + 1).tolist()
    cities = [b"Oslo", b"Lima", b'"Rome, GA"']
    rows = [(row, cities[n % 3], n, n % 97, 1 + n % 31) for row, n in enumerate(numbers)]
    return b"".join(b"%d,%s,%d.%02d,2026-03-%02d\n" % row for row in rows)[:size]


def log(size):
    """Lines of a few shapes, with numbers among their words."""
    numbers = np.random.default_rng(3).integers(0, 60_000, size // 30 + 1).tolist()
    events = [b"INFO served /items/%d in time", b"WARN retry %d of the upload", b"INFO closed port %d"]
    lines = [(1_700_000 + line, n % 1000, events[n % 3] % n) for line, n in enumerate(numbers)]
    return b"".join(b"[%d.%03d] %s\n" % line for line in lines)[:size]


def sparse_table(size):
    """A CSV file of mostly empty cells. Working memory grows with the cells, so this takes the most."""
    numbers = np.random.default_rng(4).integers(0, 1000, size // 25 + 1).tolist()
    return b"".join(b"%d%s%d%s\n" % (row, b"," * 15, n, b"," * 10) for row, n in enumerate(numbers))[:size]


def mixture(size):
    """Words, integers and decimals, which each take other working memory."""
    return (prose(size // 4) + walk(size // 4).tobytes() + (walk(size) / 100).tobytes())[:size]


def damaged(frame):
    return frame[: len(frame) // 2] + bytes([frame[len(frame) // 2] ^ 4]) + frame[len(frame) // 2 + 1 :]


def run_alone(script, *arguments, **environment):
    """Returns what `script` prints, and fails if it does. It can import from this folder."""
    command = [sys.executable, "-c", textwrap.dedent(script), *map(str, arguments)]
    environment = {**os.environ, "PYTHONPATH": str(TESTS), **environment}
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, env=environment)
    assert result.returncode == 0, result.stderr
    return result.stdout
