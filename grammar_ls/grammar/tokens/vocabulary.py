"""Whether a grammar with no spelled tokens still has the words of a real language."""

from functools import lru_cache
from typing import NamedTuple

from grammar_ls.grammar.rule_index import RuleIndex
from grammar_ls.grammar.tokens.stock import stock_token
from grammar_ls.syntax.nodes import Literal, Name, items_in
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.parse.words import CAPITAL_HEAD

_SAMPLED = 200  # Blocks from the top, and alternatives of each.
_IN_EXERCISES = ("id", "num", "int", "n")


class _Word(NamedTuple):
    rule: str | None  # It does not count if there is such a rule.
    text: str
    is_stock: bool  # If not, it is a keyword.


def has_keywords_and_names(grammar: RuleIndex, has_names: bool) -> bool:
    """Names or numbers without keywords count too, unless they are a course's `id` and `num`."""
    has_keywords = is_formal = False
    blocks, empty_words = grammar.tree.blocks[:_SAMPLED], grammar.tree.notation.empty_words
    for block in blocks:
        for rule, text, is_stock in _words_in(block):
            if rule not in grammar.definitions:
                has_names = has_names or is_stock
                is_formal = is_formal or (is_stock and text not in _IN_EXERCISES)
                has_keywords = has_keywords or not (is_stock or (rule or text) in empty_words)
        if has_names and has_keywords:
            return True
    heads = (rule.head.name for block in blocks for rule in block.rules)
    return is_formal and not all(map(CAPITAL_HEAD.fullmatch, heads))


@lru_cache(maxsize=2 * _SAMPLED)
def _words_in(block: Block) -> frozenset[_Word]:
    found = set()
    for node in items_in([body for rule in block.rules for body in rule.alternatives[:_SAMPLED]]):
        if isinstance(node, Name | Literal):
            rule, word = (node.name, node.name) if isinstance(node, Name) else (None, node.value)
            stock = stock_token(word) if isinstance(node, Name) or node.is_bare else None
            if stock and stock.sort in ("word", "number", "quoted"):
                found.add(_Word(rule, node.text, is_stock=True))
            elif not stock and len(word) > 1 and word.isidentifier():
                found.add(_Word(rule, word, is_stock=False))
    return frozenset(found)
