import copy
import gc
import os
import pickle
import random
import subprocess
import sys
from dataclasses import fields, is_dataclass

import pytest

from grammar_ls.codegen.generate import generate
from grammar_ls.codegen.planner import plan_descent
from grammar_ls.refusal import Refusal
from grammar_ls.reports.parse.trace import trace
from tests.reports.support import EXPRESSION, LIST, NOT_STRONG, parser_of
from tests.support import ROOT, snapshot_of

NAMES = [
    *("class", "None", "__init__", "E'", "E_prime", "a b", "a-b", "a_b", "a_b_2", "ﬁ", "fi"),
    *("reader", "node", "1", "²", "größe", "式", "a.b", "x" * 90, "x" * 91),
]
TERMINALS = ['"', "'", "\\", "\n", '"""', "# noqa", "{x}", "END", "$", "\x1b[0m", "a b " * 40]


def quoted(terminal):
    return '"' + terminal.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def nested(depth, operator):
    body = '"x"'
    for level in range(depth):
        body = f'"o{level}" ( {body} ){operator} "c{level}"'
    tokens = [f"o{n}" for n in reversed(range(depth))] + ["x"] + [f"c{n}" for n in range(depth)]
    return f"s ::= {body}\n", tokens


AWKWARD = {
    "names": (
        "<s> ::= "
        + " ".join(f"<{name}>" for name in NAMES)
        + "".join(f'\n<{name}> ::= "t{index}"' for index, name in enumerate(NAMES)),
        [f"t{index}" for index in range(len(NAMES))],
    ),
    "terminals": (
        "# grammar-ls: escapes=on\ns ::= " + " ".join(f"{quoted(t)}?" for t in TERMINALS),
        TERMINALS,
    ),
    "precedence": (
        "%nonassoc '<'\n%left '-'\n%%\ne : e '<' e | e '-' e | '-' e | 'k' ;",
        list("k<-k"),
    ),
    "backtracking": (
        '# grammar-ls: prefer=longest\ns ::= (a | b | "!")* a?\na ::= "(" a ")" | "x"\n'
        'b ::= "(" b "]" | "y"',
        list("(y]!"),
    ),
    "lookahead": (NOT_STRONG, list("bba")),
    "classes": (
        '# grammar-ls: lexer=symbols\ns ::= [a-z] [0-9]+ | "e" "+" | "[a-z]"\n',
        ["e", "7", "7"],
    ),
    "wide": ("s ::= ( " + " | ".join(f'"k{n}" "x"' for n in range(60)) + " )*", ["k59", "x"] * 2),
    "counted": ('s = 2*4("a" / "b" "c") 0*30"d" 0"e"\n', list("abcdd")),
    "empty": ("S -> ε\n", []),
    "stars": nested(25, "*"),
    "pluses": nested(25, "+"),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_grammars_give_working_parsers(name):
    text, tokens = AWKWARD[name]
    parser = parser_of(text)
    leaves = [item.text for _, item in parser.parse(tokens).walk() if hasattr(item, "text")]
    assert leaves == tokens
    with pytest.raises(parser.ParseError) as caught:
        parser.parse([*tokens, "?"])
    assert caught.value.position == len(tokens)


def test_each_rule_keeps_its_name_and_its_own_function():
    tree = parser_of(AWKWARD["names"][0]).parse(AWKWARD["names"][1])
    assert [child.rule for child in tree.children] == NAMES


@pytest.mark.slow
def test_generated_code_passes_mypy_and_ruff(tmp_path):
    pytest.importorskip("mypy")
    pytest.importorskip("ruff")
    for name, (text, _) in {**AWKWARD, "list": (LIST, [])}.items():
        code = generate(snapshot_of(text), 'a"""\\b.bnf')
        (tmp_path / f"{name}_parser.py").write_text(code, encoding="utf-8")
    long_tokens = "--per-file-ignores=names_parser.py:E501,terminals_parser.py:E501"
    for command in (
        ["mypy", "--strict", "."],
        ["ruff", "check", "--isolated", "."],
        ["ruff", "check", "--config", ROOT / "pyproject.toml", long_tokens, "."],
    ):
        done = subprocess.run(
            [sys.executable, "-m", *command], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr


def test_repetitions_are_loops_and_options_are_ifs():
    code = generate(snapshot_of(LIST), "list.ebnf")
    function = code[code.index("def parse_list") : code.index("def parse_item")]
    assert '    if reader.at_any("(", "x"):\n' in function
    assert '        while reader.at(","):\n' in function


def test_tokens_keep_the_lines_of_their_own_text():
    parser = parser_of(EXPRESSION)
    trees = [parser.parse("\n\n a"), parser.parse("a")]
    trees.append(copy.deepcopy(trees[0]))
    tokens = [item for tree in trees for _, item in tree.walk() if isinstance(item, parser.Token)]
    assert [(token.line, token.column) for token in tokens] == [(3, 2), (1, 1), (3, 2)]


def test_a_tree_can_be_pickled(monkeypatch):
    parser = parser_of(EXPRESSION)
    monkeypatch.setitem(sys.modules, parser.__name__, parser)
    token = pickle.loads(pickle.dumps(parser.parse("\n a"))).children[0].children[0].children[0]
    assert (token, token.line) == (("a", "a", 2), 2)


def test_the_collector_is_left_as_it_was():
    parser = parser_of(EXPRESSION)
    for switch, is_enabled in (gc.disable, False), (gc.enable, True):
        switch()
        with pytest.raises(parser.ParseError):
            parser.parse("a a")
        assert gc.isenabled() == is_enabled


def test_errors_give_the_position_and_the_expected_tokens():
    parser = parser_of(EXPRESSION)
    with pytest.raises(parser.ParseError) as caught:
        parser.parse("(a + a a")
    assert str(caught.value) == "token 5 (offset 7): expected ')', '*' or '+', but found 'a'"


@pytest.mark.parametrize(
    ("arguments", "stdin", "stdout", "stderr"),
    [
        (["λ"], b"", "Σ\n  'λ'\n", ""),
        ([], "λ".encode(), "Σ\n  'λ'\n", ""),
        ([], "é".encode("utf-8-sig"), "Σ\n  'é'\n", ""),
        ([], "é".encode("cp1252"), "Σ\n  'é'\n", ""),
        ([], b"\x81", "", "error: token 1 (offset 0): expected 'é' or 'λ', but found '\ufffd'\n"),
    ],
)
def test_the_program_works_under_a_legacy_code_page(tmp_path, arguments, stdin, stdout, stderr):
    program = tmp_path / "program.py"
    program.write_text(generate(snapshot_of('<Σ> ::= "λ" | "é"\n'), "g.bnf"), encoding="utf-8")
    done = subprocess.run(
        [sys.executable, program, *arguments],
        input=stdin,
        capture_output=True,
        env={**os.environ, "PYTHONIOENCODING": "cp1252"},
    )
    assert done.stdout.decode().splitlines() == stdout.splitlines()
    assert done.stderr.decode().splitlines() == stderr.splitlines()


def test_tokens_may_come_from_a_lexer():
    parser = parser_of(EXPRESSION)
    token = parser.Token("a", "total", 3)
    assert [item for _, item in parser.parse([token]).walk()].count(token) == 1


def test_text_is_split_as_parse_splits_it():
    text = "# grammar-ls: lexer=symbols\n"
    text += 's ::= ( "a" | "ab" | "a b" | "<" | "<=" | "if" " " "x" | [0-9] )*\n'
    snapshot, parser, rng = snapshot_of(text), parser_of(text), random.Random(3)
    accepted = 0
    for _ in range(300):
        sentence = "".join(rng.choices(["a", "b", " ", " ", "<", "=", "if x", "1", "ε"], k=4))
        result = trace(snapshot, sentence)
        if result.accepted:
            accepted += 1
            leaves = [n for _, n in parser.parse(sentence).walk() if hasattr(n, "text")]
            assert [(n.text, n.offset) for n in leaves] == [p[:2] for p in result.tokens]
        else:
            with pytest.raises(parser.ParseError) as caught:
                parser.parse(sentence)
            found = caught.value.found
            assert (found and found.text) == result.rejection.found, sentence
    assert 30 < accepted < 270


def test_several_start_symbols():
    parser = parser_of("A -> a b\nB -> a c | ab\n", start=["A", "B"])
    assert [parser.parse(text).rule for text in ("ab", "ac")] == ["A", "B"]
    assert parser.parse("ab", start="B").children[0].text == "ab"
    with pytest.raises(ValueError, match="not one of the start symbols"):
        parser.parse("ab", start="C")


def test_long_inputs_parse_or_give_a_clear_error():
    parser, limit = parser_of(EXPRESSION), sys.getrecursionlimit()
    tree = parser.parse("a" + "+a" * 10_000)
    assert str(tree).count("'+'") == 10_000
    parser.MAX_DEPTH = 100
    with pytest.raises(parser.TooDeep, match="nested more than 100 deep"):
        parser.parse("a" + "+a" * 10_000)
    assert sys.getrecursionlimit() == limit


def test_a_wide_rule_and_deep_nesting_compile():
    wide = parser_of("s ::= " + " | ".join(f'"k{n}" "x"' for n in range(4000)))
    assert len(wide.parse(["k3999", "x"]).children) == 2
    text, tokens = nested(150, "*")
    assert len(parser_of(text).parse(tokens).children) == len(tokens)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("S -> a\nS -> T b\nT -> S c\n", r"line 1\. .* `S` is left-recursive"),
        ("S -> i S T | x\nT -> e S | ε\n", r"line 2\. .* `T` has a conflict between `e S` and `ε`"),
        ('s ::= "a"* "a"* "b"\n', r'`"a"\*` in `s` has a conflict between `"a"` and `ε` on `a a'),
        ('s ::= e* "z"\ne ::= "e"?\n', r"`e\*` in `s` repeats something that can be empty"),
        ("S -> a A a a a a a | b A b a a a a\nA -> b | ε\n", r"`A` has a conflict.* Full LL\(2\)"),
        ('s ::= "a" t\nt ::= ( "b" | "c"\nu ::= ( "d" )*\n', r"line 2\. There is a syntax error"),
        ('s <- !"a" t / "c"\nt <- "b"\n', r'`!"a"` in `s` is a predicate'),
        ('s <- "a" / "a" "b"\n', "the order matters in `s`"),
        ('s <- t / "b"\nt <- "a"?\n', "the order matters in `s`"),
    ],
)
def test_refusals_name_the_cause(text, cause):
    with pytest.raises(Refusal, match=cause):
        generate(snapshot_of(text), "test")


