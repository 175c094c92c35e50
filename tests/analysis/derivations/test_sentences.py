"""Shortest and random sentences."""

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.derivations.sentences import (
    Sentences,
    random_sentences,
    shortest_sentence,
    shortest_sentences,
)
from grammar_ls.analysis.run.parser import Parser
from tests import reference
from tests.analysis.support import AB, BCD, grammars, sets_of, without_classes


def test_shortest_sentences_equal_the_reference():
    for rules in [*grammars(200, "ab"), *grammars(40, ["a", AB, BCD])]:
        sets, language = sets_of(rules), reference.sentences_up_to(without_classes(rules), 4)
        result = shortest_sentences(sets, 12)
        short = [sentence for sentence in result.sentences if len(sentence) <= 4]
        assert not result.is_cut
        assert len(set(result.sentences)) == len(result.sentences)
        assert language.issuperset(short), rules
        assert list(map(len, short)) == sorted(map(len, language))[:12], rules


def test_shortest_sentence_of_each_rule():
    for rules in grammars(200, "ab"):
        sets = sets_of(rules)
        for head, name in enumerate(rules):
            sentence = shortest_sentence(sets, head)
            assert (sentence is not None) == sets.productive[head]
            if sentence is not None:
                language = reference.sentences_up_to(rules, len(sentence), name)
                assert sentence in language
                assert len(sentence) == min(map(len, language))


def test_random_sentences_are_sentences():
    for rules in grammars(100, ["a", "b", BCD]):
        sets = sets_of(rules)
        result, parser = random_sentences(sets, 3, seed=7, max_length=10), Parser(sets, 0)
        assert len(result.sentences) == 3 * sets.productive[0]
        assert all(parser.parse(" ".join(sentence)).accepted for sentence in result.sentences)


def test_the_seed_decides_random_sentences():
    sets = sets_of("S -> S + S | S * S | ( S ) | n")
    one, same, other = (random_sentences(sets, 10, seed, max_length=9) for seed in (1, 1, 2))
    assert one == same != other
    assert 1 < max(map(len, one.sentences)) <= 9


def test_exponential_sentences_run_out_of_steps():
    sets = sets_of(" ; ".join(f"A{i} -> A{i + 1} A{i + 1}" for i in range(100)))
    assert shortest_sentence(sets, 0) is None
    assert shortest_sentences(sets, 1, budget=Budget(10_000)) == Sentences([], is_cut=True)
    assert random_sentences(sets, 1, 0, budget=Budget(10_000)) == Sentences([], is_cut=True)
