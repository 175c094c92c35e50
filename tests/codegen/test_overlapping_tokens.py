"""Where a text can be two tokens, a generated parser agrees with `parse`, or says it may not."""

import pytest

from tests.reports.support import parser_of
from tests.support import run, verdicts

DECLARATION = "decl ::= IDENTIFIER '::' IDENTIFIER\n"


@pytest.mark.parametrize(
    ("grammar", "texts"),
    [
        (f"top ::= decl | e\n{DECLARATION}", ["e", "e::e", "a::e"]),
        (f"top ::= e | decl\n{DECLARATION}", ["e", "e::e", "a::e"]),
        (f"top ::= decl | [a-c] '!'\n{DECLARATION}", ["a!", "a::b"]),
        ("top ::= NUMBER 'up' | '0' 'down'\n", ["0 up", "0 down", "1 up"]),
        ("%token OPEN \"(\"\n%%\ns : OPEN 'a' | '(' 'b' ;\n", ["(a", "(b"]),
        ("%%\ns : \"x\" 'a' | 'x' 'b' ;\n", ["x a", "x b"]),
    ],
)
def test_both_readings_are_tried(grammar, texts):
    assert all(verdicts(grammar, *texts))
    module = parser_of(grammar)
    for text in texts:
        leaves = [item.text for _, item in module.parse(text).walk() if hasattr(item, "text")]
        assert "".join(leaves) == text.replace(" ", "")


@pytest.mark.parametrize(
    ("grammar", "note"),
    [
        ('start: A BC | AB D\nA: "a"\nBC: "bc"\nAB: "ab"\nD: "d"\n', "At `ab`, two tokens match."),
        ('start: "a" "/" "/"\n%ignore "//"\n', "At `//`, two tokens match."),
        ('start: /(a)\\1/ "b" | "a" "c"\n', "Two tokens may overlap."),
        ('start: "a" "ab" | "b"\n%ignore " "\n', None),  # They never stand at one place.
    ],
)
def test_a_parser_for_lark_says_what_it_loses(tmp_path, grammar, note):
    (tmp_path / "g.lark").write_text(grammar)
    done = run("generate", tmp_path / "g.lark")
    assert done.returncode == 0
    assert (note in done.stderr and note in done.stdout) if note else not done.stderr
