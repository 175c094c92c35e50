import pytest

from tests.refactor.support import check, refusal, titles


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A -> $0a b c | a b d | e", "A -> a b A' | e\nA' -> c | d"),
        ("A -> $0a b c | a b d | a e", "A -> a A'\nA' -> b A'' | e\nA'' -> c | d"),
        ("A -> a b | c d | c $0e | a", "A -> a b | c A' | a\nA' -> d | e"),
        ("$0A -> a b | c d | c e | a", "A -> a A' | c A''\nA' -> b | ε\nA'' -> d | e"),
        ("A -> $0a b | a b | a c", "A -> a A'\nA' -> b | c"),
        ('A -> $0a b | "a" "c"', "A -> a A'\nA' -> b | \"c\""),
        ("A -> $0a b\nB -> x\nA -> a c\nA -> B\n", "A -> a A'\nB -> x\nA -> B\nA' -> b\nA' -> c\n"),
        ("S → $0aSb | aSc | d", "S → aSS' | d\nS' → b | c"),
        ("S → $0aSi | aSd | aSid", "S → aSS'\nS' → i | d | id"),
        ("A -> $0a | a b | epsilon", "A -> a A' | epsilon\nA' -> epsilon | b"),
        ("A -> $0a empty | a b", "# grammar-ls: quoted=false\nA -> a A'\nA' -> \"empty\" | b"),
        (
            "A -> $0class x | class y | __init__ | None",
            "A -> class A' | __init__ | None\nA' -> x | y",
        ),
    ],
)
def test_prefixes(before, after):
    check("Left factor", before, after)


@pytest.mark.parametrize(
    ("head", "other", "helper"),
    [
        ("<expr>", "<term>", "<expr-tail>"),
        ("<expr>", "<query term>", "<expr tail>"),
        ("<expr>", "<my_term>", "<expr_tail>"),
        ("expr", "term", "expr_tail"),
        ("expr", "my-term", "expr-tail"),
        ("expr", "myTerm", "exprTail"),
        ("Expr", "Term", "ExprTail"),
        ("EXPR", "TERM", "EXPR_TAIL"),
        ("expr", "term'", "expr'"),
        ("E", "T′", "E′"),
        ("⟨E⟩", "⟨T⟩", "⟨E'⟩"),
        ("E", "E'", "E''"),
        ("expr", "expr_tail", "expr_tail2"),
    ],
)
def test_names_follow_the_file(head, other, helper):
    rest = f'top ::= {head} {other}\n{other} ::= "z"\n'.replace("top", head[0] + "t" + head[-1])
    check(
        "Left factor",
        f'{rest}{head} ::= $0"a" "b" | "a" "c"\n',
        f'{rest}{head} ::= "a" {helper}\n{helper} ::= "b" | "c"\n',
    )


