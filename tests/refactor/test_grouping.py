"""After `fix` and after each code action, the format's own tool groups operators as before."""

import os
import random
import re
from pathlib import Path

import pytest

from grammar_ls.ide.assists.make_ll1.report import report
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from tests.real_files import snapshot_at
from tests.refactor.support import rewrites
from tests.support import mostly_slow
from tests.tools import bison, tool_for

ROUNDS = int(os.environ.get("GRAMMAR_LS_ROUNDS", "1"))
INFIX, PREFIX, POSTFIX = "+*^<", "~-", "!%"


def fixed(text, suffix):
    outcome = make_ll1(snapshot_at(Path(f"G{suffix}"), text))
    return outcome.after.text, " ".join(outcome.obstacles)


@pytest.mark.parametrize(
    ("rules", "reason"),
    [
        ("e : l=e '*' r=e | l=e '+' r=e | N ;", "group by the order of the alternatives"),
        ("e : e '*' e {f();} | e '+' e {g();} | N ;", "has the code"),
        ("e : e '*' e | e '+' e | '-' e | N ;", "even after the tighter"),
        ("e : e '*' e | e '+' e | neg | N ; neg : '-' e ;", "even after the tighter"),
        ("e : N ('+' e | '*' e)* ;", None),
        ("s : e+ EOF ; e : N | N '-' N | '-' N ;", "put the longer one first"),
        ("s : N '!' | t | N '?' ; t : N '?' {f();} # Asked | '.' # Dot ;", "the earlier one wins"),
        ("s : 'if' s 'else' s | 'if' s | N ;", "put the shorter one first"),
    ],
)
def test_fix_keeps_antlrs_grouping(rules, reason):
    text = f"grammar G;\n{rules}\nN : [0-9] ;\n"
    result, obstacles = fixed(text, ".g4")
    if reason:
        assert result == text and reason in obstacles
    else:  # Each operator takes all that follows it, so they share one level.
        assert "e : N (('+' | '*') e)? ;" in result


@pytest.mark.parametrize(
    ("header", "rules", "reason"),
    [
        ("%left '*'\n%left '+'", "e : e '+' e | e '*' e | e '-' e | N ;", "Declare the precedence"),
        ("%left '+'\n%left '*'", "e : e '+' e | e '*' e | e '-' e | N ;", "Declare the precedence"),
        ("%no-default-prec\n%left '*'\n%left '+'", "e : e '+' e | e '*' e | N ;", "has no effect"),
        ("%left '*'\n%left '+'", "e : e op e | N ; op : '+' | '*' ;", "has no effect"),
        ("%left '+'\n%left '*'", "e : e '+' e %prec '*' | e '*' e | N ;", "would regroup"),
        ("%right IF ELSE", "s : IF s | IF s ELSE s | N ;", "would not have the same effect"),
        ("", "s : list ',' 'z' ; list : list ',' N | N ;", "new conflict on `,`"),
    ],
)
def test_fix_keeps_what_bison_decides(header, rules, reason):
    text = f"%token N\n{header}\n%%\n{rules}\n"
    result, obstacles = fixed(text, ".y")
    assert result == text and reason in obstacles


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("%left *\n%left +, -", "E -> T E'\nE' -> * T E' | ε\n"),
        ("%right + *", "E -> id E'\nE' -> + E | * E | ε\n"),
        ("We dropped %right + * last year.\n", "E -> T E'\nE' -> + T E' | ε\n"),
        ("% %nonassoc + *", "E -> T E'\nE' -> + T E' | ε\n"),
    ],
)
def test_informal_declarations_start_their_line_and_may_be_bare(header, expected):
    result, _ = fixed(f"{header}\nE -> E + E | E * E | id\n", ".bnf")
    assert result.startswith(f"{header}\n{expected}")


def test_a_prefix_operator_in_another_rule_keeps_its_turn():
    result, _ = fixed("grammar G;\ne : '-' t | t | e '+' t ;\nt : 'n' | '-' e ;\n", ".g4")
    assert "e : ( '-' t | t ) ( '+' t )* ;" in result


def test_levels_follow_a_prec_mark_beside_another_rule():
    rules = "e : sum | '-' e %prec NEG | N ;\nsum : e '-' e | e '*' e ;"
    result, _ = fixed(f"%token N\n%left '-'\n%left '*'\n%right NEG\n%%\n{rules}\n", ".y")
    assert "unary_e : '-' unary_e | N ;" in result


def test_declared_tokens_do_not_stop_a_rewrite_that_they_do_not_touch():
    result, obstacles = fixed("%token N\n%left '+'\n%%\ne : e '+' t | t ;\nt : N ;\n", ".y")
    assert "e_tail : '+' t e_tail" in result and not obstacles


def test_expect_is_kept_true(tmp_path):
    text = "%token N\n%expect 4\n%%\ne : e '+' e | e '*' e | N ;\n"
    outcome = make_ll1(snapshot_at(tmp_path / "g.y", text))
    assert "%expect 0\n" in outcome.after.text and "Wrote `%expect 0`" in report(outcome, [])
    (tmp_path / "g.y").write_text(outcome.after.text)
    assert not tool_for(".y").errors(tmp_path / "g.y")


