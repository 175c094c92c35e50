"""A reading that is implausible is queried, and a format that is not read is declined."""

import json

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from tests.ide.diagnostics.test_diagnostics import found
from tests.refactor.support import find
from tests.support import applied, run, snapshot_of

QUERIES = ("notation", "skipped-text")


def queries(text):
    return [entry for entry in found(text)[0] if entry[0] in QUERIES]


@pytest.mark.parametrize(
    ("text", "code", "marked"),
    [
        ("<m> ::= <d> <k>\nv <d> ::= 'pie'\n<k> ::= 'tea'", "skipped-text", "v <d> ::= 'pie'"),
        ("E -> E + T | TT -> T * F | F", "notation", "->"),
        ('<bag> ::= "ruby" <bag> | E', "notation", "E"),
        ("list → item rest\nrest → , item rest | ∈", "notation", "∈"),
        ("S -> a S | (empty)", "notation", "(empty)"),
        ("S -> a b (1)", "notation", "(1)"),
        ("S -> a S :3 | b :1", "notation", ":1"),
        ("<gear> ::= ROPE <gear> | 0", "notation", "0"),
        ('a ::= "(" b ")" "," \nb ::= "x" ## "y"', "notation", "##"),
        ("r : '[' many ']' ;\nmany(T) : T (',' T)* ;", "notation", "many"),
        ('<a> ::= 10 <a> "," | "x"', "notation", "10 "),
        ('a ::= "," || "x"', "notation", "||"),
        ('a ::= "," or "x"', "notation", "or"),
        ('a ::= letter except ","', "notation", "except"),
        ('a ::= "," opt(b)', "notation", "opt(b)"),
        ('a ::= "," %ws', "notation", "%ws"),
        ('a ::= "," b ... b', "notation", "..."),
        ('a ::= "," | Unicode letter or digit', "notation", "Unicode letter or digit"),
        ("a ::= x | y | ...", "notation", "..."),
        ("<a> ::= x <b*>", "notation", "<b*>"),
        ("<a> ::= <nil> | x <a>", "notation", "<nil>"),
        ('<a> ::= "(" <b> ;\n<b> ::= "x"\n<c> ::= "y"\n<d> ::= "z"', "notation", ";"),
        ('a ::= b | ","\nb ::= "x"\n      "y"', "notation", '"y"'),
        ("a ::= b\n  | x\nb ::=\n  | y\n  | z", "notation", "::="),
        ("a -> x | b\nc -> y\n\nB: z\n  | w", "skipped-text", "B: z"),
        ("e(A) ::= NUM", "notation", "e"),
        ("<m> ::= STEP <n>\n        JUMP <n>\n        STOP", "notation", "JUMP"),
        ("E -> T { + T }\nT -> id | ( E )\nB -> { B }", "notation", "{"),
        # Terminals that stand for more.
        ('<v> ::= <n> | ".*"\n<n> ::= [0-9]+', "notation", '".*"'),
        ('v ::= "(" "0|1|2" ")"', "notation", '"0|1|2"'),
        ('v ::= "(" w\nw ::= "any word"', "notation", '"any word"'),
        ('<s> ::= "row_<n>"\n<n> ::= 1 | 2', "notation", '"row_<n>"'),
        ("<s> ::= make [big] <n>\n<n> ::= [0-9]+", "notation", "[big]"),
        ("<byte> ::= 0-255", "notation", "0-255"),
        ("<month> ::= [1-12]", "notation", "[1-12]"),
        ("<w> ::= <a-z> | _", "notation", "<a-z>"),
        # Names.
        ("<s> ::= go to_place <s> | stop\n<to_place> ::= home", "notation", "to_place"),
        ('s ::= "(" args_opt ")"\nargs ::= "x"', "notation", "args_opt"),
        ('sum ::= sum1 "+" "x" | "x"', "notation", "sum1"),
        ('s ::= "(" sep(s ",") ")"', "notation", 'sep(s ",")'),
        # ε.
        ("s ::= 'x' t\nt ::= '+' s | e", "notation", "e"),
        ("<s> ::= x <s tail>\n<s tail> ::= + <s> | null", "notation", "null"),
        ('s ::= "," s | "epsilon"', "notation", '"epsilon"'),
        ('s = "a" | "," |\n  | "c" ;', "notation", "|"),
        ("<op> ::= + | | | &", "notation", "|"),
        ('s = "(", ("a" | (* anything else *)), ")" ;', "notation", "(* anything else *)"),
        # Operators.
        ("s : A t;\nt: : B;", "notation", ": "),
        ('op = ("<" | ">") + "=" | "+" ;', "notation", "+ "),
        ('s = ["a" | t] ;\nt = ["," t]? ["x"]* ;', "notation", '["a" | t]'),
        ("s : Item* Comma ? | End ;", "notation", " ?"),
        ("<s> ::= <a>, ..., <a>", "notation", "..."),
        ("<s> ::= 1 ... 100", "notation", "..."),
        ("<s> ::= x <a>⁺", "notation", "⁺"),
        ("<s> ::= <s> (a-z) | ( <s> )", "notation", "(a-z)"),
        ("s -> x < a | b > | y", "notation", "<"),
        ("<s> -> <char> <n>\n<n> -> [0-9]+\n<char> -> '.'", "notation", "'.'"),
        ('<s> ::= "(" <t>\n<t> ::= <s> | E', "notation", "E"),
        ('s ::= "go" "," CR LF', "notation", "CR LF"),
        ('s = "(", f(a) ;\nf(a) = "," ;\nf(b) = b ;', "notation", "f"),
        ('s = "(", t ;\nf($a) = $a, "," ;', "skipped-text", 'f($a) = $a, "," ;'),
        ('e ::= t "+" e | t\nt ::= "f" "(" ")" | (e)', "notation", "(e)"),
        ('s ::= "#" [0-255] ","', "notation", "[0-255]"),
        ('s ::= "," (r1 | ... | r8)', "notation", "..."),
        # Layout.
        ('s ::= "+" | "-" | "*"\n      "/" | "%"', "notation", '"/"'),
        ('s ::= "x" | "+" s\n      "-" s | "y"', "notation", '"-"'),
        ('s ::= "x" | "+" s\n      "-" "y" | "-" "z"', "notation", '"-"'),
        ("<d> ::= 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 |", "notation", "|"),
        ('s ::= "," pair\n\npair = (key): 1', "skipped-text", "pair = (key): 1"),
        ("n = n + n;\n  | (n);\n  | x;", "notation", ";"),
        ("s ::= a b\n   a = x | y", "notation", "a ="),
        ('op = "+", "-", "*", "/" ;', "notation", '"+", "-", "*", "/"'),
        ("<d> ::= 0 1 2 3", "notation", "0 1 2 3"),
        ("<s> ::= <s> + <d>\n<d> ::= {red, green, blue}", "notation", "{red, green, blue}"),
        ("<b> ::= true/false", "notation", "true/false"),
        ('bit ::= {"0", "1", "2", "3"}', "notation", '{"0", "1", "2", "3"}'),
        ("<d> ::= 0 1 2 3 4 x y z", "notation", "0 1 2 3 4 x y z"),
        ('s ::= "up" ["," n]\n  "down" ["," n]', "notation", '"down"'),
        ('s ::= "[" n | m "]"', "notation", '"["'),
        ('s ::= "<" ?* ">"', "notation", "?*"),
        ("menu = nonempty_list(dish) END\ndish = SOUP", "notation", "nonempty_list(dish)"),
        ('s = t ;\n(* todo )\nt = "," ; (* comma *)\nu = "+" ;', "skipped-text", "(* todo )"),
        # Prose.
        ("<s> ::= put letters here", "notation", "put letters here"),
        ("<s> ::= <s> + x     addition\n  | x", "notation", "addition"),
        ('s ::= s "+" "x" (left-associative) | "x"', "notation", "(left-associative)"),
        ("<s> ::= a valid C identifier", "notation", "a valid C identifier"),
        ("<s> ::= x <a>\n   where <a> is a name", "notation", "is a name"),
    ],
)
def test_queried(text, code, marked):
    assert queries(text) == [(code, marked)]


