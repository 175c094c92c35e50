"""On real files, a rewrite loses nothing, regroups nothing, and the format's tool takes it."""

import os
import random
import shutil
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.derivations.sentences import shortest_sentences
from grammar_ls.analysis.derivations.trees import walk
from grammar_ls.ide.parsing import Parsers
from grammar_ls.refusal import Refusal
from grammar_ls.reports.sentence_text import SentenceWriter
from tests.real_files import real_files, snapshot_at
from tests.refactor.support import comments, rewrites, syntax_errors
from tests.support import mostly_slow
from tests.tools import TOOLS

PLACES = int(os.environ.get("GRAMMAR_LS_PLACES", "4"))  # Diagnostics, and cursors, in each file.
MAX_BYTES = int(os.environ.get("GRAMMAR_LS_MAX_BYTES", "12000"))
MAX_PAIRS = 12  # Of operators, in one file.
BISON_EXAMPLES = sorted(Path("/usr/share/doc/bison/examples").rglob("*.y"))


def starts(snapshot):
    return [snapshot.grammar.cfg.names[start] for start in snapshot.grammar.cfg.starts]


def shortest(snapshot, symbols):
    """None if a symbol derives nothing."""
    words = []
    for symbol in symbols:
        if symbol < 0:
            words.append(snapshot.grammar.cfg.terminal(symbol).name)
            continue
        found = shortest_sentences(snapshot.sets, 1, symbol, Budget(100_000)).sentences
        if not found:
            return None
        words += found[0]
    return tuple(words)


def operator_pairs(snapshot, rng):
    """A rule, a text like `a + a * a`, and how many tokens lie on each side of the middle `a`."""
    grammar, candidates = snapshot.grammar, []
    for rule in grammar.parser_rules:
        bodies = grammar.cfg.alternatives[rule]
        infix = [
            b
            for b in bodies
            if len(b) > 2
            and not snapshot.sets.first_of(b[1:-1])[1]
            and rule in (b[0], b[-1])
            and min(b[0], b[-1]) >= 0
        ]
        candidates += ((rule, *pair) for pair in product(infix, repeat=2))
    for rule, one, other in rng.sample(candidates, min(MAX_PAIRS, len(candidates))):
        parts = [shortest(snapshot, p) for p in (one[:-1], [rule], other[1:])]
        text = all(parts) and SentenceWriter(Parsers(snapshot, starts=[rule]), None).text_of(
            sum(parts, ())
        )
        if text:
            yield grammar.name_of(rule), text, len(parts[0]), len(parts[2])


def groupings(snapshot, name, text, before, after):
    """Of "left" and "right", those that a node of the only tree stands for."""
    parse = Parsers(snapshot, starts=[snapshot.grammar.rules[name]]).parse(text)
    if not parse.accepted or parse.ambiguous:
        return set() if parse.accepted else None
    spans, opened, position = set(), [], 0
    for node in walk(parse.tree):
        if node is None:
            spans.add((opened.pop(), position))
        elif node.symbol < 0:
            position += 1
        else:
            opened.append(position)
    sides = {"left": (0, position - after), "right": (before, position)}
    return {side for side, span in sides.items() if span in spans}


def check_rewrites(path, folder):
    snapshot, rng = snapshot_at(path), random.Random(0)
    pairs = {}
    with suppress(Refusal):  # Some grammars have no lexer that can be run.
        pairs = {pair: groupings(snapshot, *pair) for pair in operator_pairs(snapshot, rng)}
    tool, copy = TOOLS.get(path.suffix), folder / path.name
    for neighbour in path.parent.glob(f"*{path.suffix}") if tool else ():
        shutil.copyfile(neighbour, folder / neighbour.name)
    loads = tool and tool.is_installed() and not tool.errors(copy)

    for text, title in rewrites(snapshot, PLACES, rng).items():
        after = snapshot.edited(text)
        assert syntax_errors(after) <= syntax_errors(snapshot), title
        assert comments(snapshot) <= comments(after), title
        assert starts(after) == starts(snapshot), title
        assert len(text) < 3 * len(snapshot.text) + 200, title
        is_new_rule = title.startswith(("Create rule", "Write out"))  # It changes the language.
        for pair, old in () if is_new_rule else pairs.items():
            if old and pair[0] in after.grammar.rules:
                new = groupings(after, *pair)
                assert new is not None and new <= old, (title, pair)
        if loads:
            copy.write_text(text, encoding="utf-8", newline="")
            assert not tool.errors(copy), title


@pytest.mark.parametrize("path", real_files(MAX_BYTES))
def test_corpus_and_samples(path, tmp_path):
    check_rewrites(path, tmp_path)


@pytest.mark.parametrize("path", mostly_slow(BISON_EXAMPLES, quick=1), ids=lambda p: p.parent.name)
def test_bisons_examples(path, tmp_path):
    check_rewrites(path, tmp_path)
