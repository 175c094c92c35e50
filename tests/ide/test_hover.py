from grammar_ls.ide.hover import hover
from grammar_ls.ide.markup import as_markdown, as_plain_text
from tests.support import at_cursor


def check(fixture, marked, *lines, render=as_plain_text, **settings):
    snapshot, span = at_cursor(fixture, **settings)
    found = hover(snapshot, span.start)
    assert snapshot.text[slice(*found.span)] == marked
    shown = [line.rstrip() for line in render(found.paragraphs).split("\n")]
    assert [line for line in lines if line not in shown] == [], shown


def test_nonterminal():
    check(
        "S -> $0A b\n\n# Not this.\n\n# An optional a.\nA -> a\n   | ε  # Or none.\nA -> c",
        "A",
        *("A -> a", "   | ε", "A -> c", "An optional a.", "Or none."),
        *("Nullable yes", "FIRST { a, c, ε }", "FOLLOW { b }", "Shortest sentence ε"),
        "PREDICT of this alternative { a, b, c }",
    )


def test_alternative():
    check("S -> A b\nA -> $0a x | ε", "a x", "FIRST { a }", "PREDICT { a }")
    check("S -> A b\nA -> a x | $0ε", "ε", "FIRST { ε }", "PREDICT { b }")
    check("S -> a$0 x | a", "a x", "Shared with another alternative { a }")
    check("S -> A b\nA -> a x $0|", "", "PREDICT { b }")


def test_operators():
    sets = "FIRST { a, b, ε }", 'PREDICT of "a" { a }', "PREDICT to stop { c }"
    check('s ::= $0( "a" | "b" )* "c"', '( "a" | "b" )*', *sets)
    check('s ::= $0{ "a" | "b" } "c"', '{ "a" | "b" }', *sets)
    check('s ::= "a"$0? "c"', '"a"?', "PREDICT to skip it { c }")
    check('s ::= "a"$0+ "c"', '"a"+', "FIRST { a }", "PREDICT to stop { c }")
    check('s ::= "x" $0( "a" "b" )', '( "a" "b" )', "FIRST { a }", "PREDICT { a }")
    check('s ::= ( "a" | $0"b" ) "c"', '"b"', "PREDICT { b }")


def test_more_lookahead():
    fixture = "S -> a A a a | b A b\n$0A -> b | ε"
    check(fixture, "A", "FIRST_2 { ε, b }", "FOLLOW_2 { a a, b $ }", k=2)
    check("S -> a A b\nA -> $0b | ε", "b", "PREDICT_2 { b b }", k=2)
    check('$0s ::= "{" | "}"', "s", 'FIRST_2 { "{", "}" }', k=2)


def test_the_definition_operator_shows_the_guesses():
    check(
        "S $0-> aSb | (S)",
        "->",
        "parens=terminal: ( ) are terminals",
        "start=S: the first rule is the start symbol",
    )


def test_long_sets_are_cut():
    tokens = [f"t{n:02}" for n in range(30)]
    check("$0S -> " + " | ".join(tokens), "S", f"FIRST {{ {', '.join(tokens[:24])}, … 6 more }}")


def test_grammar_text_stays_text_in_markdown():
    check(
        '# <b>[x](y)</b> *z*\n$0s ::= "```" | "$" | "`"',
        "s",
        "````bnf",
        r"\<b\>\[x\]\(y\)\</b\> \*z\*",
        '**FIRST** ````{ "$", `, ``` }````',
        render=as_markdown,
    )


def test_nothing_in_comments_and_prose():
    for fixture in ("S -> a # no$0te", "Some $0words\n\nS -> a", "$0"):
        snapshot, span = at_cursor(fixture)
        assert hover(snapshot, span.start) is None
