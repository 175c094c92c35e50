"""A comment that is no directive changes no result, nor does white space that a format ignores."""

import os
import random
from pathlib import Path

import pytest

from grammar_ls.syntax.scan.masking import Masked, masked
from grammar_ls.text.edits import apply_edits
from tests.real_files import real_files, snapshot_at
from tests.support import mostly_slow
from tests.syntax.ignored_text.changes import COMMENTS, CONTENTS, SPACE, Changes, mixed
from tests.syntax.ignored_text.grammars import FORMATS, INFORMAL
from tests.syntax.ignored_text.results import answers, inputs_for, reading

ROUNDS = int(os.environ.get("GRAMMAR_LS_ROUNDS", "1"))
SMALL = {**FORMATS, **INFORMAL}


def variants(snapshot, seed, rounds):
    changes = Changes(snapshot, random.Random(seed))
    for _ in range(rounds * ROUNDS):
        yield apply_edits(snapshot.text, mixed(changes, COMMENTS, 25))
        spaced = apply_edits(snapshot.text, mixed(changes, SPACE, 40))
        yield spaced.replace("\r\n", "\n").replace("\n", changes.rng.choice(["\n", "\r\n"]))


def check_readings(path, text, rounds):
    original = snapshot_at(path, text)
    expected = reading(original)
    for variant in variants(original, path.name, rounds):
        fresh = snapshot_at(path, variant)
        assert reading(fresh) == expected, variant
        edited = original.tree.edited(fresh.tree.text)
        assert [b.chunk for b in edited.blocks] == [b.chunk for b in fresh.tree.blocks]


def check_answers(path, text):
    original = snapshot_at(path, text)
    inputs = inputs_for(original)
    expected = answers(original, inputs)
    for variant in variants(original, path.name, 1):
        assert answers(snapshot_at(path, variant), inputs) == expected, variant


@pytest.mark.parametrize("name", SMALL)
def test_small_grammars_are_read_the_same(name):
    check_readings(Path(name), SMALL[name], rounds=2)


@pytest.mark.parametrize("name", mostly_slow(SMALL, quick=2))
def test_small_grammars_give_the_same_answers(name):
    check_answers(Path(name), SMALL[name])


@pytest.mark.parametrize("path", real_files(max_bytes=14_000))
def test_real_grammars_are_read_the_same(path):
    check_readings(path, None, rounds=1)


@pytest.mark.parametrize("path", real_files(max_bytes=700))
def test_real_grammars_give_the_same_answers(path):
    check_answers(path, None)


def test_masking_an_edit_gives_what_masking_the_whole_text_does():
    rng, current = random.Random(1), Masked()
    pieces = [*CONTENTS, *"\n\n\n\r ab#*/()-", "-}", "-->"]
    for _ in range(3000 * ROUNDS):
        text = current.source[-300:] if len(current.source) > 600 else current.source
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 0, 1, 3]) :]
        current = current.edited(text)
        assert current.text == masked(text), text