def test_what_cannot_change_the_parser_is_no_reason_to_refuse():
    assert parser_of("S -> a\nU -> U b | b\n", start="S").parse("a").rule == "S"
    assert len(parser_of('s <- "a" s / "b"*\n').parse("abb").children) == 2


SUMS = 'program ::= stat*\nstat ::= "print" sum ";"\nsum ::= sum "-" NUMBER | NUMBER'


def test_a_visitor_folds_a_left_leaning_tree():
    parser = parser_of(SUMS)

    class Value(parser.Visitor[int]):
        def visit_sum(self, node):
            *left, right = node.children
            return self.visit(left[0]) - int(right.text) if left else int(right.text)

    assert Value().visit(parser.parse("print 10 - 2 - 3;")) == 5


def test_recovery_reports_each_error_once():
    parser = parser_of(SUMS)
    tree, errors = parser.parse_with_recovery("print 1 - ;\nprint 2;\nprint print 3;\n) print 4;")
    assert [(e.line, e.column, e.expected) for e in errors[:2]] == [
        (1, 11, ("NUMBER",)),
        (3, 7, ("NUMBER",)),
    ]
    assert [error.line for error in errors[2:]] == [4] and len(tree.children) == 4
    assert parser.parse_with_recovery("print 1;")[1] == []


