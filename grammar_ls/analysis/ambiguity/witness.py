"""The witness of an ambiguity: the moves of the search, replayed into a sentence and two trees."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from grammar_ls.analysis.alphabet import lowest, sample
from grammar_ls.analysis.budget import Budget, Checkpoint
from grammar_ls.analysis.canonical import Use
from grammar_ls.analysis.derivations.shortest import Shortest
from grammar_ls.analysis.derivations.trees import (
    Expansion,
    ParseTree,
    assembled,
    bracketed,
    leaves,
    spliced,
)
from grammar_ls.grammar.cfg import Cfg, Production


@dataclass(frozen=True)
class Ambiguity:
    sentence: tuple[str, ...]
    # The innermost rule that holds the whole difference. Helpers are spliced, unless only they
    # tell the trees apart, as in `a? a?`.
    subtrees: tuple[ParseTree, ParseTree]
    derivations: tuple[ParseTree, ParseTree]  # The whole trees, always with their helpers.
    alternatives: tuple[int, int]  # What each tree chooses at the decision where they part.
    root: int  # The start symbol of the sentence, or a root of the unreachable rules.
    differs_in_rules: bool  # Whether the trees look different with their helpers spliced.


class Expand(NamedTuple):
    side: int
    head: int
    alternative: int


class Skip(NamedTuple):
    """One side derives ε from its first symbol."""

    side: int
    symbol: int


class Cancel(NamedTuple):
    """Both sides derive the same text: from one symbol, or from two overlapping terminals."""

    left: int
    right: int


class Finish(NamedTuple):
    """What is left of the sides is equal, or nullable."""

    left: Production
    right: Production


class Fork(NamedTuple):
    """Two ways for a nonterminal to go on after the same symbols."""

    head: int
    before: Production
    left: Production
    right: Production


Move = Expand | Skip | Cancel | Finish | Use | Fork


def replay(shortest: Shortest, moves: Sequence[Move], budget: Budget) -> Ambiguity:
    """`moves` starts with the expansion of the decision on each side."""
    cfg, checkpoint = shortest.grammar.cfg, budget.checkpoint
    one, other = [move for move in moves[:2] if isinstance(move, Expand)]
    climbed = [move for move in moves if isinstance(move, Use)]
    top = climbed[-1].head if climbed else one.head
    outer = shortest.by_sentence.above(top, budget)

    def enclosed(tree: ParseTree, use: Use) -> ParseTree:
        steps = [*_descent(shortest, [use], budget), tree]
        steps += shortest.derive(use.body[use.position + 1 :], budget)
        return assembled(cfg, steps, checkpoint)

    derivations, parts = [], []
    for side in 0, 1:
        steps = [*_descent(shortest, climbed, budget), *_steps(shortest, moves, side, budget)]
        tree = part = assembled(cfg, steps, checkpoint)
        for use in outer:
            tree = enclosed(tree, use)
            if cfg.is_helper(part.symbol):
                part = tree
        derivations.append(tree)
        parts.append(part)
    return ambiguity_of(cfg, derivations, parts, (one.alternative, other.alternative), checkpoint)


def ambiguity_of(
    cfg: Cfg,
    derivations: Sequence[ParseTree],
    parts: Sequence[ParseTree],
    alternatives: tuple[int, int],
    checkpoint: Checkpoint,
) -> Ambiguity:
    """`parts` has, of each of the two trees, the innermost rule that holds the difference."""
    plain = [spliced(cfg, part, checkpoint) for part in parts]
    differ = bracketed(cfg, plain[0], checkpoint) != bracketed(cfg, plain[1], checkpoint)
    return Ambiguity(
        sentence=leaves(derivations[0], checkpoint),
        subtrees=(plain[0], plain[1]) if differ else (parts[0], parts[1]),
        derivations=(derivations[0], derivations[1]),
        alternatives=alternatives,
        root=derivations[0].symbol,
        differs_in_rules=differ,
    )


def sentence_of(
    shortest: Shortest, moves: Sequence[Move], budget: Budget
) -> tuple[int, list[ParseTree]]:
    """The root and the leaves of a witness whose `moves` start with a fork."""
    fork, climbed = moves[0], [move for move in moves if isinstance(move, Use)]
    assert isinstance(fork, Fork)
    top = climbed[-1].head if climbed else fork.head
    outer = shortest.by_sentence.above(top, budget)
    steps = [*_descent(shortest, [*climbed, *outer], budget), *shortest.derive(fork.before, budget)]
    steps += _steps(shortest, moves, 0, budget)
    steps += shortest.derive([s for use in outer for s in use.body[use.position + 1 :]], budget)
    return outer[-1].head if outer else top, [step for step in steps if isinstance(step, ParseTree)]


def _descent(
    shortest: Shortest, uses: Sequence[Use], budget: Budget
) -> Iterator[Expansion | ParseTree]:
    """The derivation down through uses, which are listed innermost first."""
    for use in reversed(uses):
        budget.spend()
        yield shortest.grammar.original[use.head], use.alternative
        yield from shortest.derive(use.body[: use.position], budget)


def _steps(
    shortest: Shortest, moves: Sequence[Move], side: int, budget: Budget
) -> Iterator[Expansion | ParseTree]:
    grammar = shortest.grammar
    for move in moves:
        budget.spend()
        if isinstance(move, Expand) and move.side == side:
            yield grammar.original[move.head], move.alternative
        elif isinstance(move, Skip) and move.side == side:
            yield from shortest.derive([move.symbol], budget)
        elif isinstance(move, Finish):
            yield from shortest.derive(move[side], budget)
        elif isinstance(move, Cancel) and move.left == move.right:
            yield from shortest.derive([move.left], budget)
        elif isinstance(move, Cancel):
            token = lowest(grammar.first[move.left] & grammar.first[move.right])
            text = sample(grammar.alphabet.tokens[token])
            yield ParseTree(grammar.original_terminals[~move[side]], text=text)
