"""Other people's grammars are read as they were. See `readings.py` to show or accept a change."""

import pytest

from tests.interface.readings import COLLECTIONS, differences, digest, files_of, pinned, reading

PINNED = pinned()
HELP = "`python -m tests.interface.readings` shows the change, and `--accept` pins it"


def files_or_skip(collection):
    return files_of(collection) or pytest.skip(f"{COLLECTIONS[collection][0]} is not set")


@pytest.mark.parametrize("collection", COLLECTIONS)
def test_every_file_is_read_as_pinned(run, collection):
    found = {name: digest(reading(run, path)) for name, path in files_or_skip(collection).items()}
    expected = {name: value for name, value in PINNED.items() if name.startswith(f"{collection}/")}
    assert found == expected, HELP


def test_reading_the_corpus_without_ebnf_changes_its_digests(run):
    # The few large files would double the time.
    small = {n: p for n, p in files_or_skip("corpus").items() if p.stat().st_size < 20_000}
    changed = []
    for name, path in small.items():
        if digest(reading(run, path, "--set", "ebnf=false")) != PINNED[name]:
            changed.append(name)
        else:
            productions = run("analyze", path, "--format", "json", "--show", "productions")
            assert not any(p["operator"] for p in productions.json()["productions"]), name
    assert 30 <= len(changed) < len(small)


@pytest.mark.parametrize(
    ("text", "one", "other"),
    [
        ('s ::= { "a" } "b"', "ebnf=true", "ebnf=false"),
        ('s ::= { "a" | "b" }', "braces=repeat", "braces=group"),
        ('s ::= "x" [ab]', "brackets=option", "brackets=class"),
        ("S -> a | nil", "empty=nil", "empty=none"),
        ("S -> x ab", "run-together=true", "run-together=false"),
        ("<s> ::= x t <t>\n<t> ::= y", "bare-words=name", "bare-words=terminal"),
        ("S -> a T\nT -> b S | c", "start=S", "start=T"),
    ],
)
def test_two_readings_of_one_text_differ(run, tmp_path, text, one, other):
    path = tmp_path / "g.bnf"
    path.write_text(text + "\n")
    old, new = (reading(run, path, "--set", setting) for setting in (one, other))
    assert digest(old) != digest(new)
    assert differences(old, new)
