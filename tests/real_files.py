"""Other people's grammars, from the folders that GRAMMAR_LS_CORPUS and GRAMMAR_LS_SAMPLES name."""

import csv
import os
from pathlib import Path

import pytest

from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.files import read_file

SUFFIXES = {".bnf", ".ebnf", ".abnf", ".gbnf", ".g4", ".lark", ".atg", ".md", ".y"}


def real_paths(max_bytes=None):
    """The grammars of every format that is read. There are none without the folders."""
    paths = []
    for variable, place in [("CORPUS", "."), ("SAMPLES", "."), ("SAMPLES", "large")]:
        if folder := os.environ.get(f"GRAMMAR_LS_{variable}"):
            with Path(folder, place, "index.tsv").open(encoding="utf-8") as index:
                rows = csv.DictReader(index, delimiter="\t")
                paths += (Path(folder, place, row["file"]) for row in rows)
    return [
        path
        for path in paths
        if path.suffix in SUFFIXES and (max_bytes is None or path.stat().st_size <= max_bytes)
    ]


def real_files(max_bytes=None):
    """Those as parameters. The smallest of each suffix is quick, and the others are slow."""
    seen, parameters = set(), []
    for path in sorted(real_paths(max_bytes), key=lambda path: (path.stat().st_size, path)):
        marks = [pytest.mark.slow] * (path.suffix in seen)
        parameters.append(pytest.param(path, marks=marks, id=f"{path.parent.name}/{path.name}"))
        seen.add(path.suffix)
    skip = pytest.mark.skip(reason="GRAMMAR_LS_CORPUS and GRAMMAR_LS_SAMPLES are not set")
    return parameters or [pytest.param(None, marks=skip, id="real files")]


def snapshot_at(path, text=None):
    """The file as the command reads it, or another text in its place."""
    return Snapshot.of(read_file(path).text if text is None else text, Config(path=path))
