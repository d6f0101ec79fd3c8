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


def walk(size, seed=0):
    """A random walk of about `size` bytes, as measurements are."""
    return np.random.default_rng(seed).integers(-40, 41, size // 4, dtype="i4").cumsum(dtype="i4")


def prose(size):
    """Words in random order, which keep the higher levels searching."""
    random = np.random.default_rng(1)
    words = [bytes(random.integers(97, 103, random.integers(2, 8), dtype="u1")) for _ in range(3000)]
    return b" ".join(words[index] for index in random.integers(0, len(words), size // 4))[:size]


def damaged(frame):
    return frame[: len(frame) // 2] + bytes([frame[len(frame) // 2] ^ 4]) + frame[len(frame) // 2 + 1 :]


def run_alone(script, *arguments, **environment):
    """Returns what `script` prints, and fails if it does. It can import from this folder."""
    command = [sys.executable, "-c", textwrap.dedent(script), *map(str, arguments)]
    environment = {**os.environ, "PYTHONPATH": str(TESTS), **environment}
    result = subprocess.run(command, capture_output=True, text=True, timeout=300, env=environment)
    assert result.returncode == 0, result.stderr
    return result.stdout
