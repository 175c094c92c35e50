"""Grammars as people write them, on inputs as people write them."""

import csv
import json
import os
from pathlib import Path

import pytest

from grammar_ls.ide.guesses import guesses
from grammar_ls.ide.parsing import Parsers
from grammar_ls.reports.parse.trace import trace
from grammar_ls.reports.sentences import samples
from grammar_ls.text.files import read_file
from tests.support import ROOT, TEXTBOOK, run, snapshot_of, verdicts

LET = 's ::= "let" name "=" num ";" | "if" name\nname ::= [a-z]+\nnum ::= [0-9]+\n'
LOX = 'program -> stmt* EOF ;\nstmt -> "print" ( NUMBER | STRING | IDENTIFIER ) ";" ;\n'
LINES = 'file ::= ( name "=" NUMBER NEWLINE )*\nname ::= [a-z]+\n'
BLOCKS = 'file ::= line*\nline ::= "do" NEWLINE | "if" NAME ":" NEWLINE INDENT line+ DEDENT\n'
SUM = (
    'sum ::= atom ( "-" atom )*\natom ::= name | number\nname ::= [a-z]+\nnumber ::= "-"? [0-9]+\n'
)

# A grammar, its lexer, inputs that it accepts, and inputs that it rejects.
CASES = {
    "regexes in slashes and quotes": (
        's ::= KEY ":" TEXT\nKEY ::= "/[a-z]+/"\nTEXT ::= "/<.*>/"',
        "tokens",
        ["ab: <c d>"],
        ["/ab/: <c>"],
    ),
    "regexes in special sequences": (
        's ::= "use" code "," note\ncode ::= ? x[0-7]+ ?\nnote ::= ? !.*$ ?',
        "tokens",
        ["use x17, ! a b"],
        ["use x8, !"],
    ),
    "bare ranges after an underscore": (
        's ::= "use" key ","\nkey ::= (_a-zA-Z)+',
        "tokens",
        ["use a_B,"],
        ["use a1,"],
    ),
    "an ellipsis between quotes": (
        """s ::= "say" text "," text\ntext ::= '"' ... '"' """,
        "tokens",
        ['say "a b", ""'],
        ['say "a"b", ""'],
    ),
    "a name that leaves out a character": (
        's ::= "say" text\ntext ::= "@" NON_SINGLE_QUOTE+',
        "tokens",
        ["say @a+b"],
        ["say @a'b"],
    ),
    "bare classes among bracketed names": (
        '<s> ::= <n> "+" <n> | ε\n<n> ::= digit | digit <n>',
        "tokens",
        ["12 + 3"],
        ["digit + digit"],
    ),
    "EBNF in a comment": (
        's = "use" identifier "," ;\nidentifier = (* {a-z | 0-9} *) ;',
        "tokens",
        ["use abc,"],
        ["use |,"],
    ),
    "slashes that open a comment": (
        's ::= "do" NOTE\nNOTE ::= "/\\*[^*]*\\*/"',
        "tokens",
        ["do /* a */"],
        ["do * a *"],
    ),
    "the end of input in words": (
        's ::= "say" word eof\nword ::= [a-z]+\neof ::= end of input',
        "tokens",
        ["say hi"],
        ["say hi end"],
    ),
    "digits of other bases": (
        's ::= "use" n\nn ::= "$" hexadecimal-digit+ | "@" octal-digit+ | "%" binary_digit+'
        " | nonzero-digit digit*",
        "tokens",
        ["use $1F", "use @17", "use %10", "use 90"],
        ["use @8", "use %2", "use 09"],
    ),
    "a comment's marker": (
        's = comment_mark, "title", word ;\ncomment_mark = "#" | "--" ;\nword = /[a-z]+/ ;',
        "tokens",
        ["# title a", "-- title a"],
        ["# a"],
    ),
    "a comment with no opener": (
        's ::= "let" word\nword ::= [a-z]+\ncomment ::= [a-z0-9]+',
        "tokens",
        ["let x"],
        ["let x y"],
    ),
    "a token for the rest of the line": (
        'job = hour, rest ;\nhour = time, " " ;\ntime = "*" | span ;\nspan = n, "-", m ;\n'
        'm = n | "?" ;\nn = r"\\d+" ;\nrest = r".+" ;',
        "characters",
        ["1-2 ls -l"],
        ["ls", "1-2ls"],
    ),
    "CR LF": (
        "<line> ::= <word> ' ' <word> <end>\n<word> ::= [a-z]+\n<end> ::= CR LF",
        "characters",
        ["a b\r\n"],
        ["a bCRLF"],
    ),
    "a name that holds a number": (
        "<s> ::= if <name> | <name> = <number>\n"
        "<name> ::= <first> | <name><first> | <name><number>\n"
        "<first> ::= [a-z]\n<number> ::= [0-9]+",
        "tokens",
        ["iffy12 = 1"],
        ["a 1 = 1"],
    ),
    "prose in braces": (
        """s ::= "print" text\ntext ::= '"' { any byte except '"' and newline } '"' """,
        "tokens",
        ['print "a b"'],
        ['print "a"b"'],
    ),
    "binary number": (
        's = BIN "+" BIN ;\nBIN = "0b" BIT {BIT} ;\nBIT = "0" | "1" ;',
        "tokens",
        ["0b101 + 0b0"],
        ["0b1 01 + 0b0"],
    ),
    "a regex in a call": ("s ::= N '+' N\nN ::= REGEXP('^[0-7]+$')", "tokens", ["1+27"], ["1+8"]),
    "a caret that negates": (
        's = "say" t "!" ;\nt = "\'" ( ^"\'" )* "\'" ;',
        "tokens",
        ["say 'a b'!"],
        ["say 'a'b'!"],
    ),
    "a comment for a body": (
        's = "(", w, ")" ;\nw = c, {c} ;\nc = (* any uppercase letter *) ;',
        "tokens",
        ["(AB)"],
        ["(ab)"],
    ),
    "spelled space": (
        'cmd ::= "go" " " word\nword ::= [a-z]+',
        "characters",
        ["go gone"],
        ["gogone"],
    ),
    "keywords": (
        LET,
        "tokens",
        ["let gift = 10;", "if\niffy"],
        ["let x = 1 0;", "let if = 1;", "ifx"],
    ),
    "stock": (
        LOX,
        "tokens",
        ['print 1.5; print "a b"; print x;', "print NUMBER ; EOF", ""],
        ["print print;"],
    ),
    "by name": (
        's ::= "set" id "=" num',
        "tokens",
        ["set id = num", "set x = 1"],
        ["set num = id"],
    ),
    "declared": (
        '{\n  tokens = [ word = "regexp:[a-z]+" ]\n}\npair ::= word "=" word',
        "tokens",
        ["ab = cd"],
        ["ab = 1"],
    ),
    "in place": ('s ::= "let" [a-z]+ "=" [0-9]+', "tokens", ["let ab = 12"], ["let a b = 1"]),
    "context": (SUM, "tokens", ["a-1", "a - -1"], ["a 1"]),
    "newlines": (LINES, "tokens", ["a = 1\n\nb = 2", "a = 1\r\n"], ["a = 1 b = 2"]),
    "indentation": (
        BLOCKS,
        "tokens",
        ["if a:\n  do\n  if b:\n    do\ndo", "if a:\n do"],
        ["if a:\ndo"],
    ),
    "recursion": (
        '<s> ::= "go" <n> <n>\n<n> ::= <d> | <n> <d>\n<d> ::= "0" | "1" | ... | "9"',
        "tokens",
        ["go 12 3"],
        ["go 123", "go 1 2 3"],
    ),
    "range": (
        's = "go", n, n ;\nn = d, { d } ;\nd = "0" ... "9" ;',
        "tokens",
        ["go 12 3"],
        ["go 12"],
    ),
    "exception": (
        """s ::= "say" text\ntext ::= '"' ( char - '"' )* '"'\nchar ::= [#x20-#x7E]""",
        "tokens",
        ['say "a b"'],
        ['say "a" b"'],
    ),
    "prose": (
        """s = "say", text ;\ntext = '"', { ? any character except a quote ? }, '"' ;""",
        "tokens",
        ['say "a; b"'],
        ['say "a" "b"'],
    ),
    "left out": (
        '<s> ::= "go" <identifier> <number>\n<identifier> ::= ...\n<number> ::= ...',
        "tokens",
        ["go far 12"],
        ["go 12 far"],
    ),
    "regex": ('s ::= "x" /a|ab/ "c"', "tokens", ["x ab c", "x a c"], ["x b c"]),
    "tag": ('s ::= "x" tag\ntag ::= /<[a-z]+>/', "tokens", ["x <a>"], ["x <>"]),
    "excepted word": ('s ::= "x" id+\nid ::= [a-z]+ - "nil"', "tokens", ["x nile"], ["x nil"]),
    "lookahead": ('s ::= "x" /(?!end\\b)[a-z]+/', "tokens", ["x ends"], ["x end"]),
    "few letters": (
        '<s> ::= "go" <id>\n<id> ::= <letter> | <id> <letter>\n<letter> ::= "a" | "b"',
        "tokens",
        ["go ab"],
        ["go a b"],
    ),
    "comment rule": (LET + 'comment ::= "//" [^#xA]*', "tokens", ["if a // so"], ["if // a"]),
    "abnf": ('level = 2DIGIT / "10" %x30-39\r\n', "characters", ["10", "105"], ["1 0", "10\n"]),
    "abnf case": (
        'a = "go" / %s"No" / %x61 CRLF\r\n',
        "characters",
        ["GO", "No", "a\r\n"],
        ["no", "A\r\n"],
    ),
    "peg order": ('cmd <- "go" / "goto"\n', "characters", ["go"], ["goto"]),
    "peg predicates": ('s <- (!"b" [a-c])+ &"b" [a-c]\n', "characters", ["acb"], ["ac", "b"]),
    "peg dot": ('s <- "a" .\n', "characters", ["ab"], ["a"]),
    "peg greed": ('s <- "a"* "a" / "b"\n', "characters", ["b"], ["a", "aa"]),
}


