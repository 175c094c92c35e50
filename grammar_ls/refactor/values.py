"""What a format's own tool builds from a rule, and a rewrite therefore has to keep.

That is the value of a label in ANTLR, the strings in a tree of Lark, and a typed value in yacc.
"""

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.lazy import cached_property
from grammar_ls.refactor.annotations import overwritten_labels, shown_code, single_labels
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.declarations import Mentions
from grammar_ls.syntax.meaning import Alternatives
from grammar_ls.syntax.nodes import Literal, Rule, walk


class WouldLose(Refusal):
    """The rewrite would keep the language, but lose something else that the author wrote."""


def tree_marks(rule: Rule) -> str:
    """Lark's `?`, for no node around a single child, and `!`, which keeps strings in the tree."""
    return "".join(modifier for modifier in rule.modifiers if not modifier.strip("?!"))


class Values:
    """A node is known by its offset, which it keeps wherever it is moved."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._labels: set[int] = set()  # Those that are set at most once.
        self._strings: dict[int, Rule] = {}  # Each with the rule that it is written in.

    def learn(self, rule: Rule, alternatives: Alternatives) -> None:
        if rule.code:
            overwritten = {label.start for label in overwritten_labels(alternatives)}
            self._labels |= {label.start for _, label in single_labels(alternatives)} - overwritten
        if self._grammar.tree.notation.tool.drops_strings or tree_marks(rule):
            strings = (node for node in walk(alternatives) if isinstance(node, Literal))
            self._strings |= {string.start: rule for string in strings}

    def check(self, rule: Rule, alternatives: Alternatives) -> None:
        """Refuses new alternatives for a rule, or for a helper of it, that would lose a value."""
        for label in overwritten_labels(alternatives) if self._labels else ():
            if label.start in self._labels:
                raise WouldLose(
                    f"In `{rule.head.text}`, the label {shown_code(label)} would be set several "
                    "times and keep only its last value."
                )
        for node in walk(alternatives) if self._strings else ():
            source = self._strings.get(node.start) if isinstance(node, Literal) else None
            if source and ("!" in tree_marks(source)) != ("!" in tree_marks(rule)):
                raise WouldLose(
                    f"Only one of `{rule.head.text}` and `{source.head.text}` is marked `!`, "
                    "so moving a string between them would change the tree."
                )

    def is_typed(self, name: str) -> bool:
        """Then an alternative with no action stands for one with `$$ = $1`."""
        return name in self._declared

    @cached_property
    def _declared(self) -> set[str]:
        return {name.name for each in self._grammar.tree.declared(Mentions) for name in each.names}
