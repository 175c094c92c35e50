"""The grammar fences of a Markdown document are one grammar."""

import os
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.config.file_settings import write_setting
from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.editing.rename import rename
from grammar_ls.ide.hover import hover
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.markdown import fences_in
from grammar_ls.text.edits import apply_edits
from grammar_ls.text.files import read_file
from tests.support import ROOT, applied

DOCUMENT = """# Sums

A sum ::= is written like this.

```ebnf
sum ::= sum "+" term | term
```

- Each term is:

  ```
  term ::= "1" | "(" sum ")"
  ```

```python
term = sum | other
```

```
$ run sum
```
"""


def opened(text):
    return Snapshot.of(text, Config(path=Path("spec.md")))


def test_only_the_grammar_fences_are_read():
    snapshot = opened(DOCUMENT)
    assert list(snapshot.grammar.rules) == ["sum", "term"]
    (found,) = snapshot.diagnostics
    assert (found.code.name, found.span.start) == ("left-recursion", DOCUMENT.index('sum "+"'))
    assert hover(snapshot, DOCUMENT.index("term ::=")) and not hover(
        snapshot, DOCUMENT.index("sum ::=")
    )


@pytest.mark.parametrize(
    "text",
    [
        "",
        "# Title\n\nA sum ::= is prose.\n",
        "```\nx = 1\ny = x | 2\n```\n",
        "```\nname: a\nother: b\n```\n",
        "```\nlexer -> parser -> checker\n```\n",
        "<!--\n```bnf\na ::= a\n```\n-->\n",
        "````markdown\n```bnf\na ::= a\n```\n````\n",
    ],
)
def test_a_document_with_no_grammar_gets_no_finding(text):
    assert not opened(text).grammar.rules and opened(text).diagnostics == []


def test_a_tag_names_the_format():
    assert opened('```abnf\na = 2DIGIT "x"\n```\n').tree.notation.format.family == "abnf"


def test_edits_stay_within_the_fences():
    snapshot = opened(DOCUMENT)
    outcome = make_ll1(snapshot)
    fixed = DOCUMENT.replace(
        'sum "+" term | term', 'term sum_tail\n\nsum_tail ::= "+" term sum_tail | ""'
    )
    assert outcome.ll1 and apply_edits(DOCUMENT, outcome.edits) == outcome.after.text
    assert outcome.after.text.replace(" ", "") == fixed.replace(" ", "")
    renamed = applied(snapshot, rename(snapshot, DOCUMENT.index("term ::="), "atom"))
    assert (renamed.count("atom"), renamed.count("term")) == (3, 2)
    written = apply_edits(DOCUMENT, [write_setting(snapshot.tree, [], "k=2")])
    assert "```ebnf\n# grammar-ls: k=2\nsum" in written


def test_new_rules_go_into_the_fence():
    after = make_ll1(opened("Text.\n\n```bnf\n<a> ::= <a> x | y\n```\nMore.\n")).after
    assert after.sets.ll1 and after.text.startswith("Text.\n\n```bnf\n")
    assert after.text.endswith("\n```\nMore.\n")


def test_a_setting_in_an_html_comment():
    assert opened("<!-- grammar-ls: start=term -->\n" + DOCUMENT).settings.start == ("term",)


def documents():
    samples = os.environ.get("GRAMMAR_LS_SAMPLES")
    return [
        *sorted(ROOT.glob("docs/*.md")),
        *(sorted(Path(samples, "markdown").iterdir()) if samples else ()),
    ]


@pytest.mark.parametrize("path", documents(), ids=lambda path: path.name)
def test_fences_are_those_of_commonmark(path):
    text = read_file(path).text
    expected = [token.map[0] for token in MarkdownIt().parse(text) if token.type == "fence"]
    assert [fence.opening for fence in fences_in(text.split("\n"))] == expected


def test_a_fence_ends_with_what_holds_it():
    assert list(opened("- ```bnf\n  S -> a\n\nThen\n\nfoo -> bar\n").grammar.rules) == ["S"]
    quoted = "> ```bnf\n> S -> S a | b\n> ```\n"
    outcome = make_ll1(opened(quoted))
    assert outcome.after.text == quoted and "code fences" in outcome.obstacles[0]


def fenced(*parts):
    return "\nSome prose.\n\n".join(f"```{tag}\n{text}\n```\n" for tag, text in parts)


