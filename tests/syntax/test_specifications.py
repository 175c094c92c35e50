"""What a format's specification allows is read by it, however much it looks like informal BNF."""

import random
from pathlib import Path

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.formatting.formatter import format_edits
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import apply_edits
from tests.formats.support import marks
from tests.ide.test_incremental import assert_lossless, damaged, facts

GOCC = "!blank : ' ' ;\n"
KIT = "{ tokens=[ w='regexp:[a-z]+' d='regexp:[0-9]+' ] }\n"
LBNF_LIST = 'One. Item ::= "i" ;\nAll. Top ::= '

# For each kind: the suffix, the grammar, and inputs to accept and to reject.
CASES = {
    "yacc lines": ("y", "%%\ns:\n  'p'\n  'q'\n\n'r'\n;", ["pqr"], ["p", "pq"]),
    "yacc heads anywhere": ("y", "%%\ns: t u t: 'p'\nu\n/* c */\n: 'q'", ["pq"], ["p"]),
    "yacc start": ("y", "%token K %start\n  t\n%%\ns: 'p';\nt: s K;", ["p K"], ["p"]),
    "yacc first rule": ("y", "%%\ns: 'p';\nprogram: s s;", ["p"], ["pp"]),
    "yacc escapes": ("y", "%%\ns: '\\120' '\\?' '\\a';", ["P?\a"], ["120"]),
    "yacc aliases": ("y", '%token\nGE 0x120 _(">=")\n%%\ns: GE ">=";', [">= >="], [">="]),
    "yacc end": ("y", "%token STOP 0\n%%\ns: 'p' STOP | 'q' YYEOF;", ["p", "q"], ["pq"]),
    "yacc names": ("y", "%%\ns: .t;\n.t: 'p';", ["p"], [".p"]),
    "yacc has no token rules": (
        "y",
        "%%\ns: n;\nn: d | n d;\nd: '0' | '1' | '2' | '3' | '4' | '5';",
        ["01", "0 1"],
        ["6"],
    ),
    "yacc code": ("y", "%%\ns: 'p' { /* }\n */ switch (k) {\ndefault: f(); } } 'q';", ["pq"], []),
    "peg code": (
        "peg",
        "S <- 'p' { n /= 2; } &{ a || b } 'q'{2} ~{ f(v[w[0]]); }",
        ["pqq"],
        ["pq"],
    ),
    "peg layout": ("peg", "S <- T U\n\nV T <- 'p' U <- 'q'\nV <-", ["pq"], ["p"]),
    "peg first rule": ("peg", "S <- 'p'\nStart <- S S", ["p"], ["pp"]),
    "peg captures": ("peg", "S <- < 'p'+ > <[0-9]>", ["pp1"], ["<p>1"]),
    "peg classes": ("peg", "S <- [] / [a-c x-z]+ [\\060-\\062]", ["a z1"], ["", "a3"]),
    "peg dots": ("peg", "S <- 'p' .. 'r' 'ε'", ["pxyrε"], ["qε", "pxyr"]),
    "peg comment and prime": ("peg", "S <- T' '#c\nT <- 'p'", ["p "], ["p"]),
    "leg names": ("peg", "s = l:t - r:t\nt = 'p'\n- = ' '*", ["p  p", "pp"], ["p-p"]),
    "gbnf classes": ("gbnf", "root ::= [a-c, x-z]+ [#x41] [0..9\\-]", ["a, z#.", "a4-"], ["aA5"]),
    "gbnf is no note": ("gbnf", 'root ::= "p" [VC: x] [https://x]', ["pVh"], ["p"]),
    "gbnf dots": ("gbnf", 'root ::= "a".."z" "ε"...', ["a12zε345"], ["bε"]),
    "gbnf names": ("gbnf", 'root ::= a--b c-#d\na--b ::= "p" ## e\nc- ::=', ["p"], [""]),
    "abnf values": ("abnf", "s = %D80 %B1010001", ["PQ"], ["pq"]),
    "abnf strings": ("abnf", 's = ["a-z"] ("[^"/"*")', ["*", "a-z[^"], ["b*"]),
    "abnf names": ("abnf", 's = any text t-\nany = "1"\ntext = "2"\nt- = "3"', ["123"], ["1"]),
    "abnf core rule": ("abnf", 's = 1*DIGIT\nDIGIT =/ "_"', ["1_0"], ["a"]),
    "gocc skips what it says": (
        "bnf",
        GOCC + "_rest : {.} '\\n' ;\n!note : '/' '*' {. | '*'} '*' '/' | '#' ;\nS : \"p\" \"q\" ;",
        ["/* 1 */ p /* 2 */ q#"],
        ["p\tq"],
    ),
    "gocc tokens": ("bnf", GOCC + "t : ['0'-'9'] 'p' 'q' ;\nS : t t ;", ["pq 1pq"], ["p q pq"]),
    "gocc words": ("bnf", GOCC + 'S : `p\\n` | "q" epsilon | empty ;', ["p\\n", ""], ["q"]),
    "gocc without tokens": ("bnf", 'S : "p" id << ast.New($T1) >> ;', ["p x"], ["p"]),
    "kit layout": ("bnf", KIT + "s ::= t\nu t ::= w\nprivate\nu ::= d", ["a 1"], ["a"]),
    "kit option": ("bnf", KIT + "fake f ::= s s\ns ::= ['0-9'] w | empty", ["a"], ["1 a", ""]),
    "kit meta rule": (
        "bnf",
        KIT + "s ::= <<list (w | d) ','>>\nmeta list ::= <<item>> (<<sep>> <<item>>)*",
        ["a, 1, b"],
        ["a,", "a b"],
    ),
    "kit external rule": ("bnf", KIT + "s ::= e\nexternal e ::= call t\nt ::= d", [], ["call 1"]),
    "kit attributes": ("bnf", "s ::= 'p' {'q' | 'r'} {name=\"s\"}", ["p q"], ["p"]),
    "lbnf tokens": (
        "cf",
        "V. S ::= Var Up ;\ntoken Var ('$' lower+) ;\n"
        'position token Up (upper (["+*"] | {"->"} | letter - \'x\')*) ;',
        ["$ab A+->b"],
        ["ab A", "$a Ax"],
    ),
    "lbnf comments": (
        "cf",
        'comment "#" ; comment "(*" "*)" ;\n{-not a rule-}\nP. S ::= "p" "q" ;',
        ["(* 1 *) p # 2\nq (* 3 *) # 4"],
        ["p // 1\nq"],
    ),
    "lbnf predefined tokens": (
        "cf",
        "P. S ::= Ident Integer Double Char String ;",
        ["é' 1 2.0e-3 '\\n' \"a\\\"\""],
        ["_x 1 2.0 'a' \"\"", "x 0x1 2.0 'a' \"\"", 'x 1 2.0 a ""', "x 1 2.0 'a' 'a'"],
    ),
    "lbnf keywords": ("cf", 'K. S ::= "Integer" ;\nN. S ::= Integer "!" ;', ["1 !"], ["1"]),
    "lbnf levels": (
        "cf",
        'Add. E0 ::= E0 "+" E1 ;\nN. E1 ::= Integer ;\ncoercions E 1 ;',
        ["(1+2)+3"],
        ["1+"],
    ),
    "lbnf macros": (
        "cf",
        "entrypoints\n Top ;\n"
        + LBNF_LIST
        + '[[Item]] ; separator [Item]\n";" ; terminator Item "." ;',
        ["i. i. ; i."],
        ["i"],
    ),
    "lbnf list as entry": ("cf", 'entrypoints [T] ;\nX.T::="x";\nseparator T "," ;', ["x,x"], []),
    "lbnf labels": (
        "cf",
        'W ([],[0]). S ::= [T] ;\n[]. [T] ::= ;\n( : ) . [ T ] ::= "t" [T] ;',
        ["t t"],
        [],
    ),
    "iso lines": ("ebnf", 's =\n  "p", "q",\n  "p",\n\n"r";', ["pqpr"], ["pq"]),
    "iso heads": ("ebnf", 's = "p", t. t = u.\n(* c *) u = "q";', ["pq"], ["p"]),
    "iso other signs": (
        "ebnf",
        's = (/ "p" /), (: "q" :), "r" / "s", "t" ! "u";',
        ["qqr", "st", "u"],
        ["ppr"],
    ),
    "iso counts": ("ebnf", 's = 2  *  "p", {"q"} -, "r";', ["ppqr"], ["ppr", "pqr"]),
    "iso spaced name": ("ebnf", 's = two words;\ntwo words = "p";', ["p"], []),
    "w3c repeated class": ("ebnf", "s ::= 'x' [ab]+", ["xa", "xba"], ["x"]),
    "w3c backslash": ("ebnf", "s ::= [^'\\] 'x' [0-9] #x0000050", ["ax1P"], ["\\x1P"]),
    "w3c constraint": ("ebnf", "s ::= t\n  [ vc: Some ]\n/* c */ t ::= 'p'", ["p"], []),
    "w3c exception": (
        "ebnf",
        "s ::= S (C* - (C* '--' C*)) S\nS ::= #x20+\nC ::= [#x21-#x7E]",
        [" a-b "],
        [" a--b "],
    ),
}
FALSE_ALARMS = {"syntax-error", "notation", "skipped-text", "duplicate-alternative", "start-symbol"}


