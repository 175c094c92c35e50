"""What must hold of the exact formats on any text, and on other people's files."""

import csv
import os
import random
import re
import runpy
from contextlib import suppress
from pathlib import Path

import pytest

from grammar_ls.cli.common import load
from grammar_ls.codegen.generate import generate
from grammar_ls.ide.assists.code_actions import code_actions
from grammar_ls.ide.formatting.formatter import format_edits
from grammar_ls.ide.hover import hover
from grammar_ls.ide.parsing import Parsers
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import Span, apply_edits
from tests.formats.grammars import GRAMMARS
from tests.ide.editing.test_any_text import check_cursor, check_whole_file
from tests.support import applied, plain_rules, snapshot_of

ROUNDS = int(os.environ.get("GRAMMAR_LS_ROUNDS", "1"))


def edited_at_random(rng, text, original):
    pieces = re.findall(r"\w+|\s+|.", original, re.DOTALL)
    at, piece = rng.randrange(len(text) + 1), rng.choice([*pieces, "", "", "/*", "mode M;"])
    return text[:at] + piece + text[at + rng.choice([0, 0, 1, 1, 4, 30]) :]


def outcome(snapshot):
    return (
        [(block.chunk, block.rules, block.problems) for block in snapshot.tree.blocks],
        [(d.span, d.code.name, d.message) for d in snapshot.diagnostics],
        {re.sub(r"#\d+", "#", str(row)) for row in plain_rules(snapshot.grammar.cfg).items()},
    )


def versions(family, count):
    rng, original = random.Random(family), GRAMMARS[family]
    snapshot = snapshot_of(original, family=family)
    for number in range(count * ROUNDS):
        text = edited_at_random(rng, snapshot.text, original) if number % 5 else original
        snapshot = snapshot.edited(text)
        yield rng, snapshot


@pytest.mark.parametrize("family", GRAMMARS)
def test_an_edit_gives_what_a_fresh_reading_does(family):
    for _, snapshot in versions(family, 80):
        assert "".join(block.text for block in snapshot.tree.blocks) == snapshot.text
        assert outcome(snapshot) == outcome(snapshot_of(snapshot.text, family=family))


@pytest.mark.parametrize("family", GRAMMARS)
def test_every_feature_works_on_damaged_text(family):
    for rng, snapshot in versions(family, 25):
        check_whole_file(snapshot)
        formatted = apply_edits(snapshot.text, format_edits(snapshot.tree).edits)
        assert (
            outcome(snapshot.edited(formatted))[2] == outcome(snapshot)[2] or snapshot.broken_rules
        )
        with suppress(Refusal):
            assert Parsers(snapshot).parse("x = 1;").accepted is not None
        for offset in rng.choices(range(len(snapshot.text) + 1), k=8):
            check_cursor(snapshot, offset)
            assert (found := hover(snapshot, offset)) is None or found.paragraphs
            for action in code_actions(snapshot, Span(offset, offset)):
                if action.assist and action.edits:
                    after = snapshot.edited(applied(snapshot, action.edits))
                    assert after.broken_rules <= snapshot.broken_rules


@pytest.mark.parametrize(
    ("family", "text"),
    [
        (
            "antlr",
            "s : 'go' W* EOF ; W : [a-z]+ ; N : '(' (N | .)*? ')' -> skip ; S : ' ' -> skip ;",
        ),
        ("lark", 'start: "go" W*\nW: /[a-z]+/\n%ignore /[( )]/'),
        (
            "coco",
            "COMPILER S CHARACTERS l = 'a'..'z'. TOKENS w = l {l}. COMMENTS FROM '(' TO ')' NESTED "
            'PRODUCTIONS S = "go" {w}. END S.',
        ),
    ],
)
def test_a_generated_parser_has_the_lexer(tmp_path, family, text):
    (tmp_path / "made.py").write_text(generate(snapshot_of(text, family=family), "g"), "utf-8")
    module = runpy.run_path(str(tmp_path / "made.py"))
    assert module["parse"]("go (()) far away")
    with pytest.raises(module["ParseError"]):
        module["parse"]("go 1")


def samples():
    folder = os.environ.get("GRAMMAR_LS_SAMPLES")
    if not folder:
        return [pytest.param(None, None, marks=pytest.mark.skip("GRAMMAR_LS_SAMPLES is not set"))]
    with Path(folder, "index.tsv").open(encoding="utf-8") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    exact = (row for row in rows if row["format"] in ("antlr4", "lark", "cocor"))
    return [pytest.param(Path(folder, row["file"]), row, id=row["file"]) for row in exact]


@pytest.mark.parametrize(("path", "row"), samples())
def test_samples(path, row):
    snapshot = load(str(path), {}).snapshot
    grammar = snapshot.grammar
    assert not [d for d in snapshot.diagnostics if d.severity in ("error", "warning")]
    own = [grammar.is_lexical(r) for r in grammar.rules_in_order if not grammar.is_supporting(r)]
    assert (own.count(False), own.count(True)) == (
        int(row["rules"]),
        int(row["token_rules"]),
    )
    assert grammar.cfg.starts == (grammar.rules[row["start"]],)
    parsers = Parsers(snapshot)
    for sample in [*path.parent.glob("accept/*"), *path.parent.glob("reject/*")]:
        verdict = parsers.parse(sample.read_bytes().decode()).accepted
        assert verdict == (sample.parent.name == "accept"), sample
