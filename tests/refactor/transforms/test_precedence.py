"""Precedence levels, and declared precedence in `parse` and `generate`."""

import random
from itertools import product

import pytest

from grammar_ls.ide.assists.make_ll1.report import report
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.parsing import Parsers
from tests.refactor.support import check, language, titles
from tests.reports.support import parser_of
from tests.support import snapshot_of, verdicts


def test_the_quick_fix_writes_a_rule_for_each_level():
    check(
        "precedence levels, by the usual meaning",
        'e ::= $0e op e | "-" e | e "[" e "]" | "(" e ")" | "x"\nop ::= ("+" | "-") | "*" | "^"\n',
        'e ::= multiplicative_e {("+" | "-") multiplicative_e}\n'
        'multiplicative_e ::= unary_e {"*" unary_e}\n'
        'unary_e ::= "-" unary_e | power_e\n'
        'power_e ::= postfix_e ["^" unary_e]\n'
        'postfix_e ::= primary_e {"[" e "]"}\n'
        'primary_e ::= "(" e ")" | "x"\n',
    )
    assert not any("precedence" in title for title in titles("E -> $0E + T | T\nT -> x"))


@pytest.mark.parametrize(
    "text",
    [
        "E -> E + E | E * E | - E | ( E ) | id",
        'chain ::= "k" | chain "~" chain',
        "e -> b | u | x\nb -> e op e\nu -> not e\nop -> and | +",
        'e ::= "x" ("+" e | "*" e)*',
        'e ::= e ("," e)+ | "-"* e | "x"',
        "e -> e e | e - e | - e | x",
        "e -> let x = e in e | e ? e : e | e is null | e + e | e ^ e | x",
    ],
)
def test_fix_reaches_ll1(text):
    outcome = make_ll1(snapshot := snapshot_of(text))
    assert outcome.ll1 and language(outcome.after, 7) == language(snapshot, 7)


def test_the_report_gives_the_order_and_its_source():
    text = "%right '+'\n%left '-'\n%left NEG\n%%\ne : e '-' e | e '+' e | '-' e %prec NEG | K ;"
    outcome = make_ll1(snapshot_of(text))
    assert outcome.ll1
    assert [line.strip() for line in report(outcome, []).splitlines()[2:6]] == [
        "From the loosest, by the precedence declarations:",
        "`'+'` (right-associative)",
        "`'-'` (left-associative)",
        "`'-'` (prefix)",
    ]


def test_declared_precedence_settles_the_ambiguity():
    def codes(text):
        return {found.code.name for found in full_diagnostics(snapshot_of(text))} - {"method"}

    rules = "%%\ne : e '+' e | e '*' e | K ;"
    assert codes(f"%left '+' '*'\n{rules}") == {"left-recursion"}
    assert codes(f"%left '+'\n{rules}") == {"left-recursion", "ambiguous"}
    assert codes("grammar G;\ne : e '*' e | e '+' e | 'k' ;") == {"left-recursion"}


def test_operators_that_do_not_chain():
    text = "%nonassoc '<'\n%left '+'\n%%\ne : e '<' e | e '+' e | 'k' ;"
    for version in (text, make_ll1(snapshot_of(text)).after.text):
        assert verdicts(version, "k<k+k", "k<k+k<k") == [True, False]
        parser = parser_of(version)
        with pytest.raises(parser.ParseError):
            parser.parse("k<k+k<k")


FIXITIES = {"infix": "e {} e", "prefix": "{} e", "postfix": "e {}"}


def random_operators(rng):
    """Each sign with its fixity, its level and whether that groups to the right."""
    groupings = [rng.random() < 0.4 for _ in range(4)]
    signs = rng.sample("+*^!~@", rng.randint(2, 5))
    fixities = ["infix", *rng.choices([*FIXITIES, "infix"], k=len(signs) - 1)]
    levels = rng.choices(range(4), k=len(signs))
    return {s: (f, n, groupings[n]) for s, f, n in zip(signs, fixities, levels, strict=True)}


def in_yacc(operators):
    lines = []
    for level, is_right in sorted({entry[1:] for entry in operators.values()}):
        signs = " ".join(f"'{s}'" for s, entry in operators.items() if entry[1] == level)
        lines.append(f"%{'right' if is_right else 'left'} {signs}")
    bodies = [FIXITIES[entry[0]].format(f"'{sign}'") for sign, entry in operators.items()]
    return "\n".join([*lines, "%%", f"e : {' | '.join(bodies)} | '(' e ')' | 'k' ;"])


def random_expression(rng, operators, size):
    if size <= 0:
        return "k"
    sign = rng.choice([*operators, "("])
    shape = FIXITIES[operators[sign][0]].format(sign) if sign in operators else "( e )"
    parts = shape.split()
    return "".join(
        random_expression(rng, operators, size - rng.randint(1, 2)) if p == "e" else p
        for p in parts
    )


def climbed(tokens, operators, least=0):
    """Precedence climbing. A tree is a list of its children."""
    token = tokens.pop(0)
    if token == "(":
        tree = [token, climbed(tokens, operators), tokens.pop(0)]
    elif token == "k":
        tree = [token]
    else:
        _, level, is_right = operators[token]
        tree = [token, climbed(tokens, operators, level + (not is_right))]
    while tokens and tokens[0] in operators and operators[tokens[0]][1] >= least:
        fixity, level, is_right = operators[sign := tokens.pop(0)]
        operands = [climbed(tokens, operators, level + (not is_right))] if fixity == "infix" else []
        tree = [tree, sign, *operands]
    return tree


def as_lists(node):
    children = getattr(node, "children", ())
    return [as_lists(child) for child in children] if children else node.text