def opened(suffix, text):
    return Snapshot.of(text, Config(path=Path(f"grammar.{suffix}")))


def misjudged(snapshot, accept, reject):
    parsers = Parsers(snapshot)
    wrong = [text for text in accept if parsers.parse(text).accepted is not True]
    return wrong + [text for text in reject if parsers.parse(text).accepted is not False]


@pytest.mark.parametrize("name", CASES)
def test_the_language_is_as_specified_and_survives_rewrites(name):
    suffix, text, accept, reject = CASES[name]
    snapshot = opened(suffix, text)
    assert misjudged(snapshot, accept, reject) == []
    assert [mark for mark in marks(snapshot) if mark[0] in FALSE_ALARMS] == []
    formatted = snapshot.edited(apply_edits(text, format_edits(snapshot.tree).edits))
    assert misjudged(formatted, accept, reject) == []
    assert misjudged(make_ll1(snapshot).after, accept, reject) == []


@pytest.mark.parametrize("name", CASES)
def test_edits_give_what_a_fresh_read_does(name):
    suffix, text, _, _ = CASES[name]
    rng, snapshot = random.Random(name), opened(suffix, f"{text}\n{text}")
    for _ in range(8):
        snapshot = snapshot.edited(apply_edits(snapshot.text, [damaged(rng, snapshot.text)]))
        edited, fresh = (
            facts(each, lambda s: s.diagnostics)
            for each in (snapshot, opened(suffix, snapshot.text))
        )
        assert edited == fresh, snapshot.text
        assert_lossless(snapshot)


