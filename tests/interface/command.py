"""The `grammar-ls` command of a source tree."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[2]
SOURCE = Path(os.environ.get("GRAMMAR_LS_SOURCE") or ROOT).resolve()
RELEASED = ROOT / "tests/data/released"


class Result(NamedTuple):
    status: int
    stdout: str
    stderr: str

    def json(self):
        assert self.stdout, self.stderr
        return json.loads(self.stdout)


def start_python(source, *arguments):
    """With -P, the package comes from `source` and never from the current folder."""
    assert (source / "grammar_ls").is_dir(), f"{source} is not a source tree"
    return subprocess.Popen(
        [sys.executable, "-P", *arguments],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": str(source)},
    )


@contextmanager
def command_of(source):
    """Yields a function that runs the command."""
    with start_python(source, Path(__file__).with_name("worker.py")) as worker:

        def run(*arguments, stdin="", cwd="."):
            request = [list(map(str, arguments)), stdin, str(Path(cwd).resolve())]
            worker.stdin.write(json.dumps(request).encode() + b"\n")
            worker.stdin.flush()
            result = Result(*json.loads(worker.stdout.readline()))
            assert result.status is not None, f"{arguments} crashed:\n{result.stderr}"
            return result

        try:
            yield run
        finally:
            worker.kill()


@contextmanager
def source_at(revision):
    """Yields a source tree of a git revision."""
    archive = subprocess.check_output(["git", "archive", revision, "grammar_ls"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield Path(folder)


@contextmanager
def command_at(revision):
    with source_at(revision) as source, command_of(source) as run:
        yield run
