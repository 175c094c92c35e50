"""What a rule's name and its own items say about whether it belongs to the lexer."""

from collections.abc import Mapping, Sequence

from grammar_ls.grammar.tokens import outlines
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.prose import is_about_characters, read_name, read_opaque
from grammar_ls.grammar.tokens.stock import Stock, stock_token, words_in
from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Chars, Description, Literal, Name, Opaque, Unreadable, items_in
from grammar_ls.syntax.parse.words import CAPITAL_HEAD
from grammar_ls.syntax.tree import Definition

QUOTES = frozenset({'"', "'", "`", '"""', "'''", "```"})

_QUOTES_AND_RADIXES = QUOTES | {"0b", "0B", "0o", "0O", "0x", "0X"}
_SPACE_NAME = lazy_regex(
    r"(opt|optional|o|r)?(ws|wsp|white|whitespaces?|blanks?|spacing|spaces?|sp)"
)
_DELIMITERS = frozenset(
    {"mark", "marker", "sign", "symbol", "prefix", "delimiter"}
    | {"start", "begin", "open", "opener", "end", "close", "closer"}
)


def is_comment_name(name: str) -> bool:
    """`comment_start` names a sign, and no whole comment."""
    words = words_in(name) if "comment" in name.lower() else []
    return not {"comment", "comments"}.isdisjoint(words) and words[-1] not in _DELIMITERS


def is_space_name(name: str) -> bool:
    return _SPACE_NAME.fullmatch("".join(words_in(name))) is not None


def has_characters(definitions: Sequence[Definition], rules: Mapping[str, object]) -> bool:
    """Whether a rule deals in characters itself. A course's `D → 0 | 1 | … | 9` does not count."""
    head = definitions[0].rule.head
    letters: set[str] = set()
    for node in items_in([body for _, rule in definitions for body in rule.alternatives]):
        if isinstance(node, Literal):
            if (value := node.value) in _QUOTES_AND_RADIXES or value.isspace():
                return True
            if len(value) == 1 and value.isalnum():
                letters.add(value)
        elif isinstance(node, Name):
            if node.name in rules:
                continue
            stock = stock_token(node.name)
            if stock.sort in ("character", "space") if stock else read_name(node.text):
                return not CAPITAL_HEAD.fullmatch(head.name)
            letters.update([node.name] * (len(node.name) == 1))
        elif isinstance(node, Unreadable):
            if stock_of_rule(head.name):
                return True
        elif isinstance(node, Opaque):
            return True
        elif isinstance(node, Chars):
            return not CAPITAL_HEAD.fullmatch(head.name)
    named = stock_token(head.name) if len(letters) > 1 else None
    if len(letters) >= (2 if named and named.sort == "character" else outlines.MANY_LETTERS):
        return not CAPITAL_HEAD.fullmatch(head.name)
    return is_comment_name(head.name) or is_described(definitions, rules)


def is_described(definitions: Sequence[Definition], rules: Mapping[str, object]) -> bool:
    """Whether a rule for a token or a character is a sentence, or `...`, and not a definition."""
    rule = definitions[0].rule
    items, name = rule.alternatives[0].items, rule.head.name
    if len(definitions) > 1 or len(rule.alternatives) > 1 or not items:
        return False
    texts = (
        i.text
        for i in items
        if isinstance(i, Literal) or (isinstance(i, Name) and i.name not in rules)
    )
    # Words in capitals are keywords.
    words = sum(text.isalpha() and not text[1:].isupper() for text in texts)
    only = items[0] if len(items) == 1 else None
    is_sentence = isinstance(only, Literal) and only.value.count(" ") > 2
    is_left_out = isinstance(only, Opaque | Literal) and only.text in ("...", "…")
    is_prose = is_sentence or is_left_out or words >= max(3, len(items) / 2)
    return is_prose and bool(stock_of_rule(name) or is_about_characters(name))


def said_in_comment(definitions: Sequence[Definition]) -> Pattern | None:
    """Of a rule whose whole body is a comment, such as `(* any character *)`."""
    match definitions[0].rule.code:
        case [*_, Description(text)] if len(definitions) == 1:
            return read_opaque(text)
    return None


def stock_of_rule(name: str) -> Stock | None:
    """What the name of a rule suggests, if its body says nothing that can be used."""
    stock = stock_token(name)
    if stock is None and not is_about_characters(name):
        stock = stock_token(" ".join(words_in(name)[-1:]))
    is_usable = stock and stock.source and stock.sort != "sign" and not is_punctuation(name)
    return stock if is_usable else None


def is_punctuation(name: str) -> bool:
    """Among characters, a "symbol" is a sign. Only among tokens is it a name."""
    return words_in(name)[-1:] == ["symbol"]
