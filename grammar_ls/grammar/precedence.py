"""The precedence that a grammar declares: by `%left` and its kin, or by the order of choices."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

from grammar_ls.grammar.binding import Associativity, Binding, Level, binding
from grammar_ls.grammar.cfg import Cfg, Production
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.declared import declarations
from grammar_ls.grammar.yacc_code import code_in, keywords
from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.characters import unescape, unescape_c
from grammar_ls.syntax.dialect import Dialect

PRECEDENCE_MARK = lazy_regex(r"%prec\s+(\S+)|<\s*assoc\s*=\s*(\w+)\s*>")

_KEYWORDS: dict[str, Associativity | None] = {
    "%left": "left",
    "%right": "right",
    "%nonassoc": "none",
    "%precedence": None,
}
_NO_LEVEL = Level(0, "left")
_RULES_START = lazy_regex(r"(?m)^%%")
_PIECE = lazy_regex(
    r"""/\*(?s:.*?)\*/|//.*|%\{(?s:.*?)%\}|<[^<>\s]*>|%%|(?P<keyword>%[\w-]+)"""
    r"""|(?P<symbol>'(?:\\.|[^'\\])+'|"(?:\\.|[^"\\])+"|[A-Za-z_][\w.-]*)"""
)


def _declarations_text(grammar: Grammar) -> str:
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
    levels = dict(_levels_in(_declarations_text(grammar), grammar.tree.notation.dialect))
    for name, _, alias in declarations(grammar.tree):
        if alias and (level := levels.get(name) or levels.get(alias)):
            levels |= {name: level, alias: level}
    return levels


@lru_cache(maxsize=8)
def _levels_in(text: str, dialect: Dialect) -> dict[str, Level]:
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
            levels[_symbol_name(piece["symbol"], dialect)] = level
    return levels


def _symbol_name(symbol: str, dialect: Dialect) -> str:
    if symbol[0] not in "'\"":
        return symbol
    return unescape_c(symbol[1:-1]) if dialect.is_exact else unescape(symbol[1:-1])


def marked_symbol(code: str, dialect: Dialect) -> str | None:
    """The terminal that `%prec` names, if the code is that."""
    mark = PRECEDENCE_MARK.fullmatch(code)
    return _symbol_name(mark[1], dialect) if mark and mark[1] else None


def has_default_precedence(grammar: Grammar) -> bool:
    """Whether an alternative without `%prec` has the level of its last terminal."""
    return all(keyword[1] != "%no-default-prec" for keyword in keywords(grammar))


def last_terminal(cfg: Cfg, body: Production) -> str:
    return next((cfg.terminal(symbol).name for symbol in reversed(body) if symbol < 0), "")


def declared_bindings(grammar: Grammar, head: int) -> Sequence[Binding] | None:
    """For each alternative. None unless the rule needs precedence, and all of it is declared."""
    bodies = grammar.cfg.alternatives[head]
    opens = [(body[:1] == (head,), len(body) > 1 and body[-1] == head) for body in bodies]
    recurses_at_both_ends = any(left for left, _ in opens) and any(right for _, right in opens)
    if (head,) in bodies or not recurses_at_both_ends:
        return None
    by_order = grammar.tree.notation.dialect.rewrites_left_recursion
    levels = _levels_by_order(grammar, head) if by_order else _levels_by_token(grammar, head)
    found = []
    for (is_left_open, is_right_open), (left, right) in zip(opens, levels, strict=True):
        is_open_tie = is_left_open and left.rank == right.rank and not right.associativity
        if (is_left_open and not left.rank) or (is_right_open and (not right.rank or is_open_tie)):
            return None
        ranks = left.rank * is_left_open, right.rank * is_right_open
        found.append(binding(*ranks, right.associativity or "left"))
    return found


def _levels_by_order(grammar: Grammar, head: int) -> Iterator[tuple[Level, Level]]:
    """For both sides of each alternative, as in ANTLR: the first binds tightest."""
    choices = grammar.origin(head).choices
    for index, (definition, written, _) in enumerate(choices):
        # ANTLR ignores `<assoc=right>` anywhere but at the start.
        mark = written and PRECEDENCE_MARK.match(definition.block.text, written.start)
        level = Level(len(choices) - index, "right" if mark and mark[2] == "right" else "left")
        yield level, level


def _levels_by_token(grammar: Grammar, head: int) -> Iterator[tuple[Level, Level]]:
    """The same as in yacc: that of the token after the left operand, and that of the production."""
    cfg, dialect = grammar.cfg, grammar.tree.notation.dialect
    levels, has_default = declared_levels(grammar), has_default_precedence(grammar)
    marks = {
        index: symbol
        for index, _, code in code_in(grammar, head)
        if (symbol := marked_symbol(code, dialect))
    }
    for index, body in enumerate(cfg.alternatives[head]):
        operator = last_terminal(cfg, body[1:2])
        own = marks.get(index, last_terminal(cfg, body) if has_default else "")
        yield levels.get(operator, _NO_LEVEL), levels.get(own, _NO_LEVEL)


def precedence_source(grammar: Grammar) -> str:
    if grammar.tree.notation.dialect.rewrites_left_recursion:
        return "the order of the alternatives"
    return "the precedence declarations"
