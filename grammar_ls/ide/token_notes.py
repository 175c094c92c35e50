"""What a token matches, in words and by example."""

from collections.abc import Iterator

from grammar_ls.grammar.cfg import is_keyword
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.automata import examples_of, matches
from grammar_ls.grammar.tokens.find_lexer import declared_tokens, is_bare, stock_for
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.printing import show_pattern
from grammar_ls.grammar.tokens.stock import Stock
from grammar_ls.ide.display import printable, shortened
from grammar_ls.ide.markup import Bold, Code, Line
from grammar_ls.syntax.nodes import Item, Literal, Name, Opaque
from grammar_ls.syntax.scan.tokens import name_of

_EXAMPLES = 5
_FAMILIAR = (
    "x",
    "total",
    "Row2",
    "max_size",
    "0",
    "42",
    "-7",
    "3.14",
    "1e9",
    "0xFF",
    '"a b"',
    "'c'",
)
_ROLES = {
    "token": ("Token", ": other rules see it as one terminal."),
    "fragment": ("Fragment", ": it is used only inside tokens."),
    "skipped": ("Skipped", " between tokens."),
}
_MARKERS = {"end": "the end of the input", "newline": "a line break, where one can come next"}


def example_texts(grammar: Grammar, pattern: Pattern) -> list[str]:
    """Familiar ones first. A keyword is no example, because it is reserved."""
    familiar = [text for text in _FAMILIAR if matches(pattern, text)]
    made = sorted(examples_of(pattern, 2 * _EXAMPLES), key=lambda text: not text.isascii())
    texts = dict.fromkeys(familiar + made[:: 1 + (len(made) > _EXAMPLES)])
    usable = [text for text in texts if not (is_keyword(text) and grammar.has_terminal(text))]
    return [printable(text[:40]) for text in usable[:_EXAMPLES]]


def rule_notes(grammar: Grammar, name: str) -> list[Line]:
    """For a rule that is a token, a part of one, or skipped."""
    table = grammar.tokens
    role, meaning = _ROLES[table.roles[name]]
    is_partial = table.stated is not None and name in table.stated.expressions.partial
    lines: list[Line] = [
        (Bold(role), meaning),
        *_pattern_notes(grammar, table.pattern(name), is_partial),
    ]
    if table.stated:
        rule = table.stated.rules[name]
        if table.stated.folds(rule):
            lines.append(("Letters match in either case.",))
        if rule.token and rule.token.mode:
            lines.append(("Only in the mode ", Code(rule.token.mode), "."))
    elif unclear := table.spellings[name].unclear:
        text = shortened(min(unclear))
        lines.append((Code(text), " is not understood, so the usual pattern stands in."))
    return lines


def item_notes(grammar: Grammar, rule: str, item: Item) -> list[Line]:
    """For a terminal that is more than its own text. Otherwise there are none."""
    if (stated := grammar.tokens.stated) and rule not in grammar.tokens.roles:
        if item in stated.aliases:
            return [(Bold("Token"), " ", Code(stated.aliases[item]), ", whose rule is this text.")]
        if isinstance(item, Name) and item.name == stated.matching.end_token:
            return [(Bold("Token"), " for the end of the input.")]
        if isinstance(item, Name) and item.name in stated.predefined:
            pattern = grammar.tokens.pattern(item.name)
            return [(Bold("Token"), " that is predefined."), *_pattern_notes(grammar, pattern)]
        if isinstance(item, Name) and item.name in stated.declared:
            return [(Bold("Token"), " that is declared, and has no rule.")]
    inline = grammar.tokens.inline_in(rule)
    if isinstance(item, Opaque) and inline and item in inline.leaves:
        return list(_pattern_notes(grammar, inline.leaves[item]))
    if (stock := stock_of(grammar, item)) is None:
        return []
    heading = (Bold("Token"), " without a rule. It matches its own name, and:")
    if stock.sort in _MARKERS:
        return [heading, (_MARKERS[stock.sort],)]
    return [heading, *_pattern_notes(grammar, stock.pattern)]


def stock_of(grammar: Grammar, item: Item) -> Stock | None:
    if grammar.tokens.mode != "tokens" or not isinstance(item, Name | Literal) or not is_bare(item):
        return None
    if isinstance(item, Name) and item.name in grammar.rules:
        return None
    name = name_of(item.text)
    return declared_tokens(grammar).get(name) or stock_for(grammar, name)


def _pattern_notes(grammar: Grammar, pattern: Pattern, is_partial: bool = False) -> Iterator[Line]:
    if not is_partial and (shown := show_pattern(pattern)):
        yield Bold("Matches"), " ", Code(shown)
    parts: list[str | Code] = [
        part for text in example_texts(grammar, pattern) for part in (", ", Code(text))
    ]
    if parts:
        yield Bold("Examples"), " ", *parts[1:]
