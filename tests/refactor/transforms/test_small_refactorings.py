import pytest

from grammar_ls.ide.assists.code_actions import code_actions
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.project.files import NO_PATH
from grammar_ls.text.edits import Edit
from tests.refactor.support import check, find, refusal, titles
from tests.support import applied, at_cursor


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("S -> a $0B c\nB -> x | y\n", "S -> a x c | a y c\n"),
        ("S -> a $0B B\nB -> x\n", "S -> a x B\nB -> x\n"),
        ("S -> a B B | B\n\n$0B -> x y\n\nC -> c\n", "S -> a x y x y | x y\n\nC -> c\n"),
        ('s ::= "a" b b*\n$0b ::= "x" | "y"', 's ::= "a" ( "x" | "y" ) ( "x" | "y" )*'),
        ('s = "a", $0b, ["c"] ;\nb = "x" | "" ;\n', 's = "a", ["x"], ["c"] ;\n'),
        ('s <- $0b "c"\nb <- "x" / "x" "y"\n', 's <- ( "x" / "x" "y" ) "c"\n'),
        ("S → i$0B | aS\nB → d\n", "S → i d | aS\n"),
        (
            "S -> a B\n# About B.\n$0B -> x # the only way\n",
            "S -> a x\n# About B.\n# the only way\n",
        ),
        (
            "S -> a B\n# grammar-ls: ignore=ll-conflict\n$0B -> x\n",
            "# grammar-ls: ignore=ll-conflict\nS -> a x\n",
        ),
    ],
)
def test_inline(before, after):
    check("Inline", before, after)


def test_inline_leaves_a_comment_on_its_alternative():
    rule = "S -> a  # first\n   | b  # second\n   | {}\n"
    check("Inline", rule.format("$0B  # third\nB -> x | y"), rule.format("x  # third\n   | y"))


def test_inline_refusals():
    assert "recursive" in refusal("Inline", "S -> B\n$0B -> x B | y")
    assert "start symbol" in refusal("Inline", "$0S -> a B\nB -> x S | y")
    excepted = 's ::= "go" c - b\n$0b ::= "x"\nc ::= "y"+'
    assert "cannot be rewritten" in refusal("Inline", "# grammar-ls: lexer=symbols\n" + excepted)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("S -> a $0b c$1 | d", "S -> a X | d\nX -> b c"),
        ("S -> a | $0b | c $1| d", "S -> a | X | d\nX -> b | c"),
        ('s ::= "a" $0("b" | "c")$1', 's ::= "a" s_part\ns_part ::= "b" | "c"'),
        ('s ::= $0("b" "c")$1*', 's ::= s_part*\ns_part ::= "b" "c"'),
        ('s ::= ["a" $0"b" "c"$1]', 's ::= ["a" s_part]\ns_part ::= "b" "c"'),
    ],
)
def test_extract(before, after):
    check("Extract", before, after)


def test_extract_needs_whole_symbols():
    assert "Select whole" in refusal("Extract", "S -> a $0b | c$1 d")


def test_merge_heads():
    check("Merge", "$0A -> a\nB -> b\nA -> B | c\n", "A -> a | B | c\nB -> b\n")
    check("Merge", 'a = "x"\n$0a =/ "y"\n', 'a = "x" / "y"\n')
    check(
        "Merge",
        "$0A -> a  # first way\nA -> b  # second way\n",
        "A -> a  # first way\n   | b  # second way\n",
    )


def test_remove_duplicates():
    check("duplicate", "A -> a | b | $0a", "A -> a | b")
    check(
        "duplicate", "A -> a\n   | b\n   | $0a  # once more\n", "A -> a\n   # once more\n   | b\n"
    )


def test_remove_unreachable():
    rules = "S -> a T\nT -> t R\nR -> r\n"
    check("Remove unreachable", rules + "$0U -> b\nV -> c\n", rules + "V -> c\n")
    check("rules that use it", rules + "$0U -> b\nV -> U\n", rules)
    check("all unreachable", rules + "\n$0U -> b\n\nV -> c\n", rules)
    marked = rules + "# grammar-ls: ignore=ll-conflict\n$0U -> b\n"
    assert "`ignore=`" in refusal("Remove unreachable", marked)


def test_remove_unproductive():
    check("need it", "S -> a | U b | V\n$0U -> c U\nV -> U\n", "S -> a\n")
    check("need it", 's ::= "a" u* (u | "b")\n$0u ::= "c" u\n', 's ::= "a" ("b")\n')


def test_create_rule():
    check("Create rule", '<s> ::= $0<digit> "x"\n', '<s> ::= <digit> "x"\n<digit> ::= "digit"\n')
    check("Create rule", "S -> a $0B\n", '# grammar-ls: quoted=false\nS -> a B\nB -> "B"\n')
    assert not any("Create" in title for title in titles("S -> $0a b"))


def test_nonempty_repetition():
    check("non-empty", 's ::= $0e* "z"\ne ::= "e"?\n', 's ::= "e"* "z"\n')
    check("non-empty", 's = $0{ ["a"], {"b"} }, "z" ;', 's = { "a" | "b" }, "z" ;')
    # The option is all that makes this rule nullable.
    check("non-empty", 's ::= $0[ s "a"? ]', 's ::= [ s_nonempty "a"? | "a" ]\n' + NONEMPTY)


NONEMPTY = 's_nonempty ::= s_nonempty "a"? | "a"'


def test_expand():
    check(
        "Expand",
        '$0s ::= "a" b? ("c" | "d")+\nb ::= "x"\n',
        's ::= "a" b_opt s_choice s_list\nb_opt ::= b | ""\ns_choice ::= "c" | "d"\n'
        's_list ::= s_choice s_list | ""\nb ::= "x"\n',
    )
    check(
        "Expand all",
        '$0t = "b", {s} ;\ns = ["a"] ;\n',
        't = "b", s_list ;\ns_list = s, s_list | "" ;\ns = "a" | "" ;\n',
        only=["source"],
    )


def test_simple_quick_fixes():
    def fixed(title, fixture):
        snapshot, action = find(fixture, title)
        return applied(snapshot, action.edits)

    assert fixed("Change to", "<s> ::= $0<exrp>\n<expr> ::= a") == "<s> ::= <expr>\n<expr> ::= a"
    assert (
        fixed("Ignore", "S -> $0a | a b\n") == "# grammar-ls: ignore=common-prefix\nS -> a | a b\n"
    )
    assert not any("Ignore" in title for title in titles('s ::= "a" $0( "b"'))


def test_an_ambiguity_has_the_fixes_of_its_conflict():
    snapshot, span = at_cursor("S -> $0A | B\nA -> a\nB -> a\n")
    before = code_actions(snapshot, span, ["quickfix"])
    full_diagnostics(snapshot)
    after = code_actions(snapshot, span, ["quickfix"])
    assert [found[0].diagnostic.code.name for found in (before, after)] == [
        "ll-conflict",
        "ambiguous",
    ]
    assert before[0].edits == after[0].edits and after[0].preferred


def test_edits_are_minimal():
    _, action = find("S -> x\n   | $0a b\n   | a c\n   | y\n   | z\nT -> t\n", "Left factor")
    assert action.edits[NO_PATH] == [Edit(14, 24, "S'"), Edit(38, 38, "\nS' -> b\n    | c")]