def random_forms(rng):
    """Each is a string with `e` for an operand. `i` is `if` and `l` is `else`."""
    forms = [f"e{sign}e" for sign in rng.sample(INFIX, rng.randint(1, 3))]
    forms += (f"{sign}e" for sign in rng.sample(PREFIX, rng.choice([0, 0, 1, 2])))
    forms += (f"e{sign}" for sign in rng.sample(POSTFIX, rng.choice([0, 0, 1, 2])))
    forms += rng.choice([[], [], [], ["e?e:e"], ["ie", "iele"], ["e[e]", "e[]"]])
    if rng.random() < 0.2:
        forms = rng.sample(["ie", "iele", "~e"], 3)
    rng.shuffle(forms)
    return forms


def spelled(form):
    return " ".join(char if char == "e" else f"'{char}'" for char in form)


def behind_a_rule(rng, form, rules):
    """The form, or one that uses a new rule for its operator or its end."""
    name, cut = f"part{len(rules)}", rng.choice([slice(1, -1), slice(1, None), slice(-1, None)])
    if rng.random() > 0.12 or not form[cut] or form[cut].startswith("el"):
        return spelled(form)
    rules.append(f"{name} : {spelled(form[cut])} ;")
    return f"{spelled(form[: cut.start])} {name} {spelled(form[cut.stop :]) if cut.stop else ''}"


def in_antlr(rng, forms):
    rules, bodies, labels = [], [], rng.random() < 0.2
    for form in forms:
        body = behind_a_rule(rng, form, rules)
        if labels and body.startswith("e ") and body.endswith(" e"):
            body = f"l={body[:-1]}r=e"
        bodies.append("<assoc=right> " * (len(form) == 3 and rng.random() < 0.2) + body)
    bodies.insert(rng.choice([0, len(bodies)]), "'(' e ')' | '(' ')' | 'x'")
    return "\n".join(["grammar G;", "s : e EOF ;", f"e : {' | '.join(bodies)} ;", *rules, ""])


def in_yacc(rng, forms):
    signs = [f"'{char}'" for char in dict.fromkeys("".join(forms)) if char not in "e]"] + ["U"]
    rng.shuffle(signs)
    lines = ["%no-default-prec"] * (rng.random() < 0.1)
    while signs:
        level = [signs.pop() for _ in range(min(len(signs), rng.choice([1, 1, 2])))]
        keyword = rng.choice(["left", "left", "left", "right", "right", "nonassoc"])
        lines.append(f"%{keyword} {' '.join(level)}")
    rules = []
    bodies = [
        behind_a_rule(rng, form, rules) + " %prec U" * (rng.random() < 0.15) for form in forms
    ]
    bodies.append("'(' e ')' | '(' ')' | 'x'")
    return "\n".join([*lines, "%%", "s : e ;", f"e : {' | '.join(bodies)} ;", *rules, ""])


def random_input(rng, forms, depth):
    form = rng.choice(forms) if depth > 0 else "x"
    return "".join(
        random_input(rng, forms, depth - rng.randint(1, 2)) if char == "e" else char
        for char in form
    )


def last_operands(text, spans):
    """Where the operand after each operator ends, which says how the whole input is grouped.

    It does not depend on whether a list is a left recursion, a repetition or a tail.
    """
    if spans is None:
        return None
    ends = {}
    for at in reversed(range(1, len(text))):
        if text[at - 1] in f"{INFIX}{PREFIX}:il":
            own = max(end for start, end in spans if start == at)
            ends[at] = max(own, ends[at + 1]) if text[at] in PREFIX else own
    return ends


@pytest.mark.parametrize("suffix", [".g4", ".y"])
@pytest.mark.parametrize("seed", mostly_slow(range(20 * ROUNDS), quick=1))
def test_random_operators(suffix, seed, tmp_path):
    tool, rng, path = tool_for(suffix), random.Random(seed), tmp_path / f"G{suffix}"
    forms = random_forms(rng)
    text = (in_antlr if suffix == ".g4" else in_yacc)(rng, forms)
    inputs = sorted({random_input(rng, forms, rng.randint(2, 3)) for _ in range(60)})

    def groupings(version):
        path.write_text(version)
        assert not tool.errors(path), version
        return dict(zip(inputs, map(last_operands, inputs, tool.spans(path, inputs)), strict=True))

    before = groupings(text)
    is_open = tool is bison and bison.conflicts(path)
    for version, title in rewrites(snapshot_at(path)).items():
        after = groupings(version)
        # Levels may settle what Bison reports as a conflict.
        is_settled = is_open and "usual meaning" in title
        # A rule that is only `e 'l' e` looks like one operand to `last_operands`.
        if not (is_settled or re.search(r"[:|]\s+e 'l'", version)):
            changed = [each for each in inputs if before[each] != after[each]]
            assert not changed, f"{min(changed, key=len)} after {title}:\n{text}\n{version}"