def test_recovery_ends_on_any_input():
    parser, rng = parser_of(SUMS), random.Random(0)
    for _ in range(300):
        text = " ".join(rng.choices(["print", "1", "-", ";", "?"], k=rng.randrange(12)))
        _, errors = parser.parse_with_recovery(text)
        assert bool(errors) != trace(snapshot_of(SUMS), text).accepted


def test_recovery_does_not_echo_a_missing_separator():
    parser = parser_of('prog ::= stmt*\nstmt ::= id "=" id ";"\nid ::= "a" | "b"')
    _, errors = parser.parse_with_recovery("a = b b ; a = a ; b = ;")
    assert [str(error).partition(":")[0] for error in errors] == [
        "line 1, column 7",
        "line 1, column 23",
    ]


def test_a_visitor_takes_a_long_chain():
    parser, limit = parser_of('e ::= e "-" "1" | "1"'), sys.getrecursionlimit()
    tree = parser.parse("-".join("1" * 20_000))

    class Value(parser.Visitor[int]):
        def visit_e(self, node):
            return self.visit(node.children[0]) - 1 if node.children[1:] else 1

    assert parser.Visitor().visit(tree) is None
    assert Value().visit(tree) == -19_998
    assert sys.getrecursionlimit() == limit


def test_spaces_in_a_string_tell_it_from_the_bare_sign():
    text = 'range ::= v (" - " (v | "*"))?\nv ::= n ("-" n)?\nn ::= [0-9]+'
    parser = parser_of(text, lexer="tokens")
    sizes = [len(parser.parse(source).children) for source in ("1 - *", "1 - 2", "1-2")]
    assert sizes == [3, 3, 1]


def is_plain(value):
    if is_dataclass(value):  # A lexer.
        return all(is_plain(getattr(value, f.name)) for f in fields(value) if f.init)
    if isinstance(value, dict):
        return is_plain(list(value.items()))
    if isinstance(value, tuple | list | frozenset):
        return all(map(is_plain, value))
    return value is None or isinstance(value, str | int)


@pytest.mark.parametrize(
    "text",
    [
        "%left '+'\n%%\ne : e '+' e | NUM ;",
        "grammar G;\ns : ID+ ('=' ID)? EOF ;\nID : [a-z]+ ;",
        '# grammar-ls: prefer=longest\ns ::= "a"* "b" | "a"* "c"',
    ],
)
def test_a_plan_is_plain_data(text):
    assert is_plain(plan_descent(snapshot_of(text)))
