"""On random grammars in several notations, no rewrite changes the language or loses a comment."""

import os
import random
from itertools import count

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import Span, apply_edits
from tests.refactor.support import actions_at, comments, language, spans_in, syntax_errors
from tests.reference import random_grammar
from tests.support import applied, mostly_slow

SEEDS = int(os.environ.get("GRAMMAR_LS_SEEDS", "6"))
LETTERS = {"S": "S", "N1": "A", "N2": "B", "N3": "C"}
WORDS = {"S": "start", "N1": "item", "N2": "list_of", "N3": "rest"}

ARROWS = {
    "name": LETTERS.get,
    "terminal": "{}",
    "rule": "{} -> {}",
    "joint": " ",
    "bar": "|",
    "empty": "ε",
    "comment": "# {}",
    "operators": (),
}
QUOTED = {**ARROWS, "name": WORDS.get, "terminal": '"{}"', "empty": '""'}
NOTATIONS = {
    "arrows": ARROWS,
    "run-together": {**ARROWS, "rule": "{} → {}", "joint": ""},
    "classic": {**QUOTED, "name": lambda n: f"<{WORDS[n]}>", "rule": "{} ::= {}"},
    "yacc": {**QUOTED, "rule": "{} : {}\n  ;", "empty": "", "comment": "/* {} */", "top": "%%\n"},
    "w3c": {**QUOTED, "rule": "{} ::= {}", "operators": ("({})", "({})?", "({})*", "({})+")},
    "iso": {
        **QUOTED,
        "rule": "{} = {}\n  ;",
        "joint": ", ",
        "comment": "(* {} *)",
        "operators": ("( {} )", "[ {} ]", "{{ {} }}"),
    },
    "abnf": {
        **QUOTED,
        "name": lambda n: WORDS[n].replace("_", "-"),
        "rule": "{} = {}",
        "bar": "/",
        "comment": "; {}",
        "operators": ("({})", "[{}]", "*({})", "1*({})", "1*2({})"),
        "top": "; grammar-ls: family=abnf\n",
    },
}


def random_text(rng, style):
    rules, notes = random_grammar(rng), count()
    bar = style["bar"]

    def sequence(body, depth=0):
        parts = [style["name"](s) if s in rules else style["terminal"].format(s) for s in body]
        if parts and style["operators"] and depth < 2 and rng.random() < 0.4:
            low = rng.randrange(len(parts))
            high = rng.randint(low + 1, len(parts))
            inner = [body[low:high], *rng.sample([["a"], [body[low], "b"]], rng.randint(0, 1))]
            text = f" {bar} ".join(sequence(part, depth + 1) for part in inner)
            parts[low:high] = [rng.choice(style["operators"]).format(text)]
        return style["joint"].join(parts) or style["empty"]

    def note(before, after=""):
        comment = style["comment"].format(f"note number {next(notes)}")
        return before + comment + after if rng.random() < 0.25 else ""

    lines = []
    for name, bodies in rules.items():
        if rng.random() < 0.4:  # Common prefixes are otherwise rare.
            bodies.append([*rng.choice(bodies)[:2], rng.choice("abc")])
        for part in [[body] for body in bodies] if rng.random() < 0.2 else [bodies]:
            if rng.random() < 0.5:
                text = f" {bar} ".join(map(sequence, part)) + note(" ")
            else:
                text = sequence(part[0]) + note("  ")
                for body in part[1:]:
                    above = note("\n    ")
                    text += f"{above}\n    {bar} {sequence(body)}{note('  ')}"
            lines.append(note("", "\n") + style["rule"].format(style["name"](name), text))
    text = style.get("top", "") + rng.choice(["\n", "\n\n"]).join(lines) + rng.choice(["", "\n"])
    return text.replace("\n", rng.choice(["\n", "\n", "\r\n", "\r"]))


def snapshots(notation, seeds):
    texts = [
        random_text(random.Random(f"{notation} {seed}"), NOTATIONS[notation])
        for seed in range(seeds)
    ]
    kept = [snapshot for snapshot in map(Snapshot.of, texts) if not syntax_errors(snapshot)]
    # Without a floor, a reader that broke on a notation would leave nothing to test, and pass.
    assert len(kept) >= 0.9 * seeds, f"{seeds - len(kept)} of {seeds} grammars have syntax errors"
    return kept


def assert_same_grammar(before, expected, text, title):
    after = Snapshot.of(text)
    where = f"{title}\n{before.text}\n-----\n{text}"
    assert not syntax_errors(after), where
    assert language(after, 4) == expected, where
    assert comments(before) <= comments(after), where
    return after


@pytest.mark.parametrize("notation", mostly_slow(NOTATIONS, quick=2))
def test_every_action_keeps_the_language(notation):
    tried = set()
    for snapshot in snapshots(notation, SEEDS):
        expected, results = language(snapshot, 4), {}
        spans = [s for d in snapshot.tree.definitions() for s in spans_in(snapshot, d)]
        spans = random.Random(0).sample(spans, min(8, len(spans)))
        spans += (Span(d.span.start, d.span.start) for d in snapshot.diagnostics)
        for span in dict.fromkeys(spans):
            for action in actions_at(snapshot, span):
                if action.assist and action.edits:
                    results[applied(snapshot, action.edits)] = action.title
        for text, title in results.items():
            assert_same_grammar(snapshot, expected, text, title)
            tried.add(title.split()[0])
    assert tried >= {"Left", "Remove", "Inline", "Extract"}


@pytest.mark.parametrize("notation", mostly_slow(NOTATIONS, quick=2))
def test_fix_keeps_the_language_and_leaves_no_left_recursion(notation):
    for snapshot in snapshots(notation, 2 * SEEDS):
        outcome = make_ll1(snapshot)
        text = apply_edits(snapshot.text, outcome.edits)
        assert text == outcome.after.text
        after = assert_same_grammar(snapshot, language(snapshot, 4), text, "fix")
        assert outcome.ll1 == after.sets.ll1
        is_undone = any("would add" in obstacle for obstacle in outcome.obstacles)
        if snapshot.sets.productive[snapshot.grammar.cfg.starts[0]] and not is_undone:
            assert not after.sets.left_recursive, f"{snapshot.text}\n{text}\n{outcome.obstacles}"
