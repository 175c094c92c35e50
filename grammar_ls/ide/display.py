"""How symbols, sets and pieces of source are worded, the same in every message and table."""

from collections.abc import Iterable, Sequence

from grammar_ls.grammar.cfg import END, Cfg
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.rule_lowering import Choice
from grammar_ls.syntax.nodes import Node
from grammar_ls.syntax.parse.blocks import Block

END_MARK = "$"


def printable(text: str) -> str:
    """A file's control characters must not reach a terminal, or break a row."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def counted(number: int, noun: str) -> str:
    """`1 rule`, `2,000 rules`, `3 common prefixes`."""
    if number != 1:
        noun = noun[:-1] + "ies" if noun.endswith("ty") else noun + "e" * noun.endswith("x") + "s"
    return f"{number:,} {noun}"


def show_token(name: str | None) -> str:
    """A terminal's name, quoted if it could be misread. None is the end of input."""
    if name is None:
        return END_MARK
    if not name.isprintable():
        return f'"{printable(name)}"'
    return f'"{name}"' if name in (END_MARK, "ε", "•", "") or " " in name else name


def show_terminal(cfg: Cfg, symbol: int) -> str:
    terminal = cfg.terminal(symbol)
    if terminal.kind in ("class", "opaque", "token") and terminal.name.isprintable():
        return terminal.name
    return show_token(None if symbol == END else terminal.name)


def show_tokens(tokens: Sequence[str | None], limit: int = 40) -> str:
    """A sentence, with its middle cut if it is long."""
    shown = [show_token(token) for token in tokens]
    if len(shown) > limit:
        shown[limit // 4 : -(3 * limit // 4)] = ["…"]
    return " ".join(shown) or "ε"


def show_sentence(grammar: Grammar, tokens: Sequence[str | None], limit: int = 40) -> str:
    """Characters are written as the text that they make."""
    if grammar.tokens.mode != "characters":
        return show_tokens(tokens, limit)
    text = printable("".join(END_MARK if token is None else token for token in tokens))
    if len(text) > 2 * limit:
        text = f"{text[: limit // 2]}…{text[-3 * limit // 2 :]}"
    return f'"{text}"' if text != text.strip() else text or "ε"


def show_set(cfg: Cfg, bitset: int, *, nullable: bool = False, limit: int | None = None) -> str:
    """`{ a, b, ε }`, cut with a count past `limit` members."""
    symbols = cfg.terminals_in(bitset)
    members = [show_terminal(cfg, symbol) for symbol in symbols[:limit]]
    return show_members(members, total=len(symbols), nullable=nullable)


def show_members(
    members: Sequence[str], limit: int | None = None, *, total: int = 0, nullable: bool = False
) -> str:
    """The same for members that are worded. `total` is their number, if they are already cut."""
    shown = [f'"{member}"' if member in (",", "{", "}") else member for member in members[:limit]]
    return braced(shown, max(total, len(members)), nullable=nullable)


def braced(shown: Sequence[str], total: int, *, nullable: bool = False) -> str:
    """A set of `total` members, the first of which are `shown` as they are."""
    members = list(shown)
    if total > len(shown):
        members.append(f"… {total - len(shown):,} more")
    members += ["ε"] * nullable
    return "{ " + ", ".join(members) + " }" if members else "{ }"


def listing(items: Sequence[str], conjunction: str = "and", limit: int = 5, total: int = 0) -> str:
    """`a, b and c`, cut with a count. `total` is their number, if `items` is already cut."""
    total = max(total, len(items))
    shown = list(items) if total <= min(limit + 1, len(items)) else list(items[:limit])
    if total > len(shown):
        shown.append(f"{total - len(shown):,} more")
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} {conjunction} {shown[-1]}"


def list_tokens(cfg: Cfg, bitset: int) -> str:
    symbols = cfg.terminals_in(bitset)
    words = [
        "the end of input" if symbol == END else f"`{shortened(show_terminal(cfg, symbol))}`"
        for symbol in symbols[:7]
    ]
    return listing(words, "or", limit=6, total=len(symbols))


def shortened(text: str, limit: int = 48) -> str:
    """Text on one line, cut at the end if it is long."""
    line = " ".join(text[: 20 * limit].split())
    return line if len(line) <= limit else line[: limit - 1].rstrip() + "…"


def source_of(block: Block, node: Node, limit: int = 48) -> str:
    return shortened(block.shown(node.start, min(node.end, node.start + 20 * limit)), limit) or "ε"


def show_choice(choice: Choice) -> str:
    if choice.alternative is None:
        return "ε"
    return source_of(choice.definition.block, choice.alternative)


def show_nonterminal(grammar: Grammar, nonterminal: int) -> str:
    """A rule's name as it is written, or the text of the EBNF operator that a helper stands for."""
    origin = grammar.origin(nonterminal)
    block, rule = origin.definition
    return source_of(block, origin.node) if origin.node else rule.head.text


def quoted_list(texts: Iterable[str], conjunction: str = "and", total: int = 0) -> str:
    return listing([f"`{text}`" for text in texts], conjunction, limit=4, total=total)
