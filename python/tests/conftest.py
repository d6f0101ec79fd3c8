import json
import os
import subprocess

import pytest

from samples import REPOSITORY


def build_command():
    build = ["cargo", "build", "--locked", "--profile", "test", "--bin", "huff", "--message-format", "json"]
    messages = subprocess.run(build, cwd=REPOSITORY, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    [path] = filter(None, (json.loads(message).get("executable") for message in messages))
    return path


@pytest.fixture(scope="session")
def huff():
    """Runs the command as a filter. HUFF_COMMAND may name a build of this checkout, to save a second."""
    path = os.environ.get("HUFF_COMMAND") or build_command()

    def run(*options, input):
        return subprocess.run([path, *options], input=input, stdout=subprocess.PIPE, check=True).stdout

    return run