@pytest.mark.parametrize("name", CASES)
def test_verdicts(name):
    grammar, lexer, accepted, rejected = CASES[name]
    assert snapshot_of(grammar).grammar.tokens.mode == lexer
    assert verdicts(grammar, *accepted, *rejected) == [True] * len(accepted) + [False] * len(
        rejected
    )


@pytest.mark.parametrize("name", CASES)
def test_the_guesses_can_be_written_down(name):
    grammar, _, accepted, rejected = CASES[name]
    lexical = ("lexer", "tokens", "skip", "ignore-case")
    pairs = (guess.setting.split("=", 1) for guess in guesses(snapshot_of(grammar).grammar))
    settings = {key: value for key, value in pairs if key in lexical}
    assert verdicts(grammar, *accepted, *rejected, **settings) == verdicts(
        grammar, *accepted, *rejected
    )


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("seed", [None, 1])
def test_sentences_parse_again(name, seed):
    grammar = CASES[name][0]
    texts = samples(snapshot_of(grammar), 5, seed=seed).texts
    assert texts and all(verdicts(grammar, *texts))


def test_sentences_are_real_text():
    assert samples(snapshot_of(LOX), 4).texts == ["", "print x ;", "print 1 ;", 'print "text" ;']
    assert samples(snapshot_of(CASES["peg order"][0])).texts == ["go"]


