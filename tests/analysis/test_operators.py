"""An operator's left level is that of the tokens which can start it."""

import random

import pytest

from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.parsing import Parsers
from tests.reports.support import parser_of
from tests.support import snapshot_of
from tests.tools import bison, tool_for

APPLICATION = "%left K CALL\n%%\ne : K | e e %prec CALL ;\n"
FORMS = [
    "e e %prec CALL",
    "e '+' e",
    "e '-' e",
    "'-' e %prec NEG",
    "'(' e ')'",
    "e op e %prec '*'",
    "e index",
    "e maybe '^' e",
]
RULES = {"op": "'*' | '/'", "index": "'[' e ']'", "maybe": "%empty | '?'"}
TOKENS = ["'k'", "'('", "'+'", "'-'", "'*'", "'/'", "'['", "'^'", "'?'", "CALL", "NEG"]


def spans_of(node, start=0):
    """Those of all nodes and tokens, as Bison's are given."""
    found, end = set(), start
    for child in getattr(node, "children", ()):
        found |= spans_of(child, end)
        end = max(stop for _, stop in found)
    return found | {(start, max(end, start + 1))}


def is_ambiguous(text):
    return "ambiguous" in {found.code.name for found in full_diagnostics(snapshot_of(text))}


def test_application_groups_to_the_left():
    assert not is_ambiguous(APPLICATION)
    result = Parsers(snapshot_of(APPLICATION)).parse("K K K")
    expected = {(0, 1), (1, 2), (2, 3), (0, 2), (0, 3)}
    assert (spans_of(result.tree), result.ambiguous) == (expected, False)
    assert spans_of(parser_of(APPLICATION).parse("K K K")) == expected


@pytest.mark.parametrize(
    "text",
    [
        "%left CALL\n%%\ne : K | e e %prec CALL ;",
        "%left K\n%%\ne : K | e e ;",
        "%precedence K CALL\n%%\ne : K | e e %prec CALL ;",
        "%left K '-' CALL\n%%\ne : K | e e %prec CALL | e '-' e | '-' e ;",
        "%precedence '!' '-'\n%%\ne : K | '-' e | e '!' ;",
    ],
)
def test_what_the_declarations_leave_open(text):
    assert is_ambiguous(text)


def random_grammar(rng):
    lines = [""] * rng.randint(1, 4)
    for token in TOKENS:
        lines[rng.randrange(len(lines))] += f" {token}"
    kinds = ["left", "left", "right", "nonassoc", "precedence"]
    levels = "".join(f"%{rng.choice(kinds)}{line}\n" for line in lines if line)
    forms = rng.sample(FORMS, rng.randint(1, 3))
    bodies = " | ".join(["'k'", *forms])
    rules = "".join(f"{name} : {body} ;\n" for name, body in RULES.items() if name in bodies)
    return f"{levels}%%\ne : {bodies} ;\n{rules}", forms


def random_input(rng, forms, depth):
    words = rng.choice(forms).partition("%")[0].split() if depth else ["'k'"]

    def text_of(word):
        if word in ("e", "index"):
            inner = random_input(rng, forms, rng.randrange(depth))
            return inner if word == "e" else f"[{inner}]"
        return {"op": rng.choice("*/"), "maybe": "?"}.get(word, word.strip("'"))

    return "".join(map(text_of, words))


@pytest.mark.parametrize("seed", range(5))
def test_bison_groups_alike(seed, tmp_path):
    tool_for(".y")
    rng, path, compared = random.Random(seed), tmp_path / "g.y", 0
    while compared < 5:
        text, forms = random_grammar(rng)
        snapshot = snapshot_of(text)
        if not snapshot.decisions.by_precedence:
            continue
        compared += 1
        path.write_text(text)
        assert not bison.conflicts(path), text
        inputs = [random_input(rng, forms, 3) for _ in range(12)]
        parsers, generated = Parsers(snapshot), parser_of(text)
        for source, expected in zip(inputs, bison.spans(path, inputs), strict=True):
            result = parsers.parse(source)
            assert (result.tree and spans_of(result.tree)) == expected, (text, source)
            if expected:
                assert spans_of(generated.parse(source)) == expected, (text, source)
            else:
                with pytest.raises(generated.ParseError):
                    generated.parse(source)
