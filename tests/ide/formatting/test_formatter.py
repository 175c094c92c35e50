import random
import re

import pytest

from grammar_ls.ide.formatting.formatter import format_edits
from grammar_ls.text.edits import apply_edits
from grammar_ls.text.files import read_file
from tests.ide.editing.samples import SAMPLES, damaged, untidy
from tests.reference import random_grammar
from tests.support import at_cursor, corpus, plain_rules, snapshot_of


def check_layout_only(text):
    """Returns the formatted text."""
    before = snapshot_of(text)
    new = apply_edits(text, format_edits(before.tree).edits)
    after = snapshot_of(new)
    assert re.sub(r"[\s\ufeff]", "", new) == re.sub(r"[\s\ufeff]", "", text)
    assert plain_rules(after.grammar.cfg) == plain_rules(before.grammar.cfg)
    assert comments(after) == comments(before)
    assert [found.code.name for found in after.diagnostics if found.code.name != "notation"] == [
        found.code.name for found in before.diagnostics if found.code.name != "notation"
    ]
    assert format_edits(after.tree).edits == []
    return new


def comments(snapshot):
    return [comment.text for block in snapshot.tree.blocks for comment in block.comments]


CASES = {
    "operators and bars line up in each paragraph": (
        '  <expr>::=<expr>   "+" <t>  \n|<t>\n<t> ::= "a"|"b"\n \n<longer>   ::= "x"',
        '<expr> ::= <expr> "+" <t>\n         | <t>\n<t>    ::= "a" | "b"\n\n<longer> ::= "x"\n',
    ),
    "one column for the whole file is kept": (
        "a      -> b\n\nbb     -> c\n\nc -> d\n",
        "a      -> b\n\nbb     -> c\n\nc      -> d\n",
    ),
    "a very long head sticks out": (
        "a -> b\nbb -> c\nthis_is_a_very_long_name_for_a_rule -> d\n",
        "a  -> b\nbb -> c\nthis_is_a_very_long_name_for_a_rule -> d\n",
    ),
    "wide characters": ("式 -> a\nabc -> b\n", "式  -> a\nabc -> b\n"),
    "a body below its head": (
        "a ::=\n\t\tb c\n\t|\td\n\nb ::=\n e\n",
        "a ::=\n      b c\n    | d\n\nb ::=\n    e\n",
    ),
    "the file's own indentation": (
        'a\n  = "x"\n      | "+"\n;\n',
        'a\n  = "x"\n  | "+"\n  ;\n',
    ),
    "brackets over several lines": (
        'a ::= "+" ( b\n  | c\n  d )*\n\nb ::= "x" (\n c\n   )\n',
        'a ::= "+" ( b\n          | c\n            d )*\n\nb ::= "x" (\n    c\n)\n',
    ),
    "a bracket that touches its first alternative": (
        'a ::= "+" (b\n  | c)\n',
        'a ::= "+" (b\n         | c)\n',
    ),
    "commas": ('a = b,"+",c\n  , d ;\n', 'a = b, "+", c\n  , d ;\n'),
    "a repeated operator": ("sum ::= a\n  ::= b\n", "sum ::= a\n    ::= b\n"),
    "comments": (
        " # above\n a -> b c # one\n          # two\n  # inside\n# | old\n  | d       # three\n",
        "# above\na -> b c  # one\n          # two\n   # inside\n# | old\n   | d    # three\n",
    ),
    "actions": (
        "%%\ne: e '+' t {  $$ = 1; }\n | /*  empty */\n | t { x;\n  y; }\n | u { z; }\n ;\n",
        "%%\ne : e '+' t  {  $$ = 1; }\n  | /*  empty */\n  | t { x;\n  y; }\n"
        "  | u        { z; }\n  ;\n",
    ),
    "two rules on a line": ('a ::= "+" ; bb ::= a ;\r\n', 'a  ::= "+" ;\r\nbb ::= a ;\r\n'),
    "what touches stays so": ("S→aSb|(S)|a*\n", "S → aSb | (S) | a*\n"),
    "bars that are terminals": ("e ->  e || e|x | |x|\n", "e -> e || e | x | |x|\n"),
    "spaces within a symbol": (
        'a ::=  "x  y"  [a  b-z]  "+"  <c  d>\n',
        'a ::= "x  y" [a  b-z] "+" <c  d>\n',
    ),
    "prose and its margin": (
        "A   title  \n\n  a  ->  b\n   c -> d\n\nThis is   the end of it.",
        "A   title  \n\n  a -> b\n  c -> d\n\nThis is   the end of it.",
    ),
    "a broken rule": ('a  ::=  ( "+"  \nbb  ::=  a\n', 'a  ::=  ( "+"  \nbb ::= a\n'),
    "a byte order mark": ("\ufeff  a->b\r", "\ufeffa -> b\r"),
    "no rules": ("  # note  \n", "  # note  \n"),
    "nothing": ("", ""),
}


@pytest.mark.parametrize("case", CASES)
def test_layout(case):
    before, after = CASES[case]
    assert check_layout_only(before) == after


def test_a_rule_is_left_alone_if_its_layout_carries_meaning():
    # At the margin, the second rule would take in the indented line below it.
    text = "Title\n\na  ->  b\n\n    c  ->  d\n\n  (see below)\n"
    edits, left_alone = format_edits(snapshot_of(text).tree)
    assert apply_edits(text, edits) == text.replace("a  ->  b", "a -> b")
    assert left_alone == [text.index("c  ->")]


def test_a_range_changes_only_its_rules():
    snapshot, span = at_cursor("long->a\n$0b->c\n|d\n$1e->f\n")
    edits = format_edits(snapshot.tree, span).edits
    assert apply_edits(snapshot.text, edits) == "long->a\nb    -> c\n      | d\ne->f\n"


@pytest.mark.parametrize("notation", SAMPLES)
def test_any_white_space_and_damage(notation):
    rng = random.Random(notation)
    assert not format_edits(snapshot_of(SAMPLES[notation]).tree).left_alone
    for _ in range(30):
        text = untidy(rng, SAMPLES[notation])
        check_layout_only(damaged(rng, text) if rng.random() < 0.4 else text)


@pytest.mark.parametrize(
    ("name", "terminal", "operator", "bar", "end"),
    [
        ("{}", "{}", "->", "|", ""),
        ("<{}>", '"{}"', "::=", "|", ""),
        ("{}", "'{}'", ":", "|", " ;"),
        ("{}", '"{}"', "<-", "/", ""),
    ],
)
def test_spacing_makes_no_difference_to_the_result(name, terminal, operator, bar, end):
    rng = random.Random(operator)
    for _ in range(20):
        rules = random_grammar(rng)
        words = []
        for head, bodies in rules.items():
            words += [name.format(head), operator]
            for body in bodies:
                words += [(name if s in rules else terminal).format(s) for s in body] or ["ε"]
                words.append(rng.choice(["", "\n"]) + bar)
            words[-1] = end + "\n"
        plain = " ".join(words)
        spaced = "".join(word + " " * rng.randint(1, 4) for word in words).replace("\n ", "\n")
        assert check_layout_only(spaced) == check_layout_only(plain)


@pytest.mark.parametrize(("path", "row"), corpus())
def test_corpus(path, row):
    check_layout_only(read_file(path).text)
