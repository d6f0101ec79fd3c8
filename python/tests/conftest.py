import json
import subprocess

import pytest

from samples import REPOSITORY


@pytest.fixture(scope="session")
def huff():
    """Runs the command as a filter. It is the build that `cargo test` uses."""
    build = ["cargo", "build", "--locked", "--profile", "test", "--bin", "huff", "--message-format", "json"]
    messages = subprocess.run(build, cwd=REPOSITORY, stdout=subprocess.PIPE, check=True).stdout.splitlines()
    [path] = filter(None, (json.loads(message).get("executable") for message in messages))

    def run(*options, input):
        return subprocess.run([path, *options], input=input, stdout=subprocess.PIPE, check=True).stdout

    return run