@pytest.mark.parametrize(
    ("tag", "first", "second", "family"),
    [
        (
            "antlr",
            "grammar G;\ns : x=ID '+' t # Sum | t # One ;",
            "t : '1' ;\nID : [a-z]+ ;",
            "antlr",
        ),
        ("g4", "s : 'a' t ;", "t : 'b' ;", "antlr"),
        ("lark", 's: "a" t -> pair', 't: "b"', "lark"),
        ("atg", 'COMPILER s\nPRODUCTIONS\ns = "a" t (. f(); .) .', 't = "b" .\nEND s.', "coco"),
        ("antlr", 's ::= "a" t', 't ::= "b"', "bnf"),
        ("antlr4", 's : "(" t ")" ;', 't : "b" ;', "bnf"),
        ("coco", 's = "a" t .', 't = "b" .', "bnf"),
    ],
)
def test_a_format_is_read_exactly_if_its_reader_agrees(tag, first, second, family):
    document = fenced((tag, first), (tag, second))
    snapshot = opened(document)
    assert snapshot.tree.notation.format.family == family
    assert list(snapshot.grammar.rules)[:2] == ["s", "t"] and snapshot.diagnostics == []
    written = apply_edits(document, [write_setting(snapshot.tree, [], "k=2")])
    assert written.startswith("```") and opened(written).settings.k == 2
    assert opened(written).diagnostics == []


def test_a_fence_in_another_format_is_skipped_with_a_notice():
    document = fenced(
        ("ebnf", 's ::= "a" t\nt ::= "b"'), ("abnf", "s = 2%x61"), ("peg", 't ::= "c"')
    )
    snapshot = opened(document)
    (found,) = snapshot.diagnostics
    assert (found.code.name, document[slice(*found.span)]) == ("skipped-text", "```abnf")
    assert [len(snapshot.grammar.definitions[name]) for name in "st"] == [1, 2]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("%token A\n%%\ns : A t ;\n%%\nint main() { end: return 0; }", "t : 'b' ;"),
        ("s : 'a' t ;\n%%", "t : 'b' ;"),
        ("s : 'a' t ;", "%token B\n%%\nt : B ;\n%%"),
    ],
)
def test_a_divider_hides_no_other_fence(first, second):
    snapshot = opened(fenced(("yacc", first), ("bison", second)))
    assert list(snapshot.grammar.rules) == ["s", "t"] and snapshot.diagnostics == []


@pytest.mark.parametrize(
    ("tag", "rule"), [("bnf", 's ::= "a" | "b"'), ("antlr", "s : 'a' | 'b' ;")]
)
def test_a_later_fence_may_restate_a_rule(tag, rule):
    snapshot = opened(fenced((tag, rule), (tag, rule)))
    assert snapshot.diagnostics == [] and snapshot.sets.ll1
    extended = opened(fenced((tag, rule), (tag, rule.replace("|", "| c |")), (tag, rule)))
    assert len(extended.grammar.cfg.alternatives[extended.grammar.rules["s"]]) == 3
    for offset in range(len(extended.text)):
        hover(extended, offset)


def test_fix_rewrites_each_fence_that_states_a_rule():
    rule = 's ::= s "+" "x" | "x"'
    outcome = make_ll1(opened(fenced(("bnf", rule), ("bnf", f"// All of it.\n{rule} // Sums."))))
    new = 's ::= "x" s_tail{}\n\ns_tail ::= "+" "x" s_tail | ""'
    expected = fenced(("bnf", new.format("")), ("bnf", "// All of it.\n" + new.format(" // Sums.")))
    assert outcome.after.text == expected and outcome.ll1


@pytest.mark.parametrize(
    ("first", "second", "reason"),
    [
        ('s ::= "a" "b" | "a" "c"', 's ::= "a" "b"', "quotes a part of `s`"),
        ('s ::= "a" "b"', 's ::= "a" "c"', "one fence would lose them"),
        ('s ::= "a" "b"', 's ::= "a" "c" t\nt ::= "d"', "one fence would lose them"),
    ],
)
def test_fix_empties_no_fence(first, second, reason):
    text = fenced(("bnf", first), ("bnf", second))
    outcome = make_ll1(opened(text))
    assert outcome.after.text == text and reason in outcome.obstacles[0]


def test_fix_keeps_a_quoted_part_that_stays_true_and_a_rule_that_it_inlined():
    rules = 's ::= u "b" | "a" "c" | "z"', 's ::= "z"', 'u ::= "a"'
    outcome = make_ll1(opened(fenced(*(("bnf", rule) for rule in rules))))
    assert outcome.ll1 and all(f"bnf\n{rule}\n" in outcome.after.text for rule in rules[1:])
