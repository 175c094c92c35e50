"""After any series of edits, everything equals what a fresh start gives, and nothing crashes."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.hover import hover
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.scan.tokens import BARS
from grammar_ls.text.edits import Edit
from tests.reference import random_grammar
from tests.support import mostly_slow
from tests.syntax.test_notations import CASES

SCRAPS = [
    *"\n\n\n\r|||;;.,()[]{}*+?<>\"'\\/#-:=!&%εA B a b  ",
    *(
        "::=",
        "->",
        "/*",
        "*/",
        "(*",
        "*)",
        "//",
        "<<",
        ">>",
        "%%",
        "%{",
        "%}",
        "...",
        "\r\n",
        "<a>",
    ),
    *("[a-c]", "empty", "aSb", "E'", "\n<b> ::= ", "\nA -> ", "\n  | ", "😀", "\n%start B\n"),
    *(
        "\n# grammar-ls: start=B\n",
        "# grammar-ls: ebnf=true\n",
        "# grammar-ls: k=2\n",
        "# accept: a\n",
    ),
]


def facts(snapshot, diagnostics):
    """All that a user can see, free of symbol numbers."""
    tree, grammar, sets, cfg = snapshot.tree, snapshot.grammar, snapshot.sets, snapshot.sets.cfg

    def names(bitset):
        return [cfg.terminal(symbol) for symbol in cfg.terminals_in(bitset)]

    return {
        "lines": [*map(snapshot.lines.start_of, range(snapshot.lines.count))],
        "notation": (tree.notation, tree.notation.doubts),
        "blocks": [(b.chunk, repr(b.rules), b.problems, b.prose) for b in tree.blocks],
        "offsets": list(tree.starts),
        "starts": [cfg.names[start] for start in cfg.starts],
        "undefined": grammar.undefined,
        "tokens": (grammar.tokens.mode, grammar.tokens.roles, grammar.tokens.skipped),
        "sets": [
            (
                cfg.names[n],
                (sets.nullable[n], sets.productive[n], cfg.links.reachable[n]),
                (names(sets.first[n]), names(sets.follow[n]), [*map(names, sets.predict(n))]),
                (n in sets.conflicts, n in sets.left_recursive),
            )
            for n in cfg.nonterminals
        ],
        "diagnostics": [
            (
                d.span,
                d.code.name,
                d.severity,
                d.message,
                [(at.span(tree), m) for at, m in d.finding.related],
            )
            for d in diagnostics(snapshot)
        ],
    }


def assert_lossless(snapshot):
    assert "".join(block.text for block in snapshot.tree.blocks) == snapshot.text
    for block in snapshot.tree.blocks:
        position = 0
        for token in sorted([*block.chunk.tokens, *block.comments], key=lambda token: token.start):
            assert (
                not block.text[position : token.start]
                .replace("\ufeff", "")
                .replace("\u200b", "")
                .strip()
            )
            assert token.start >= position
            assert block.text[token.start : token.end] in (token.text, *BARS)
            position = token.end
        assert not block.text[position:].replace("\ufeff", "").replace("\u200b", "").strip()


def assert_fresh(snapshot, diagnostics=lambda snapshot: snapshot.diagnostics):
    assert facts(snapshot, diagnostics) == facts(Snapshot.of(snapshot.text), diagnostics), (
        snapshot.text
    )
    assert_lossless(snapshot)


def damaged(rng, text):
    start = rng.randint(0, len(text))
    end = min(len(text), start + rng.choice([0, 0, 0, 1, 1, 3, 20]))
    if rng.random() < 0.15:
        origin = rng.randint(0, len(text))
        return Edit(start, end, text[origin : origin + 30])
    return Edit(start, end, "".join(rng.choices(SCRAPS, k=rng.choice([0, 1, 1, 2]))))


@pytest.mark.parametrize("name", mostly_slow(CASES, quick=40))
def test_damage_to_each_notation(name):
    rng = random.Random(name)
    snapshot = Snapshot.of("\n".join([CASES[name][0]] * rng.randint(1, 3)))
    for _ in range(15):
        edit = damaged(rng, snapshot.text)
        snapshot = Snapshot(snapshot.lines.edited(edit), snapshot.config, snapshot)
        assert_fresh(snapshot)
        hover(snapshot, rng.randint(0, len(snapshot.text)))


def random_rule(rng, names):
    def item(depth):
        kind = rng.random()
        if kind < 0.15 and depth < 2:
            return f"( {body(depth + 1)} ){rng.choice(['', '*', '+', '?'])}"
        if kind < 0.6:
            return f"<{rng.choice(names)}>"
        return rng.choice(['"a"', '"b"', '"c"', '"+"', "[a-b]"])

    def body(depth):
        lengths = rng.choices([0, 1, 1, 2, 2, 3], k=rng.randint(1, 3))
        return " | ".join(" ".join(item(depth) for _ in range(n)) or "ε" for n in lengths)

    return f"<{rng.choice(names)}> ::= {body(0)}"


@pytest.mark.parametrize("seed", mostly_slow(range(30), quick=3))
def test_rules_come_and_go(seed):
    """Sets shrink and grow, cycles form and break, and the start symbol moves."""
    rng = random.Random(seed)
    names = ["start", "stark", "items", "item", "value", "valve", "list", "other"][
        : rng.randint(3, 8)
    ]
    lines = [random_rule(rng, names) for _ in names]
    snapshot = Snapshot.of("\n".join(lines))
    for step in range(40):
        at = rng.randint(0, len(lines))
        new = rng.choice([[], [random_rule(rng, names)], [random_rule(rng, names)], lines[-1:]])
        if rng.random() < 0.05:
            new = [f"# grammar-ls: start={rng.choice(names)},{rng.choice(names)}"]
        lines[at : at + rng.randint(0, 1)] = new
        snapshot = snapshot.edited("\n".join(lines))
        if rng.random() < 0.8:  # The server skips versions, too.
            assert_fresh(snapshot)
        if step == 39 and seed < 6:
            assert_fresh(snapshot, full_diagnostics)


@settings(derandomize=True, max_examples=150, deadline=None, database=None)
@given(st.lists(st.one_of(st.sampled_from(SCRAPS), st.text(max_size=4)), max_size=40))
def test_arbitrary_text(pieces):
    snapshot = Snapshot.of("".join(pieces[::2])).edited("".join(pieces))
    assert_fresh(snapshot)
    assert all(0 <= d.span.start <= d.span.end <= len(snapshot.text) for d in snapshot.diagnostics)


@pytest.mark.parametrize("seed", range(40))
def test_the_order_of_rules_after_the_first_changes_nothing(seed):
    rng = random.Random(seed)
    rules = random_grammar(rng, nonterminals=6)
    first, *rest = (
        f"{head} -> {' | '.join(' '.join(b) or 'ε' for b in rules[head])}" for head in rules
    )
    start = f"# grammar-ls: start={next(iter(rules))}"
    texts = ("\n".join([start, first, *order]) for order in (rest, rng.sample(rest, len(rest))))
    one, other = (facts(Snapshot.of(text), lambda snapshot: [])["sets"] for text in texts)
    assert one == other


def test_text_between_two_comments_is_no_part_of_a_head():
    assert_lossless(Snapshot.of("<a> /* b */ x /* c */ ::= y"))


def test_an_edit_reparses_only_the_rule_that_it_touches():
    before = Snapshot.of("".join(f"<r{n}> ::= x <r{n + 1}>\n" for n in range(50)))
    after = before.edited(before.text.replace("<r20> ::= x", "<r20> ::= x y"))
    assert [b.text for b in after.tree.blocks if b not in before.tree.blocks] == [
        "<r20> ::= x y <r21>\n"
    ]


def test_an_edit_that_changes_no_production_does_no_analysis():
    before = Snapshot.of("S -> a S | a b\n")
    full_diagnostics(before)
    after = before.edited("# A note.\nS ->  a S\n   | a b\n")
    assert after.sets is before.sets
    assert after.results is before.results


def test_numbers_out_of_use_do_not_pile_up():
    snapshot = Snapshot.of("S -> a\n")
    for n in range(1500):
        snapshot = snapshot.edited(f"S -> t{n} N{n}\nN{n} -> x\n")
    assert len(snapshot.sets.cfg.alternatives) + len(snapshot.sets.cfg.terminals) < 1100