@pytest.mark.parametrize(
    "text",
    [
        "T -> A -> T | A\nA -> int",
        "S -> a S | E\nE -> b",
        "N -> s N | 0",
        'a ::= "," | b c d\nb ::= "x"',
        'a ::= "("\n      b\n      ")"',
        "<a> ::= <b*>\n<b*> ::= x",
        "<b> ::= 0 <b> | 0",
        'a ::= "(" op ")" ","\nop ::= + | -',
        'post ::= atom { "." name | ".*" }',
        'op ::= "+" | ".*" | "./"',
        'use ::= "import" name ".*" ";"',
        '<row> ::= "<row>" <cell> "</row>" | "<br>"\n<cell> ::= "x"',
        'op ::= "(" | "..." | "=" | "|"',
        "<n> ::= [0-9]+ [abc] [eE]",
        "<if> ::= if <cond> else_if\n<cond> ::= x",
        'expr ::= expr1 "+" expr\nexpr1 ::= "x"',
        "S -> a S | e",
        "dot ::= '.'",
        "<e> ::= <t> [ <op> <t> ]*\n<t> ::= IF <e> [ ELSE <e> ] END | X",
        's ::= "go" CR LF\nCR ::= #x0D\nLF ::= #x0A',
        'e ::= t ["+" t]* ["-" t]*\nt ::= "x" ["!"]',
        "S -> a b c d",
        's ::= "[" n ")" | "(" n "]" | "(" n ")"',
        's ::= n "<<" n | n ">>" n',
        's ::= "<" n*? ">"',
        's ::= "up" n ";"\n  "down" n ";"',
        "s ::= try '{' s '}' except '{' s '}' | 'x'",
        "s = print(e) | list(e)\nlist = LIST\ne = NUM",
        's = "," ;\n(* old\nt = "," ; (* comma *)\n*)\nu = "+" ;',
        's = "," ;\n/*\nt = "," ; /* comma */\nu = "+" ;',
        's ::= "," pair\n\ntotal = (key): 1',
        's ::= "x" | "if" s "then"\n      s "end" | "y"',
        's ::= "x"\n  | "+" s\n    "-" s\n  | "y"',
        's ::= (t) | ("," t)\nt ::= "x"',
        "<sign> ::= + | - |",
        "<d> ::= 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | /* none */",
        "<op> ::= + | ... | -",
        "<value> ::= ( <value> ) <x> | [ <x> ] | null",
        'n ::= digit + "." digit +\ndigit ::= [0-9]',
        'sign ::= ["+" | "-"]? "1"',
        "<range> ::= <e> ... <e> | f ( <e> , ... )",
        's ::= "("     item\nitem ::= "x"',
        "<s> ::= <e> ;\n  | go <e> ;\n<e> ::= x\n<f> ::= y",
        "s ::= /* empty */ | ',' s",
        'e ::= case e of alts ";"',
        "NP -> the old man | an apple",
        "A rule has the form name ::= body, as you can see below.\n\n<a> ::= x",
    ],
)
def test_not_queried(text):
    assert queries(text) == []