@pytest.mark.parametrize("case", TEXTBOOK, ids=lambda case: case["name"])
def test_a_textbook_grammar_is_over_symbols(case):
    assert snapshot_of(case["text"]).grammar.tokens.mode == "symbols"


def test_settings_override_the_guess():
    assert verdicts(LET, "let x = 1 0;", lexer="symbols") == [True]
    assert verdicts(LET, "let x = 1 0;", "let x y = 1;", tokens="name") == [True, False]
    assert verdicts(LET, "ifa", "if a", lexer="characters") == [True, False]
    assert verdicts(LET, "if /* a\n*/ b // c", "if <a> b", skip="space,//,/*,<...>") == [True, True]
    assert verdicts(LET, "if a", skip="none") == [False]
    assert verdicts(LET, "IF a", "let If = 1;", ignoreCase=True) == [True, False]


def test_the_analysis_is_on_tokens():
    grammar = 'list ::= "(" atom* ")"\natom ::= NAME | NUM\nNAME ::= [a-z]+\nNUM ::= [0-9]+\n'
    snapshot = snapshot_of(grammar)
    cfg, first = snapshot.sets.cfg, snapshot.sets.first[snapshot.grammar.rules["atom"]]
    assert [cfg.terminal(t).name for t in cfg.terminals_in(first)] == ["NAME", "NUM"]
    assert snapshot.sets.ll1 and not snapshot.diagnostics