@pytest.mark.parametrize("seed", range(30))
def test_trees_are_those_of_precedence_climbing(seed):
    rng = random.Random(seed)
    operators = random_operators(rng)
    text = in_yacc(operators)
    generated, parsers = parser_of(text), Parsers(snapshot_of(text))
    for _ in range(15):
        source = random_expression(rng, operators, 4)
        expected, result = climbed(list(source), operators), parsers.parse(source)
        assert as_lists(generated.parse(source)) == expected, source
        assert (as_lists(result.tree), result.ambiguous) == (expected, False), source


@pytest.mark.parametrize("seed", range(40))
def test_random_operators_reach_ll1_with_the_same_language(seed):
    rng = random.Random(seed)
    forms = [f'e "{sign}" e' for sign in ("+", "*", "^", "==", "and", "=", "~", "-")]
    forms += [
        '"-" e',
        '"not" e',
        'e "!"',
        'e "is" "k"',
        'e "?" e ":" e',
        'e "[" e "]"',
        '"fn" "k" e',
    ]
    bodies = [forms[0], *rng.sample(forms[1:], rng.randint(1, 5))]
    atom = '( "k" | "j" )' if seed % 2 else '"k"'  # Brackets make the file EBNF.
    text = f"e ::= {' | '.join(bodies)} | {atom}" if seed % 4 else in_yacc(random_operators(rng))
    outcome = make_ll1(snapshot := snapshot_of(text, lexer="symbols"))
    has_loose_prefix = "even after the tighter" in "".join(outcome.obstacles)
    assert outcome.ll1 or (has_loose_prefix and "%%" in text), outcome.after.text
    assert language(outcome.after) == language(snapshot)


def test_a_level_takes_the_name_of_the_rule_that_held_its_operators():
    text = 'e ::= e "+" e | unary_e | "x" | "y"\nunary_e ::= "-" e'
    assert set(make_ll1(snapshot_of(text)).after.grammar.rules) == {"e", "e_tail", "unary_e"}


def test_a_level_with_a_prime_keeps_the_rule_that_it_is_named_after():
    rules = make_ll1(snapshot_of('M ::= "x" | M M | "λ" "x" "." M | "(" M ")"')).after.grammar.rules
    assert {"T", "T'"} <= rules.keys()


def test_nonassoc_counts_only_where_the_token_and_the_rule_share_a_level():
    outcome = make_ll1(snapshot_of("%right '*'\n%nonassoc U\n%%\ne : e '*' e %prec U | 'x' ;"))
    assert outcome.ll1 and verdicts(outcome.after.text, "x*x*x") == [True]
    assert "`'*'` (left-associative)" in report(outcome, [])


@pytest.mark.parametrize(
    "text",
    [
        "%nonassoc '<' '!'\n%%\ne : e '<' e | '!' e | 'x' ;",
        "%nonassoc '<'\n%%\ne : less | 'x' ;\nless : e '<' e ;",
    ],
)
def test_levels_are_declined_where_they_cannot_say_what_nonassoc_does(text):
    outcome = make_ll1(snapshot_of(text))
    assert "precedence levels" not in "".join(outcome.done)
    inputs = "!x<x", "x<x", "x<x<x"
    assert verdicts(outcome.after.text, *inputs) == verdicts(text, *inputs)


@pytest.mark.parametrize("seed", range(40))
def test_fix_keeps_what_random_declarations_reject(seed):
    rng = random.Random(seed)
    signs = rng.sample(["'<'", "'+'", "'!'", "'~'", "U"], 5)
    levels = [signs[:2], signs[2:3], signs[3:]]
    header = "".join(
        f"%{rng.choice(['left', 'right', 'nonassoc'])} {' '.join(s)}\n" for s in levels
    )
    bodies = ["e '<' e", *rng.sample(["e '+' e", "'~' e", "e '!'"], rng.randint(1, 2))]
    marked = (b + " %prec U" * (b.endswith("e") and rng.random() < 0.25) for b in bodies)
    text = f"{header}%%\ne : {' | '.join(marked)} | 'x' ;"
    operands = "x", "~x", "x!"
    inputs = ["".join(p) for p in product(operands, "<+", operands, "<+", ["x"])]
    assert verdicts(make_ll1(snapshot_of(text)).after.text, *inputs) == verdicts(text, *inputs)


def test_the_report_names_juxtaposition_and_warns_of_a_loose_prefix():
    assert "juxtaposition (left" in report(make_ll1(snapshot_of("r -> r r | x")), [])
    loose = make_ll1(snapshot_of("e -> e and e | e + e | not e | x"))
    tight = make_ll1(snapshot_of("e -> e and e | e + e | - e | x"))
    assert "only the next operand" in report(loose, [])
    assert "only the next operand" not in report(tight, [])


@pytest.mark.parametrize(
    ("header", "rule", "is_settled"),
    [
        ("%left '+'\n%right U", "e '+' e | %prec U '-' e", True),
        ("%no-default-prec\n%left '+'", "e '+' e", False),
        ("%no-default-prec\n%left '+'", "e '+' e %prec '+'", True),
        (r"%left '\53'", r"e '\53' e %prec '\53'", True),
    ],
)
def test_declarations_settle_what_they_do_in_bison(header, rule, is_settled):
    text = f"{header}\n%%\ne : {rule} | 'n' ;"
    for method, code in ("ll", "ambiguous"), ("lalr", "lr-conflict"):
        codes = {found.code.name for found in full_diagnostics(snapshot_of(text, method=method))}
        assert (code not in codes) == is_settled
    assert Parsers(snapshot_of(text)).parse("n+n+n").ambiguous != is_settled
