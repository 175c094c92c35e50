"""An edit in a long rule reads only an excerpt, and must give what a fresh reading does."""

import random
from collections import Counter

import pytest

from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import Edit, apply_edits
from tests.ide.test_incremental import SCRAPS, assert_fresh
from tests.support import mostly_slow

# The head, an alternative for each number, what is between them, the end, and the other rules.
STYLES = {
    "classic": ("<a> ::= ", ['"w{}" <b>'], "\n  | ", "\n", '<b> ::= "s" | ε\n'),
    "one line": ("<a> ::= ", ['"w{}" <b>', '"v{}"'], " | ", "\n", '<b> ::= "s"\n'),
    "tokens": ("a ::= ", ["'w{}' name", "'v{}'"], "\n  | ", "\n", "name ::= [a-z]+\n"),
    "operators": ("a ::= ", ["'w{}' b*", "'v{}' ( b | [a-c] )"], "\n | ", "\n", "b ::= 'x'\n"),
    "bare": ("A -> ", ["w{} B", "v{} + A", "( u{} )"], "\n  | ", "\n\n", "B -> x | y\n"),
    "iso": ("a = ", ['"w{}", b', '"v{}" (* note *)'], " |\n    ", " ;\n", 'b = "x", { "y" } ;\n'),
    "abnf": ("a = ", ['"w{}" b', '"v{}" 2DIGIT'], "\n    / ", "\n", "b = %x41-5A\n"),
}  # fmt: skip
TYPED = (' "more"', " <b>", " b", ' | "new"', "\n  | x", "x", " <a>", " [ b ]", " | ε", " | ...")


def long_grammar(style, rng):
    head, shapes, bar, end, others = STYLES[style]
    rule = head + bar.join(rng.choice(shapes).format(n) for n in range(320)) + end
    return rng.choice([rule + others, others + rule])


def random_edit(rng, text):
    # The ends of the rule have their share.
    start = rng.choice([rng.randint(0, len(text))] * 3 + [rng.randint(0, 60), len(text) - 1])
    if rng.random() < 0.5:
        return Edit(
            start, min(len(text), start + rng.choice([0, 1, 12])), rng.choice(["", *SCRAPS])
        )
    start = max(0, text.rfind(" ", 0, start))
    return Edit(start, start, rng.choice(TYPED))


def is_reread(snapshot, previous):
    return any(block.kept for block in snapshot.tree.changes_since(previous.tree)[1])


def reading(snapshot):
    """All that the rest follows from."""
    tree, grammar, cfg = snapshot.tree, snapshot.grammar, snapshot.grammar.cfg

    def row(head):
        bodies = cfg.alternatives[head]
        symbols = [[cfg.terminal(s) if s < 0 else cfg.names[s] for s in body] for body in bodies]
        spans = [[item.start for item in choice.items] for choice in grammar.origin(head).choices]
        return symbols, spans, {cfg.names[child] for child in cfg.links.children[head]}

    blocks = [
        (b.chunk, Counter(b.votes), repr((b.rules, b.problems, b.doubts, b.prose, b.examples)))
        for b in tree.blocks
    ]
    return tree.notation, tree.tally, list(tree.starts), blocks, [*map(row, cfg.nonterminals)]


@pytest.mark.parametrize("style", mostly_slow(STYLES, quick=3))
def test_edits_and_their_undoing(style):
    rng = random.Random(style)
    text = long_grammar(style, rng)
    snapshot, quick = Snapshot.of(text), 0
    original = reading(snapshot)
    for _ in range(12):
        previous = snapshot.edited(apply_edits(text, [random_edit(rng, text)]))
        assert reading(previous) == reading(Snapshot.of(previous.text))
        snapshot = previous.edited(text)
        assert reading(snapshot) == original
        quick += is_reread(snapshot, previous)
    assert quick


def test_typing_a_string_never_reads_the_rule_whole():
    snapshot = Snapshot.of(long_grammar("classic", random.Random(1)))
    at = snapshot.text.index('"w150" <b>') + len('"w150" <b>')
    for offset, char in enumerate(' "more"', at):
        previous, text = snapshot, snapshot.text
        snapshot = snapshot.edited(text[:offset] + char + text[offset:])
        assert is_reread(snapshot, previous)
    assert_fresh(snapshot)


def test_a_comment_that_swallows_alternatives_is_noticed():
    text = long_grammar("classic", random.Random(1)).replace('"w250"', '"*/" "w250"')
    snapshot = Snapshot.of(text).edited(text.replace('"w100"', '/* "w100"'))
    assert len(snapshot.grammar.definitions["a"][0].rule.alternatives) < 200
    assert_fresh(snapshot)


def test_votes_end_at_a_line_that_may_be_prose():
    text = long_grammar("classic", random.Random(1)).replace('  | "w100"', 'x | "w100"')
    new = text.replace('"w200"', '"w200" <b>')
    assert reading(Snapshot.of(text).edited(new)) == reading(Snapshot.of(new))