@pytest.mark.parametrize(
    ("suffix", "text", "mark"),
    [
        ("gbnf", 'root ::= "p"\nroot ::= "q"', ("notation", "root")),
        ("gbnf", 'top ::= "p"', ("start-symbol", "top")),
        ("gbnf", 'root = "p"', ("syntax-error", "=")),
        ("gbnf", 'root ::= "\\x4"', ("syntax-error", '"\\x4"')),
        ("gbnf", 'root ::= "p" , "q"', ("syntax-error", ",")),
        ("cf", "P. S ::= Missing ;", ("undefined-symbol", "Missing")),
        ("cf", 'P. S ::= "do" "{" "}" ;\nlayout "do" ;', ("notation", "layout")),
        ("cf", 'P. S ::= "a" ;\ncoercions S 100 ;', ("notation", "coercions")),
        ("cf", 'P. S ::= "p" ;\ntoken Odd (digit | ) ;', ("notation", "Odd")),
        ("abnf", 's = "p" "q"*', ("notation", "*")),
        ("y", "%%\ns: 'p', 'q';", ("notation", ",")),
    ],
)
def test_what_the_tool_would_not_read_so_is_marked(suffix, text, mark):
    assert marks(opened(suffix, text)) == [mark]


def test_the_tokens_of_a_model_are_terminals():
    assert marks(opened("gbnf", "root ::= <go> !<[17]>* </go>")) == []


def test_an_unclosed_action_spoils_no_other_rule():
    snapshot = opened("y", "%%\ns: t { f();\nt: 'p' { g(); };")
    assert list(snapshot.grammar.rules) == ["s", "t"] and set(snapshot.broken_rules) == {"s"}


def test_a_string_is_not_the_token_of_that_name():
    snapshot = opened("y", "%token k\n%%\ns: 'k' 'p' | k 'q';")
    assert marks(snapshot, hints=True) == [] and make_ll1(snapshot).after.text == snapshot.text
    fixed = make_ll1(opened("y", "%token k\n%%\ns: 'a' 'k' | 'a' k;")).after
    assert {"'k'", "k"} <= set(fixed.text.split("%%")[1].replace(";", " ").split())


def test_code_keeps_its_spacing():
    text = "S<-'p' { n /= a || b; }\n"
    assert "{ n /= a || b; }" in apply_edits(text, format_edits(opened("peg", text).tree).edits)


@pytest.mark.parametrize(
    ("suffix", "text", "foreign"),
    [
        ("bnf", GOCC + "n : '1' {'0'} ;\nS : S \"+\" n | n ;", '{"+"'),
        ("ebnf", 's = s, "p" | 3 * "q";', '"p"*'),
    ],
)
def test_rewrites_use_only_the_operators_of_the_format(suffix, text, foreign):
    fixed = make_ll1(opened(suffix, text))
    assert fixed.ll1 and foreign.replace(" ", "") not in fixed.after.text.replace(" ", "")


def test_a_file_that_only_resembles_a_format_is_still_guessed():
    text = "S <- 'p' { T } / 'q'\nT <- 'r'\n\nMore rules\n"
    assert misjudged(opened("bnf", text), ["prr", "q"], ["r"]) == []


def test_a_meta_rule_hands_its_arguments_to_an_external_call():
    rules = "s ::= <<in a>> | <<in b>>\nmeta in ::= <<within <<p>>>>\na ::= w\nb ::= d"
    assert marks(opened("bnf", KIT + rules), hints=True) == []


def test_a_finding_in_an_argument_lies_at_the_parameter():
    rules = "s ::= w w w w w w <<two (w d | w)>>\nmeta two ::= <<p>> d"
    assert {text for _, text in marks(opened("bnf", KIT + rules), hints=True)} == {"<<p>>"}


@pytest.mark.parametrize(
    "text", ["S <- 'p' _\n~_ <- ' '*", "S <- 'p' < 'q'", 's = ~"[^"]*" / t:$u\nu = "p"']
)
def test_other_variants_of_peg_have_no_syntax_error(text):
    assert not opened("peg", text).broken_rules