def test_a_name_is_no_terminal_and_no_undefined_name():
    check(
        "Left factor",
        'e ::= $0"a" e_tail | "a" "e_tail2"',
        'e ::= "a" e_tail3\ne_tail3 ::= e_tail | "e_tail2"',
    )


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_comments_follow_their_alternatives(newline):
    before = """\
# Statements.
<stmt>        ::= $0"if" <e> "fi"     # plain
                | "print" <e>       # output
                # with another branch
                | "if" <e> "else"   # full
<e>           ::= "x"
"""
    after = """\
# Statements.
<stmt>        ::= "if" <e> <stmt-tail>
                | "print" <e>       # output
<stmt-tail>   ::= "fi"              # plain
                # with another branch
                | "else"            # full
<e>           ::= "x"
"""
    check("Left factor", before.replace("\n", newline), after.replace("\n", newline))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            "%%\ns\n  : $0'a' 'b'\n  | 'a'\n  ;\n\nt : s ;\n",
            "%%\ns\n  : 'a' s_tail\n  ;\n\ns_tail\n  : 'b'\n  | /* empty */\n  ;\n\nt : s ;\n",
        ),
        (
            's ::=\n  | $0"a" "b"\n  | "a" "c"\n  | "d"\n',
            's ::=\n  | "a" s_tail\n  | "d"\ns_tail ::=\n  | "b"\n  | "c"\n',
        ),
        (
            '  s ::= $0"a" "b" |\n        "a" "c" ;\n',
            '  s ::= "a" s_tail ;\n  s_tail ::= "b" |\n             "c" ;\n',
        ),
        (
            "1. S -> $0a b\n2. S -> a c\n3. S -> d\n",
            "1. S -> a S'\n3. S -> d\nS' -> b\nS' -> c\n",
        ),
        ('s ::= $0<t> "b" | <t>\nt ::= "x"', 's ::= <t> <s_tail>\ns_tail ::= "b" | ""\nt ::= "x"'),
        ("S -> $0a b | a c # about this rule\n", "S -> a S' # about this rule\nS' -> b | c\n"),
    ],
)
def test_layout_is_kept(before, after):
    check("Left factor", before, after)


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ('s ::= $0"a" "b" | "a" "c" | "d"*', 's ::= "a" ( "b" | "c" ) | "d"*'),
        ('s ::= $0"a" "b" | "a" | ("d" "e")*', 's ::= "a" "b"? | ("d" "e")*'),
        ('s = $0"a", "b" | "a" | { "d" } ;', 's = "a", [ "b" ] | { "d" } ;'),
        ('s ::= "x" ($0"a" "b" | "a" "c") "y"', 's ::= "x" "a" ("b" | "c") "y"'),
        ('s ::= {$0"a" "b" | "a"} "y"', 's ::= {"a" ["b"]} "y"'),
        ('s ::= $0"a" "b" "z" | "a" "z" | "d"?', 's ::= "a" "b"? "z" | "d"?'),
        ('s <- $0"a" "b" / "a" "c"', 's <- "a" ( "b" / "c" )'),
    ],
)
def test_in_place(before, after):
    check("in place", before, after)


def test_plain_bnf_gets_no_operators():
    assert not any("in place" in title for title in titles('<s> ::= $0"a" "b" | "a"'))


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("A -> $0x | B | a\nB -> x b\n", "A -> x A' | a\nA' -> ε | b\n"),
        (
            "S -> $0X | Y\nX -> N a\nY -> N b\nN -> 0 | 1\n",
            "S -> N S'\nS' -> a | b\nN -> 0 | 1\n",
        ),
        ("S -> $0X | a c | b X\nX -> a b\n", "S -> a S' | b X\nS' -> b | c\nX -> a b\n"),
        ('s ::= $0"a"+ "b" | "a" "c"', 's ::= "a" ( "a"* "b" | "c" )'),
    ],
)
def test_through_rules(before, after):
    check("hides the prefix", before, after)


def test_with_what_follows():
    check(
        "what follows",
        't ::= "l" "n" $0("c" "n")* "c"? "r"',
        't ::= "l" "n" t_tail\nt_tail ::= "c" ("n" t_tail | "r") | "r"',
    )


def test_ordered_choice_is_not_changed():
    assert "ordered" in refusal("Left factor", 's <- $0"a" "b" / . / "a" "c"')
    assert "ordered" in refusal("Left factor", 's <- $0"a" / "a" "c"')
    assert "ordered" in refusal("left recursion", 's <- $0s "a" / "b"')


def test_errors_code_and_labels_are_given_as_reasons():
    assert "syntax error" in refusal("Left factor", 's ::= $0"a" "b" | "a" "c" | ( "d"')
    assert "has the code" in refusal("Left factor", "%%\ns : $0'a' 'b' { f($2); } | 'a' ;")
    assert "`One.`" in refusal("Left factor", 'One. S ::= $0"a" "b" ;\nTwo. S ::= "a" ;')


def test_a_guess_that_would_tip_is_pinned():
    check("Remove unreachable", "S → ab\n$0T → aS\n", "# grammar-ls: run-together=true\nS → ab\n")
    check(
        "Left factor",
        "S -> $0a b | a c | T\nT -> t\nU -> u\nV -> U\nW -> V\n",
        "# grammar-ls: start=W\nS -> a S' | T\nS' -> b | c\nT -> t\nU -> u\nV -> U\nW -> V\n",
    )


def test_an_accepted_conflict_stays_accepted():
    check(
        "Left factor",
        "S -> $0i S\n   | i S e S  # grammar-ls: ignore=ambiguous\n   | x\n",
        "# grammar-ls: ignore=ambiguous\nS -> i S S'\n   | x\n"
        "# grammar-ls: ignore=ambiguous\nS' -> ε\n    | e S\n",
    )