@pytest.mark.parametrize(
    ("fixture", "title"),
    [
        ('<bag> ::= "ruby" <bag> | $0E', "Change to ε"),
        ("<s> -> <char> <n>\n<n> -> [0-9]+\n<char> -> $0'.'", "Make it a regex"),
        ('s ::= "go" "," $0CR LF', "Make them one"),
        ('s ::= "+" | "-" | "*"\n      $0"/" | "%"', "Add a `|`"),
        ('e ::= t "+" e | t\nt ::= "f" "(" ")" | $0(e)', "Quote them"),
        ("<d> ::= 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 $0|", "Write the ε"),
        ('a ::= "(" "," $0= ")"', 'Change to "="'),
        ("<m> ::= STEP <n>\n        $0JUMP <n>\n        STOP", "Read each line"),
        ('<s> ::= $0"row_<n>_x"\n<n> ::= 1 | 2', "Take the names out"),
        ('<v> ::= "(" <v> ")" | $0".*"', "Make it a regex"),
        ('v ::= "(" w\nw ::= $0"any letter"', "Make it a description"),
        ("<s> ::= make $0[big] <n>\n<n> ::= [0-9]+", "Make it an option"),
        ('op = $0"+", "-", "*", "/" ;', "Put `|`"),
        ("<s> ::= <s> + x     $0addition\n  | x", "Make it a comment"),
        ('s = "(", ("a" | $0(* anything else *)), ")" ;', "Make it a description"),
        ("<s> ::= $0a valid C identifier", "Make it a description"),
        ("E -> T $0{ + T }\nT -> id | ( E )\nB -> { B }", "Read them as repetition"),
    ],
)
def test_the_quick_fix_settles_it(fixture, title):
    snapshot, action = find(fixture, title)
    assert queries(applied(snapshot, action.edits)) == []


def test_fix_leaves_a_rule_in_doubt_unless_the_doubt_is_ignored():
    text = '<a> ::= <a> "x" | E\n'
    outcome = make_ll1(snapshot_of(text))
    assert outcome.after.text == text and "in doubt" in outcome.obstacles[0]
    assert make_ll1(snapshot_of("# grammar-ls: ignore=notation\n" + text)).ll1


def test_a_range_that_runs_backwards():
    assert ("syntax-error", "'z'..'a'") in found("a ::= 'z'..'a' ','")[0]


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("g.pest", 'a = { "x" ~ b }\nb = { "y" }\n', "pest"),
        ("g.jj", 'void S() : {} { "a" | "a" "b" }\n', "JavaCC"),
        ("g.txt", "PARSER_BEGIN(P)\nPARSER_END(P)\n", "JavaCC"),
        ("g.txt", "%start <int> e\n%%\ne : A { 1 } ;\n", "Menhir"),
    ],
)
def test_an_unsupported_format(tmp_path, name, text, says):
    (path := tmp_path / name).write_text(text)
    result = run("check", path, "--format", "json")
    (entry,) = json.loads(result.stdout)
    assert (result.returncode, entry["code"]) == (1, "unsupported-format") and says in entry[
        "message"
    ]
    for command in ("fix", "format"):
        result = run(command, path, "--write")
        assert result.returncode == 2 and says in result.stderr and path.read_text() == text
    assert "unsupported-format" not in run("check", path, "--set", "family=bnf").stdout
