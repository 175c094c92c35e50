"""The table parser, the generated parser and Lark's Earley parser accept the same strings."""

import itertools
import random
import re
from collections import Counter

import lark
import pytest

from grammar_ls.analysis.derivations.sentences import random_sentences
from grammar_ls.analysis.derivations.trees import spliced, walk
from grammar_ls.analysis.ll.explain import least_k
from grammar_ls.analysis.run.parser import Parser
from grammar_ls.codegen.generate import generate
from grammar_ls.refusal import Refusal
from tests.reports.support import loaded
from tests.support import snapshot_of

LETTERS = ['"a"', '"b"', '"c"', '"d"']
SHORT_INPUTS = ["".join(s) for n in range(4) for s in itertools.product("abcd", repeat=n)]


def random_rules(rng, terminals, operators):
    """Right-hand sides in the syntax that Lark shares with W3C EBNF, by the name of the rule."""
    names = ["s", "t", "u"][: rng.randint(1, 3)]

    def item(head, depth, is_first):
        if operators and depth < 3 and rng.random() < 0.35:
            return f"( {choice(head, depth + 1, is_first)} ){rng.choice(['', '?', '*', '+'])}"
        rules = names[head + 1 :] if is_first else names
        return rng.choice(rules if rules and rng.random() < 0.35 else terminals)

    def choice(head, depth, is_first):
        bodies = [
            " ".join(item(head, depth, is_first and not at) for at in range(rng.randint(1, 3)))
            for _ in range(rng.randint(1, 2 if operators else 3))
        ]
        return " | ".join(dict.fromkeys(bodies + ["ε"] * (not depth and rng.random() < 0.35)))

    return {name: choice(head, 0, True) for head, name in enumerate(names)}


def lark_accepts(parser, text):
    try:
        parser.parse(text)
    except lark.UnexpectedInput:
        return False
    return True


def inputs_for(sets, rng):
    sentences = ["".join(s) for s in random_sentences(sets, 8, 1, max_length=10).sentences]
    damaged = [
        text[:at] + rng.choice(["", *"abcd"]) + text[at + rng.randint(0, 1) :]
        for text in sentences
        for at in rng.choices(range(len(text) + 1), k=2)
    ]
    return dict.fromkeys([*sentences, *damaged, *rng.sample(SHORT_INPUTS, 15)])


@pytest.mark.parametrize(
    ("terminals", "operators"),
    [(LETTERS, False), (LETTERS, True), ([*LETTERS, "[a-b]", "[b-d]"], True)],
    ids=["bnf", "ebnf", "classes"],
)
@pytest.mark.slow
def test_three_parsers_agree(terminals, operators):
    rng, seen = random.Random(7), Counter()
    while seen["LL(1)"] < 25 or seen["LL(k)"] < 25:
        rules = random_rules(rng, terminals, operators)
        text = "".join(f"{name} ::= {body}\n" for name, body in rules.items())
        snapshot = snapshot_of(text, start="s", ebnf=True, brackets="class")
        sets, cfg = snapshot.sets, snapshot.sets.cfg
        if not all(sets.productive[n] and cfg.links.reachable[n] for n in cfg.nonterminals):
            continue
        if least_k(sets, strong=True) is None:
            with pytest.raises(Refusal, match=r"LL\(k\)"):
                generate(snapshot, "test")
            continue
        kind = "LL(1)" if sets.ll1 else "LL(k)"
        if seen[kind] == 25:
            continue
        seen[kind] += 1
        generated, table = loaded(generate(snapshot, "test")), Parser(sets, cfg.starts[0])
        source = text.replace("::=", ":").replace("ε", "").replace("[", "/[").replace("]", "]/")
        earley = lark.Lark(source, start="s", ambiguity="forest")
        assert table.k is not None, text
        for sentence in inputs_for(sets, rng):
            result = table.parse(sentence)
            assert result.accepted == lark_accepts(earley, sentence), (text, sentence)
            seen[result.accepted] += 1
            if result.accepted:
                nodes = [node for _, node in generated.parse(sentence).walk()]
                labels = [
                    n.text or cfg.names[n.symbol] for n in walk(spliced(cfg, result.tree)) if n
                ]
                assert [getattr(n, "rule", None) or n.text for n in nodes] == labels
                continue
            with pytest.raises(generated.ParseError) as caught:
                generated.parse(sentence)
            assert caught.value.position == result.rejection.position, (text, sentence)
            if not cfg.classes:
                assert caught.value.expected == result.rejection.expected, (text, sentence)
    assert seen[True] > 100 and seen[False] > 100


@pytest.mark.parametrize("prefer", ["first", "longest"])
@pytest.mark.parametrize("regex", ["a*b", "a*(bc*)?", "(a|bb)*c", "[ab]*cd+", "(ab*c)*d?"])
def test_a_regex_over_characters_is_followed_state_by_state(regex, prefer):
    snapshot = snapshot_of(f's ::= #"{regex}"', lexer="characters", prefer=prefer)
    module = loaded(generate(snapshot, "g"))

    def accepts(text):
        try:
            return bool(module.parse(text))
        except module.ParseError:
            return False

    assert [*filter(accepts, SHORT_INPUTS)] == [t for t in SHORT_INPUTS if re.fullmatch(regex, t)]
