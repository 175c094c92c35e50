"""Helpers that the tests share."""

import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from grammar_ls.grammar.cfg import Cfg
from grammar_ls.ide.config.settings import Config, read_table
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import Span, apply_edits

ROOT = Path(__file__).parent.parent
TEXTBOOK = json.loads((ROOT / "tests/data/textbook.json").read_text(encoding="utf-8"))
COMMAND = [sys.executable, "-m", "grammar_ls"]


def snapshot_of(text, **settings):
    layer, errors = read_table(settings)
    assert not errors
    return Snapshot.of(text, Config(flags=layer))


def at_cursor(fixture, **settings):
    """A snapshot and a span: `$0` in the text is the cursor, and any `$1` ends a selection."""
    start = fixture.index("$0")
    text = fixture.replace("$0", "")
    end = text.index("$1") if "$1" in text else start
    return snapshot_of(text.replace("$1", ""), **settings), Span(start, end)


def applied(snapshot, edits):
    """The new text, after edits by file id that reach no other file."""
    assert list(edits) == [snapshot.file]
    return apply_edits(snapshot.text, edits[snapshot.file])


def plain_rules(cfg: Cfg):
    """The rules as `tests.reference` takes them, start first. Terminals are in double quotes."""

    def name(symbol):
        if symbol < 0:
            return f'"{cfg.terminal(symbol).name}"'
        return f"{cfg.names[symbol]}#{symbol}" if cfg.is_helper(symbol) else cfg.names[symbol]

    heads = dict.fromkeys([*cfg.starts, *cfg.nonterminals])
    return {name(n): [[name(s) for s in body] for body in cfg.alternatives[n]] for n in heads}


def run(*arguments, stdin=None, cwd=None):
    """Run the real command."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        input=stdin or "",
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        timeout=120,
    )


def verdicts(grammar, *inputs, **settings):
    """Whether each input is accepted."""
    parsers = Parsers(snapshot_of(grammar, **settings))
    return [parsers.parse(text).accepted for text in inputs]


def corpus():
    """Parameters (path, row of index.tsv) for each file in the folder GRAMMAR_LS_CORPUS names."""
    folder = os.environ.get("GRAMMAR_LS_CORPUS")
    if not folder:
        skip = pytest.mark.skip(reason="GRAMMAR_LS_CORPUS is not set")
        return [pytest.param(None, None, marks=skip, id="corpus")]
    with Path(folder, "index.tsv").open(encoding="utf-8") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    return [pytest.param(Path(folder, row["file"]), row, id=row["file"]) for row in rows]


def mostly_slow(values, quick):
    """Parameters, of which only the first few run without `-m slow`."""
    slow = pytest.mark.slow
    return [pytest.param(value, marks=[slow] * (at >= quick)) for at, value in enumerate(values)]
