"""The searches' answers outlive the edits that leave them true, and no others."""

import random

import pytest

from grammar_ls.ide.diagnostics.explanations import full_diagnostics, known_diagnostics
from grammar_ls.ide.snapshot import Snapshot
from tests.ide.test_incremental import assert_fresh

TEXT = """\
<s> ::= "1" <a> | "2" <b> | "3" <c>
<a> ::= "x" "y" | "x" "z"
<b> ::= <b> "+" <b> | "n"
<c> ::= "c"
"""


def messages(diagnostics):
    return [diagnostic.message for diagnostic in diagnostics]


def answers(snapshot):
    latest = snapshot.results.latest.answers
    return latest.by_question if latest else {}


def random_rule(rng, number, count):
    """Rules use their neighbours, so that an edit has a near part and a far one."""

    def item():
        if rng.random() < 0.45:
            return f"<r{min(count - 1, max(0, number + rng.randint(-1, 3)))}>"
        token = rng.choice([f'"t{number // 3}"', f'"u{rng.randrange(30)}"', '"a"', "[a-b]"])
        return token + rng.choice(["", "", "", "", "?", "*"])

    bodies = [" ".join(item() for _ in range(rng.randint(1, 3))) for _ in range(rng.randint(1, 2))]
    return f"<r{number}> ::= " + " | ".join([*bodies, *['"end"'] * (rng.random() < 0.9)])


@pytest.mark.parametrize("seed", range(6))
def test_reused_explanations_equal_fresh_ones(seed, monkeypatch):
    # Small budgets are quick, and make more answers depend on each step.
    monkeypatch.setattr("grammar_ls.analysis.ll.explain._MOST_STEPS", 500)
    monkeypatch.setattr("grammar_ls.ide.lr._MAX_SEARCHES", 0)
    rng, count, reused = random.Random(seed), 14, 0
    top = "<top> ::= " + " | ".join(f'"k{n}" <r{n}> ";"' for n in range(0, count, 4))
    lines = [random_rule(rng, number, count) for number in range(count)]
    snapshot = Snapshot.of("\n".join([top, *lines]))
    for _ in range(10):
        before, number = answers(snapshot), rng.randrange(count)
        appended = lines[number] + rng.choice([' "new"', ' | "other"', ' "a"', ' | "u1"'])
        lines[number] = rng.choice([appended, random_rule(rng, number, count)])
        snapshot = snapshot.edited("\n".join([top, *lines]))
        assert_fresh(snapshot, full_diagnostics)
        reused += sum(before.get(key) is answer for key, answer in answers(snapshot).items())
    assert reused


def test_an_edit_elsewhere_searches_nothing_and_keeps_the_text_meanwhile():
    before = Snapshot.of(TEXT)
    explained = messages(full_diagnostics(before))
    after = before.edited(TEXT.replace('::= "c"', '::= "c" "d"')).edited(TEXT + '  | "e"')
    assert messages(known_diagnostics(after)) == explained != messages(after.diagnostics)
    assert messages(full_diagnostics(after)) == explained
    assert all(answers(before)[key] is answer for key, answer in answers(after).items())


def test_an_edit_of_the_context_renews_the_example():
    before = Snapshot.of(TEXT)
    full_diagnostics(before)
    after = before.edited(TEXT.replace('"1" <a>', '"1" "more" <a>'))
    assert "`1 more • x`" in full_diagnostics(after)[0].message


def test_an_edited_rule_does_not_keep_its_old_explanation():
    before = Snapshot.of(TEXT)
    full_diagnostics(before)
    after = before.edited(TEXT.replace('"+" <b>', '"+" "n"'))
    assert "ambiguous" not in [diagnostic.code.name for diagnostic in known_diagnostics(after)]


def test_lr_conflicts_stay_in_view_until_the_table_is_built_again():
    text = "# grammar-ls: method=lalr\n" + TEXT
    before = Snapshot.of(text)
    full_diagnostics(before)
    after = before.edited(text + '  | "e"')
    assert "lr-conflict" in [diagnostic.code.name for diagnostic in known_diagnostics(after)]