@pytest.mark.parametrize(
    ("grammar", "text", "place", "hint"),
    [
        (LET, "let a =\n  // one\n 1;", (2, 3), "`skip=space,//`"),
        (LET, "Let a = 1;", (1, 1), "`ignore-case=true`"),
        ('<s> ::= "go" <place> <number>', "go home 1", (1, 4), "`place` has no rule"),
        ("E -> id + num", "x + 1", (1, 1), "`lexer=tokens`"),
        (CASES["spelled space"][0], "go  on", (1, 4), "`lexer=tokens`"),
        (LOX, 'print "a;', (1, 7), "never closed"),
        (LET, "let a = ;", (1, 9), None),
        ('s = %s"a" SP %x62\r\n', "ab", (1, 2), None),
        ('s = %s"a" SP %x62\r\n', "A b", (1, 1), None),
        (BLOCKS, "if a:\n    do\n  do", (3, 1), None),
    ],
)
def test_a_rejection_has_a_place_and_a_hint(grammar, text, place, hint):
    rejection = trace(snapshot_of(grammar), text).rejection
    assert (rejection.line, rejection.column) == place
    assert hint in rejection.hint if hint else rejection.hint is None


def test_what_is_not_understood_is_named():
    (caveat,) = trace(snapshot_of('s = "go", NAME, ? a happy thought ? ;'), "go a b").caveats
    assert "`? a happy thought ?`" in caveat


def test_the_end_of_input_in_words_is_understood(tmp_path):
    (path := tmp_path / "g.ebnf").write_text('s = "go", name, ?EOF? ;\nname = /[a-z]+/ ;')
    result = run("parse", path, "go far")
    assert result.returncode == 0 and "Not understood" not in result.stdout + result.stderr


def test_json():
    texts = ['{"a": [1, true, -2.5e3]}', '["a\0"]', "[1 2]", "[01]"]
    assert verdicts((ROOT / "examples/json.ebnf").read_text(), *texts[:3]) == [True, False, False]
    assert (
        verdicts((ROOT / "examples/strict-json.ebnf").read_text(), *texts) == [True] + [False] * 3
    )


def sample_grammars():
    folder = os.environ.get("GRAMMAR_LS_SAMPLES")
    if not folder:
        return [
            pytest.param(None, None, marks=pytest.mark.skip(reason="GRAMMAR_LS_SAMPLES is not set"))
        ]
    with Path(folder, "index.tsv").open(encoding="utf-8") as index:
        rows = [
            row
            for row in csv.DictReader(index, delimiter="\t")
            if row["format"] in ("informal", "abnf")
        ]
    paths = ((Path(folder, row["file"]), row["start"]) for row in rows)
    return [
        pytest.param(p, start, id=p.parent.name)
        for p, start in paths
        if (p.parent / "accept").exists()
    ]


@pytest.mark.parametrize(("path", "start"), sample_grammars())
def test_sample_programs(path, start):
    skip = {"rlox": "space,//", "flow": "space,%%"}.get(path.parent.name)
    parsers = Parsers(snapshot_of(read_file(path).text, start=start, skip=skip))
    for sample in path.parent.glob("*/*"):
        result = parsers.parse(read_file(sample, is_grammar=False).text)
        assert result.accepted == (sample.parent.name == "accept"), sample


def test_analyze_lists_every_rule():
    data = json.loads(run("analyze", ROOT / "examples/tiny/tiny.ebnf", "--format", "json").stdout)
    assert data["lexer"] == "tokens"
    assert data["token_rules"] == ["name", "number", "string", "letter", "digit", "comment"]
    assert data["nonterminals"].keys() > set(data["token_rules"])


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_indentation_counts_after_any_line_break(newline):
    texts = (text.replace("\n", newline) for text in ("if a:\n  do\ndo\n", "do\n  do\n"))
    assert verdicts(BLOCKS, *texts) == [True, False]
