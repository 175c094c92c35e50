"""The precedence that a grammar declares: by `%left` and its kin, or by the order of choices."""

from bisect import bisect
from collections.abc import Sequence
from functools import lru_cache

from grammar_ls.grammar.binding import Associativity, Binding, Level, binding
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.declared import declarations
from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.characters import unescape
from grammar_ls.syntax.parse.blocks import Block

PRECEDENCE_MARK = lazy_regex(r"%prec\s+(\S+)|<\s*assoc\s*=\s*(\w+)\s*>")

_KEYWORDS: dict[str, Associativity | None] = {
    "%left": "left",
    "%right": "right",
    "%nonassoc": "none",
    "%precedence": None,
}
_RULES_START = lazy_regex(r"(?m)^%%")
_PIECE = lazy_regex(
    r"""/\*(?s:.*?)\*/|//.*|%\{(?s:.*?)%\}|<[^<>\s]*>|%%|(?P<keyword>%[\w-]+)"""
    r"""|(?P<symbol>'(?:\\.|[^'\\])+'|"(?:\\.|[^"\\])+"|[A-Za-z_][\w.-]*)"""
)


def declarations_text(grammar: Grammar) -> str:
    """Where `%left` and its kin can be: above the first rule, and in Bison between rules too."""
    blocks, dialect = grammar.tree.blocks, grammar.tree.notation.dialect
    if not blocks or blocks[0].rules or dialect.reader:
        return ""
    if not dialect.precedence_marker:
        return blocks[0].text
    between = (block.text[block.prose.start :] for block in blocks[1:] if block.prose)
    return "\n".join([_RULES_START.sub("  ", blocks[0].text), *between])


def declared_levels(grammar: Grammar) -> dict[str, Level]:
    """By the name of each terminal, and by its alias."""
    levels = dict(_levels_in(declarations_text(grammar)))
    for name, _, alias in declarations(grammar.tree):
        if alias and (level := levels.get(name) or levels.get(alias)):
            levels |= {name: level, alias: level}
    return levels


@lru_cache(maxsize=8)
def _levels_in(text: str) -> dict[str, Level]:
    levels: dict[str, Level] = {}
    level, rank = None, 0
    for piece in _PIECE.finditer(text):
        if piece["keyword"] in _KEYWORDS:
            rank += 1
            level = Level(rank, _KEYWORDS[piece["keyword"]])
        elif piece["keyword"]:
            level = None
        elif piece[0] == "%%":
            break
        elif piece["symbol"] and level:
            levels[symbol_name(piece["symbol"])] = level
    return levels


def symbol_name(symbol: str) -> str:
    return unescape(symbol[1:-1]) if symbol[0] in "'\"" else symbol


@lru_cache(maxsize=8)
def _marks(block: Block) -> dict[int, str]:
    """What follows `%prec` or `assoc=`, by the start of the alternative that has it."""
    found: dict[int, str] = {}
    for rule in block.rules:
        starts = sorted(alternative.start for alternative in rule.alternatives)
        for code in rule.code:
            mark = PRECEDENCE_MARK.fullmatch(block.text, code.start, code.end)
            if mark and (count := bisect(starts, code.start)):
                start = starts[count - 1]
                if mark[1] or code.start == start:  # ANTLR ignores the option anywhere else.
                    found.setdefault(start, symbol_name(mark[1] or mark[2]))
    return found


def declared_bindings(grammar: Grammar, head: int) -> Sequence[Binding] | None:
    """For each alternative. None unless the rule needs precedence, and all of it is declared."""
    bodies = grammar.cfg.alternatives[head]
    opens = [(body[:1] == (head,), len(body) > 1 and body[-1] == head) for body in bodies]
    recurses_at_both_ends = any(left for left, _ in opens) and any(right for _, right in opens)
    if (head,) in bodies or not recurses_at_both_ends:
        return None
    by_order = grammar.tree.notation.dialect.rewrites_left_recursion
    levels = {} if by_order else declared_levels(grammar)
    found = []
    for index, (definition, written, _) in enumerate(grammar.origin(head).choices):
        mark = _marks(definition.block).get(written.start) if written else None
        if by_order:
            left = right = Level(len(bodies) - index, "right" if mark == "right" else "left")
        else:  # As in yacc: the next token against the last of the alternative before it.
            names = [grammar.cfg.terminal(s).name if s < 0 else None for s in bodies[index]]
            last = mark or next((name for name in reversed(names) if name), None)
            second = names[1] if len(names) > 1 else None
            left, right = (levels.get(name or "", Level(0, "left")) for name in (second, last))
        is_left_open, is_right_open = opens[index]
        is_open_tie = is_left_open and left.rank == right.rank and not right.associativity
        if (is_left_open and not left.rank) or (is_right_open and (not right.rank or is_open_tie)):
            return None
        ranks = left.rank * is_left_open, right.rank * is_right_open
        found.append(binding(*ranks, right.associativity or "left"))
    return found


def precedence_source(grammar: Grammar) -> str:
    if grammar.tree.notation.dialect.rewrites_left_recursion:
        return "the order of the alternatives"
    return "the precedence declarations"
