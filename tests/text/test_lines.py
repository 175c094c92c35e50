import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grammar_ls.text.edits import Edit, apply_edits, difference
from grammar_ls.text.lines import Lines

seeded = settings(derandomize=True, max_examples=200, database=None, deadline=None)


@pytest.mark.parametrize(("encoding", "column"), [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)])
@pytest.mark.parametrize("repeats", [1, 3000])
def test_columns(encoding, column, repeats):
    lines = Lines.of("é\r\n" + "ε😀" * repeats + "x")
    offset = 3 + 2 * repeats
    assert lines.position(offset, encoding) == (1, column * repeats)
    assert lines.offset(1, column * repeats, encoding) == offset


def test_only_lsp_line_ends_break_lines():
    assert starts(Lines.of("a\fb\x85c\u2028d\re\r\nf\ng")) == [0, 8, 11, 13]


def test_positions_past_the_end_are_clamped():
    lines = Lines.of("ab\ncd")
    assert [lines.offset(0, 9), lines.offset(1, 9), lines.offset(7, 0)] == [2, 5, 5]


@seeded
@given(
    st.text("a\r\n", max_size=8), st.text("a\r\n", max_size=3), st.integers(0, 8), st.integers(0, 8)
)
def test_an_edited_index_equals_a_fresh_one(text, inserted, one, other):
    edit = Edit(*sorted([min(one, len(text)), min(other, len(text))]), inserted)
    edited, fresh = Lines.of(text).edited(edit), Lines.of(apply_edits(text, [edit]))
    assert (edited.text, starts(edited)) == (fresh.text, starts(fresh))


@seeded
@given(st.text("ab", max_size=12), st.text("ab", max_size=12))
def test_difference_is_the_smallest_edit(old, new):
    edit = difference(old, new)
    assert apply_edits(old, [edit]) == new
    removed = old[edit.start : edit.end]
    assert not (removed and edit.text) or (
        removed[0] != edit.text[0] and removed[-1] != edit.text[-1]
    )


def starts(lines):
    return [lines.start_of(number) for number in range(lines.count)]


def test_a_series_of_edits_all_over_the_text():
    rng, lines = random.Random(1), Lines.of("")
    for _ in range(2000):
        start = rng.randint(0, len(lines.text))
        end = min(len(lines.text), start + rng.randint(0, 3))
        lines = lines.edited(Edit(start, end, "".join(rng.choices("a\r\n", k=rng.randint(0, 3)))))
        fresh, offset = Lines.of(lines.text), rng.randint(0, len(lines.text))
        assert (starts(lines), lines.position(offset)) == (starts(fresh), fresh.position(offset))
