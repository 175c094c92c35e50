import pytest

from grammar_ls.ide.editing.references import definitions, occurrences
from grammar_ls.text.edits import Edit, apply_edits
from tests.support import at_cursor


def unmarked(fixture):
    return fixture.replace("«", "").replace("»", "")


def marked(text, spans):
    return apply_edits(text, [Edit(start, end, f"«{text[start:end]}»") for start, end in spans])


@pytest.mark.parametrize(
    "fixture",
    [
        "S -> «$0A» b «A»\n«A» -> a\nB -> b\n«A» -> «A» c\n",
        "«A» -> a «A$0»",
        '«a» ::= «<a$0>» "a" | «a» "+"\n',
        "«Rule» = %x41 «$0RULE» / «rule»\n",
        "«S» → a«$0S»b | «S»«S» | ε\n",
        "E → T«$0E'»\n«E′» → +T«E'» | ε\nT → id\n",
        '# grammar-ls: start=«b»\na ::= «$0b» "+"\n«b» ::= "x"\n',
        '# grammar-ls: start=a,«$0b»\na ::= «b» "+"\n«b» ::= "x"\n',
        'a ::= «$0b» - "+"\n«b» ::= "x"\n',
        'a <- !«b» "x" / «$0b»\n«b» <- "y"\n',
        "a ::= c { recoverWhile=«b» }\nprivate «$0b» ::= 'x'\n",
        "%start «e»\n%type <n> «e»\n%%\n«e» : «$0e» '+' ID { $$ = e; } | ID ;\n",
        "<s> ::= «$0<if>» if\n«<if>» ::= if x y\n",
        # Terminals.
        's ::= «$0"a"» «a» t "+" # a\nt ::= «\'a\'» "ab"\n',
        's ::= «$0"t"» t "+"\nt ::= «"t"»\n',
        "E -> E «$0+» T | T\nT -> «+» n\n",
        's = «$0"A"» t\nt = «%x41» / "b"\n',
        's ::= «[a-$0c]» t "+"\nt ::= «[a-c]» [a-d]\n',
        # Nothing.
        "S -> a $0| b\n",
        "S -> a\n# S$0\n",
        "$0",
    ],
)
def test_references(fixture):
    snapshot, cursor = at_cursor(unmarked(fixture))
    spans = [found.span for found in occurrences(snapshot, cursor.start)]
    assert spans == sorted(spans)
    assert marked(snapshot.text, spans) == fixture.replace("$0", "")


@pytest.mark.parametrize(
    "fixture",
    [
        "S -> $0A\n«A» -> a\nB -> b\n«A» -> c\n",
        "<s> ::= <a$0 b>\n«<a  b>» ::= x\n",
        "S -> $0a\n",
        'P. Prog ::= [$0Stm] ;\nS. Stm ::= "x" ;\nseparator «Stm» ";" ;\n',
    ],
)
def test_definitions(fixture):
    snapshot, cursor = at_cursor(unmarked(fixture))
    spans = [found.span for found in definitions(snapshot, cursor.start)]
    assert marked(snapshot.text, spans) == fixture.replace("$0", "")


def test_heads_are_told_from_uses():
    snapshot, cursor = at_cursor("S -> $0A\nA -> a A\n")
    assert [found.is_definition for found in occurrences(snapshot, cursor.start)] == [0, 1, 0]
