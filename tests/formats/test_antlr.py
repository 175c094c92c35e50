"""ANTLR 4. The verdicts are those of ANTLR 4.13.2."""

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.refusal import Refusal
from tests.formats.grammars import ANTLR
from tests.formats.support import judged, marks, renamed
from tests.support import run, snapshot_of, verdicts

WS = "WS : ' '+ -> skip ;"

VERDICTS = {
    "the toy": (
        ANTLR,
        ["", "X = (a ^ 2); SAY; /* a /* b */ c */ É = ();", "< 1 ; >"],
        ["say = 1;", "x = 1; /* /* */ */ */", "< ; 1 >", "x = 1; ?"],
    ),
    "the earlier rule wins": (f"s : IF ID ; ID : [a-z]+ ; IF : 'if' ; {WS}", [], ["if x"]),
    "a string wins over a rule": (f"s : 'if' ID ; ID : [a-z]+ ; {WS}", ["if iffy"], ["if if"]),
    "a string is the token with its text": ("s : '+' PLUS ; PLUS : '+' ;", ["++"], ["+"]),
    "the lexer knows nothing of the parser": ("s : 'a' 'b' ; AB : 'ab' ;", [], ["ab"]),
    "a non-greedy loop": ("s : Q Q ; Q : '<' .*? '>' ;", ["<a><b>", "<<><>"], ["<a>b>"]),
    "order within a non-greedy loop": (
        r"""s : Q ; Q : '"' ('\\"' | .)*? '"' ;""",
        [r'"a\"b"', r'"a\"'],
        ['"a"b"'],
    ),
    "a non-greedy loop at the end": ("s : A A ; A : 'a'+? ;", ["aa"], ["a", "aaa"]),
    "the end of input in a token": ("s : L+ EOF ; L : 'a' ('\\n' | EOF) ;", ["a\na"], ["aa"]),
    "the end of input twice": ("s : l+ EOF ; l : 'a' (';' | EOF) ;", ["a;a", "a;"], ["aa"]),
    "a rule's own case": (
        "options { caseInsensitive = true; } s : A B ; A : ~[ab] ;"
        "B options { caseInsensitive = false; } : 'b' ;",
        ["xb"],
        ["Ab", "xB"],
    ),
    "sets": (r"s : A+ ; A : [\]\-\u{1F600}\p{Greek}x-] ;", ["]-😀βx"], ["y", "\\"]),
    "a changed type": ("s : A A ; A : 'a' ; B : 'b' -> type(A) ;", ["ab"], ["a"]),
}


@pytest.mark.parametrize("case", VERDICTS)
def test_verdicts(case):
    grammar, accept, reject = VERDICTS[case]
    assert not judged(grammar, "antlr", accept, reject)


def test_modes():
    grammar = """
        s : (WORD | TEXT | OPEN s CLOSE)* ;
        WORD : [a-z]+ ;  OPEN : '{' -> pushMode(DEFAULT_MODE) ;  CLOSE : '}' -> popMode ;
        QUOTE : '"' -> more, mode(QUOTED) ;
        mode QUOTED;
        TEXT : '"' -> mode(DEFAULT_MODE) ;  CHAR : . -> more ;
    """
    assert not judged(grammar, "antlr", ['a"} 1"{b""}'], ["a 1", "a}", '{"}'])


def test_the_toy_has_only_hints():
    snapshot = snapshot_of(ANTLR)  # Known by its header.
    assert snapshot.tree.notation.format.family == "antlr" and not marks(snapshot)
    assert ("left-recursion", "expr") in marks(snapshot, hints=True) and not snapshot.sets.ll1
    roles = snapshot.grammar.tokens.roles
    assert (roles["ID"], roles["LETTER"], roles["NOTE"]) == ("token", "fragment", "skipped")


@pytest.mark.parametrize(
    ("text", "code", "marked"),
    [
        ("a : b 'x' | 'y' ; b : a 'z' ;", "left-recursion", "b"),
        ("a : (a 'x' | 'z') | 'y' ;", "left-recursion", "a"),
        ("a : 'z'? a 'x' | 'y' ;", "left-recursion", "a"),
        ("a : ('x'?)* 'y' ;", "nullable-repetition", "('x'?)*"),
        ("a : B ;", "undefined-symbol", "B"),
        ("a : ID | IF ; ID : [a-z]+ ; IF : 'if' ;", "shadowed-token", "IF"),
        ("a : D ; fragment D : [0-9] ;", "shadowed-token", "D"),
        ("a : 'x' W ; W : ' ' -> skip ;", "shadowed-token", "W"),
        ("a : A ; A : 'x'* ;", "empty-token", "A"),
        ("a : A ; A : 'x'? A 'y' | 'z' ;", "syntax-error", "A"),
        ("a : 'x' ; a : 'y' ;", "syntax-error", "a"),
        ("a : b\nb : 'y' ;", "syntax-error", "b"),
        ("a : ('x' | 'y' ;", "syntax-error", "("),
        ("a : [a-z] ;", "syntax-error", "[a-z]"),
        ("a : '' ;", "syntax-error", "''"),
        (r"a : '\d' ;", "syntax-error", r"'\d'"),
        ("a : A ; A : a ;", "syntax-error", "a"),
        ("a : A ; A : 'x' -> drop ;", "syntax-error", "drop"),
        ("a : A ; A : ~'xy' ;", "syntax-error", "'xy'"),
        (r"a : A ; A : [\p{Elvish}] ;", "syntax-error", r"[\p{Elvish}]"),
        ("a : 'x' { open ;\nb : 'y' ;", "syntax-error", "{ open ;"),
    ],
)
def test_findings(text, code, marked):
    assert marks(snapshot_of(text, family="antlr")) == [(code, marked)]


def test_the_start_is_the_rule_that_reads_to_the_end():
    grammar = snapshot_of("A : 'a' ; item : A ; all : item* EOF ;", family="antlr").grammar
    assert grammar.cfg.starts == (grammar.rules["all"],)


def test_rename():
    snapshot = snapshot_of(ANTLR)
    assert renamed(snapshot, "expr :", "term") == ANTLR.replace("expr", "term")
    for name in ("Expr", "import", "a-b"):
        with pytest.raises(Refusal):
            renamed(snapshot, "expr :", name)


def test_fix_leaves_code_and_tokens_alone():
    fixed = make_ll1(snapshot_of(ANTLR, family="antlr")).after.text
    assert "atom : ID | INT | '(' expr? ')' ;" in fixed
    assert [line for line in ANTLR.splitlines() if line not in fixed] == [
        "expr : <assoc=right> expr '^' expr | atom ; // Power.",
        "atom : ID | INT | '(' expr ')' | '(' ')' ;",
    ]
    assert "expr : atom ('^' expr)? ; // Power." in fixed


def test_parse_says_that_a_predicate_is_not_evaluated(tmp_path):
    (tmp_path / "Toy.g4").write_text(ANTLR, encoding="utf-8")
    result = run("parse", tmp_path / "Toy.g4", "say 1;")
    assert result.returncode == 0
    assert "not evaluated" in result.stdout + result.stderr
    assert "cannot run" in run("generate", tmp_path / "Toy.g4").stderr


def test_a_token_means_the_same_over_characters():
    grammar = "grammar G;\ns : S ;\nS : '<' ~('>' | 'x')* '>' | '/*' .*? '*/' ;\n"
    texts = ["<ab>", "/* a */", "<x>", "/* a */ b */"]
    assert verdicts(grammar, *texts) == [True, True, False, False]
    assert verdicts(grammar, "<ab>", "<x>", lexer="characters") == [True, False]
