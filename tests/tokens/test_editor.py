"""Findings, hover, colours and quick fixes for tokens."""

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.editing.rename import rename
from grammar_ls.ide.editing.semantic_tokens import Role, semantic_tokens
from grammar_ls.ide.guesses import token_names
from grammar_ls.text.edits import Span, apply_edits
from tests.ide.diagnostics.test_diagnostics import found
from tests.ide.test_hover import check as check_hover
from tests.refactor.support import find, refusal, titles
from tests.support import at_cursor, snapshot_of, verdicts

NAMES = 's ::= "let" name "=" num\nname ::= letter+\nletter ::= [a-z]\nnum ::= [0-9]+\n'


@pytest.mark.parametrize(
    ("text", "code", "marked", "says"),
    [
        (
            's ::= "go" word\nword ::= [a-z]*',
            "empty-token",
            "word",
            "the empty text as well as `a`",
        ),
        ('s ::= "go" /[^\\s\\S]+/', "empty-token", "/[^\\s\\S]+/", "no text at all"),
        (
            's ::= "if" "do" word\nword ::= /if|do/',
            "shadowed-token",
            "word",
            "only `do` and `if`",
        ),
        (
            '# grammar-ls: skip=space,//\ns ::= ID "//" ID',
            "shadowed-token",
            '"//"',
            "`// x` is a comment",
        ),
        ('s ::= "go" /[ab]*a[ab]{20}/', "limit", "s", "2,000 states"),
        (
            "s ::= int | hex\nint ::= [0-9]+\nhex ::= [0-9a-f]+",
            "ll-conflict",
            "int",
            "both match `0`",
        ),
        ('level = 2DIGIT / "10" %x30-39\r\n', "ll-conflict", "2DIGIT", "can both start"),
        ('cmd <- "go" / "goto"\n', "dead-alternative", '"goto"', "as on `goto`"),
        ('cmd <- "k"? / "m"\n', "dead-alternative", '"m"', "it cannot fail"),
        ('s <- name / "if"\nname <- [a-z]+\n', "dead-alternative", '"if"', "`name` comes first"),
        ("# grammar-ls: tokens=nam\n" + NAMES, "bad-setting", "tokens=nam", "Did you mean `name`?"),
        ('# grammar-ls: skip=s\ns ::= "(" s ")" | "x"', "bad-setting", "skip=s", "it nests"),
    ],
)
def test_findings(text, code, marked, says):
    shown, diagnostics, _ = found(text)
    assert (code, marked) in shown
    assert says in diagnostics[shown.index((code, marked))].message


@pytest.mark.parametrize(
    "text",
    [
        's <- "goto" / "go"\n',
        's <- "a" !"b" / "ab"\n',
        's <- &"a" / "b"\n',
        NAMES + 'ws ::= [ #x9]+\ncomment ::= "#" [^#xA]*\n',
    ],
)
def test_no_findings(text):
    assert {code for code, _ in found(text)[0]} <= {"ll-conflict", "common-prefix"}


def test_counterexamples_read_like_programs():
    grammar = 's ::= "if" name "then" s | "if" name "then" s "else" s | name "=" num\n'
    _, diagnostics, _ = found(grammar + "name ::= [a-z]+\nnum ::= [0-9]+", deep=True)
    assert any("`if a then if a then a = 0 else a = 0`" in d.message for d in diagnostics)


def test_hover():
    token = "Token: other rules see it as one terminal."
    check_hover(NAMES.replace('" name', '" $0name'), "name", token, "Matches [a-z]+")
    check_hover(
        NAMES.replace("letter+", "$0letter+"), "letter", "Fragment: it is used only inside tokens."
    )
    check_hover('s ::= "go" $0IDENT', "IDENT", "Matches [A-Z_a-z][0-9A-Z_a-z]*")
    check_hover('s ::= "go" $0/[01]{2}/', "/[01]{2}/", "Examples 00, 01")


def test_token_rules_have_their_own_colour():
    snapshot = snapshot_of(NAMES)
    coloured = semantic_tokens(snapshot.grammar, Span(0, len(NAMES)))
    roles = [role for start, end, role in coloured if NAMES[start:end] in ("s", "name")]
    assert roles == [Role.HEAD, Role.TOKEN, Role.TOKEN_HEAD]


def applied(fixture, title):
    snapshot, action = find(fixture, title)
    return apply_edits(snapshot.text, action.edits[snapshot.file])


def test_a_rule_moves_out_of_the_tokens_and_back():
    out = applied(NAMES.replace("num ::=", "$0num ::="), "Take num out of the tokens")
    assert out == "# grammar-ls: tokens=name\n" + NAMES
    back = applied(out.replace("num ::=", "$0num ::="), "Make num a token")
    assert token_names(snapshot_of(back).grammar) == ["name", "num"]
    assert not [title for title in titles("E -> T\n$0T -> a | b") if "token" in title]


@pytest.mark.parametrize("name", ["IDENT", "NUMBER", "STRING", "CHAR_LITERAL"])
@pytest.mark.parametrize("form", ['s ::= "go" $0{}\n', 's = "go", $0{} ;\n', "<s> ::= go $0<{}>\n"])
def test_a_stock_pattern_is_written_out(name, form):
    before, after = form.format(name).replace("$0", ""), applied(form.format(name), "Write out")
    inputs = ["go x1", "go -1.5", 'go "a\\"b"', "go 'c'"]
    assert token_names(snapshot_of(after).grammar) == [name]
    assert verdicts(after, *inputs) == verdicts(before, *inputs)


def test_rewrites_leave_tokens_whole():
    assert "must stay whole" in refusal("Inline name", NAMES.replace('" name', '" $0name'))
    lexical = "num ::= num digit | digit\ndigit ::= [0-9]\n"
    fixed = make_ll1(snapshot_of('sum ::= sum "+" num | num\n' + lexical))
    assert fixed.ll1 and fixed.after.text.endswith(lexical)


def test_a_string_and_a_code_differ_in_abnf():
    fixed = make_ll1(snapshot_of('s = %x61 "x" / "a" "y"\r\n', family="abnf")).after.text
    assert verdicts(fixed, "ax", "Ax", "ay", "Ay", family="abnf") == [True, False, True, True]


def renamed(fixture, name):
    snapshot, span = at_cursor(fixture)
    return apply_edits(snapshot.text, rename(snapshot, span.start, name)[snapshot.file])


def test_rename_keeps_the_lexer():
    text = renamed(
        "# grammar-ls: tokens=name,num\n" + NAMES.replace("num ::=", "$0num ::="), "count"
    )
    assert text.startswith("# grammar-ls: tokens=name,count\n")
    text = renamed(NAMES + '$0comment ::= "#" [^#xA]*\n', "remark")
    assert verdicts(text, "let a = 1 # so") == [True]


def test_ordered_choice_is_never_called_ambiguous():
    assert "ambiguous" not in dict(found('s <- !"a" [a-z] / "a"\n', deep=True)[0])


@pytest.mark.parametrize(
    "text",
    ['%token LE "<="\n%%\ns : LE | "<=" ;\n', '{\n  tokens=[LE="<="]\n}\ns ::= LE | "<="\n'],
    ids=["yacc", "grammar-kit"],
)
def test_a_token_and_its_alias_are_one(text):
    assert found(text)[0][-1:] == [("duplicate-alternative", '"<="')]
    assert verdicts(text, "<=", "LE", "<") == [True, True, False]
