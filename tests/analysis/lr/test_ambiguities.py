"""Ambiguities that are reported are real, and ones that are planted are reported."""

import random
from collections import Counter

import pytest

from grammar_ls.ide.diagnostics.explanations import full_diagnostics, known_lr, unambiguous_as
from tests import reference
from tests.analysis.lr.reference import has_two_trees
from tests.analysis.support import grammars
from tests.support import snapshot_of

LANGUAGE = reference.rules_of(
    """
Unit -> Unit Item | Item
Item -> Function | Declaration | struct id { Fields } semi
Fields -> Fields Type Declarators semi | ε
Function -> Type Declarator Block
Declaration -> Type Initialized semi
Initialized -> Initialized , Init | Init
Init -> Declarator | Declarator = Value
Value -> Assignment | { Values } | { Values , }
Values -> Values , Value | Value
Type -> Qualifier Type | int | char | struct id
Qualifier -> const | static
Declarators -> Declarators , Declarator | Declarator
Declarator -> * Declarator | Direct
Direct -> id | ( Declarator ) | Direct [ Conditional ] | Direct ( Parameters ) | Direct ( )
Parameters -> Parameters , Type Declarator | Type Declarator
Block -> { Lines }
Lines -> Lines Statement | Lines Declaration | ε
Statement -> Open | Closed
Open -> if Test Statement | if Test Closed else Open | while Test Open | id : Open
Closed -> Simple | if Test Closed else Closed | while Test Closed | id : Closed
Simple -> Block | Optional semi | return Optional semi | do Statement while Test semi
Test -> ( Expression )
Optional -> Expression | ε
Expression -> Expression , Assignment | Assignment
Assignment -> Conditional | Unary = Assignment
Conditional -> Or | Or ? Expression : Conditional
Or -> Or or And | And
And -> And and Equality | Equality
Equality -> Equality == Relation | Relation
Relation -> Relation lt Sum | Sum
Sum -> Sum + Product | Sum - Product | Product
Product -> Product * Cast | Cast
Cast -> Unary | ( Type ) Cast
Unary -> Postfix | - Cast | * Cast | ++ Unary | sizeof Unary
Postfix -> Primary | Postfix [ Expression ] | Postfix ( Arguments ) | Postfix dot id | Postfix ++
Arguments -> Assignment More | ε
More -> , Assignment More | ε
Primary -> id | number | ( Expression )
""".strip()
)


def checked(rules, **settings):
    def spelled(body):
        return " ".join(f"<{s}>" if s in rules else f'"{s}"' for s in body) or "ε"

    lines = [f"<{head}> ::= " + " | ".join(map(spelled, rules[head])) for head in rules]
    snapshot = snapshot_of("\n".join(lines), lexer="symbols", start=next(iter(rules)), **settings)
    found = [d for d in full_diagnostics(snapshot) if d.finding.witness]
    for diagnostic in found:
        assert has_two_trees(rules, diagnostic.finding.witness.sentence), (rules, diagnostic)
    return snapshot, found


def test_the_count_of_trees_tells_the_two_apart():
    rules = reference.rules_of("E -> E + E | a")
    assert has_two_trees(rules, "a+a+a")
    assert not has_two_trees(rules, "a+a")


def test_every_witness_has_two_trees_and_no_proof_stands_beside_one():
    seen = Counter()
    for rules in grammars(250, reduced=True):
        snapshot, found = checked(rules, method="lalr")
        seen.update(diagnostic.code.name for diagnostic in found)
        if unambiguous_as(snapshot):
            seen["proof"] += 1
            assert not any(has_two_trees(rules, s) for s in reference.sentences_up_to(rules, 4))
    assert min(seen[kind] for kind in ("ambiguous", "lr-conflict", "proof")) > 20


@pytest.mark.parametrize("text", ["B -> a | B", "A -> B | a ; B -> A", "A -> N A | a ; N -> ε"])
def test_a_cycle_is_an_ambiguity(text):
    _, found = checked(reference.rules_of(text))
    assert [d.finding.witness.sentence for d in found if d.code.name == "ambiguous"][:1] == [("a",)]


def with_shortcut(rules, rng):
    """Gives a rule one more alternative, which it derives already in a few steps."""
    while True:
        head = rng.choice(list(rules))
        form = [head]
        for _ in range(rng.randint(3, 7)):
            if places := [at for at, symbol in enumerate(form) if symbol in rules]:
                at = rng.choice(places)
                form[at : at + 1] = rng.choice(rules[form[at]])
        if form not in rules[head] and len(form) <= 8:
            return {**rules, head: [*rules[head], form]}


def test_the_language_is_proven_unambiguous():
    snapshot, found = checked(LANGUAGE)
    assert (unambiguous_as(snapshot), found) == ("LALR(1)", [])


@pytest.mark.parametrize(
    "planted",
    [
        "Closed -> if Test Closed",
        "Sum -> Sum + Sum",
        "Type -> id",
        "Unary -> sizeof Cast",
        "Postfix -> Postfix ( )",
        "Simple -> Optional",
        "Arguments -> Expression",
        "Direct -> ε",
        "Direct -> Direct [ Conditional",
        "Initialized -> Initialized Init",
        "Primary -> fun Test Expression",
        "Type -> Type Qualifier",
    ],
)
def test_an_everyday_mistake_is_found(planted):
    ((head, bodies),) = reference.rules_of(planted).items()
    _, found = checked({**LANGUAGE, head: LANGUAGE[head] + bodies})
    assert found


@pytest.mark.slow
def test_planted_ambiguities_are_found():
    rng = random.Random(1)
    for _ in range(8):
        rules = with_shortcut(LANGUAGE, rng)
        snapshot, found = checked(rules)
        assert found, [rules[head][-1] for head in rules if rules[head] != LANGUAGE[head]]
        assert known_lr(snapshot).causes


@pytest.mark.parametrize("starts", [["e", "word"], ["word", "e"]])
def test_an_ambiguity_is_found_under_any_start_symbol(starts):
    snapshot = snapshot_of("word -> x\ne -> e + e | n", start=starts, method="lalr")
    (conflict,) = (
        found for found in full_diagnostics(snapshot) if found.code.name == "lr-conflict"
    )
    witness = conflict.finding.witness
    assert (" ".join(witness.sentence), witness.root) == ("n + n + n", snapshot.grammar.rules["e"])
