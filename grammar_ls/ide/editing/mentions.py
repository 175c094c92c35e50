"""Where a block writes symbols: in its rule, and in the declarations around it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from grammar_ls.syntax.declarations import Mentions
from grammar_ls.syntax.directives import Directive
from grammar_ls.syntax.nodes import Call, Chars, Literal, Name, Opaque, PrecedenceMark, Rule, walk
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.atoms import name_at
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.tree import Tree

Leaf = Name | Literal | Chars | Opaque

_LISTED_NAME = re.compile(r'<[^<>]*>|[^,\s"](?:[^,"]*[^,\s"])?')


class Mention(NamedTuple):
    node: Leaf
    rule: Rule | None  # None in a declaration, such as `%start`.

    @property
    def is_head(self) -> bool:
        return self.rule is not None and self.node is self.rule.head


def mentions_in(block: Block, tree: Tree) -> Iterator[Mention]:
    """An opaque item comes before the names within it.

    The names of a rule that a pragma implies all lie on the pragma's one word.
    """
    notation = tree.notation
    keywords = notation.bare_words == "terminal"
    for rule in block.rules:
        yield Mention(rule.head, rule)
        for node in walk(rule.alternatives):
            if isinstance(node, Call) or (isinstance(node, Name) and node.name in rule.parameters):
                continue
            if isinstance(node, Name):
                if not keywords or node.bracketed or node.name in notation.empty_words:
                    yield Mention(node, rule)
            elif isinstance(node, Literal | Chars | Opaque):
                yield Mention(node, rule)
        for name in rule.mentions:
            yield Mention(name, rule)
        for mark in rule.code:
            if isinstance(mark, PrecedenceMark) and isinstance(mark.terminal, Name):
                yield Mention(mark.terminal, None)
    declared = (n for each in block.declarations if isinstance(each, Mentions) for n in each.names)
    for name in (*block.starts, *block.mentions, *declared):
        yield Mention(name, None)


def names_in_directive(directive: Directive, notation: Notation) -> Iterator[Name]:
    """The names of a list such as `start=a,b`. Their offsets count from the start of the file."""
    if directive.key in ("start", "tokens", "skip") and directive.value:
        offset = directive.span.end - len(directive.value)
        for name in _LISTED_NAME.finditer(directive.value):
            yield name_at(name[0], offset + name.start(), notation)
