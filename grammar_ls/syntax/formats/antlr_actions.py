"""ANTLR's attributes: `$expr.text` and `$expr::depth` in an action refer to the rule `expr`."""

from collections.abc import Iterator
from itertools import pairwise

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.formats.hooks import Reference
from grammar_ls.syntax.nodes import names_in
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.tokens import Kind

# Every parser rule has these, and they hide rules of the same names.
_PREDEFINED = ("ctx", "parser", "start", "stop", "text")
# ANTLR looks into strings and comments too. Only `\$` is passed over.
_IN_ACTION = lazy_regex(r"\\.|\$(?P<name>\w+)(?P<outer>::)?")
# The name in `int x = 0`, `x: int` or `x`, among others that commas separate.
_DECLARED = lazy_regex(r"(\w+)\s*(?::(?!:)[^,\]]*|=[^,\]]*)?[,\]]")
_TYPE_ARGUMENTS = lazy_regex(r"<[^=]*?>")


def references_in(block: Block) -> Iterator[Reference]:
    names = (name for rule in block.rules for name in (rule.head, *names_in(rule.alternatives)))
    visible = {name.name for name in names}.difference(_PREDEFINED)
    for token in block.chunk.tokens:
        for found in _IN_ACTION.finditer(token.text) if token.kind is Kind.CODE else ():
            if found["outer"] or found["name"] in visible:
                yield Reference(found["name"], token.start + found.start("name"))


def taken_names(block: Block, old: str) -> dict[str, str]:
    """ANTLR refuses a label or an attribute that is named like any rule of the grammar."""
    if not block.rules:
        return {}
    head, body, tokens = block.rules[0].head.text, block.chunk.body, block.chunk.tokens
    lists = (_TYPE_ARGUMENTS.sub("", t.text) for t in tokens[:body] if t.text[0] == "[")
    attributes = [name for text in lists for name in _DECLARED.findall(text)]
    if old in block.text and any(found.name == old for found in references_in(block)):
        attributes += _PREDEFINED
    labels = []
    for first, second in pairwise(token.text for token in tokens[body:]):
        if second in ("=", "+=") and first != "assoc":
            labels.append(first)
        elif first == "#":  # It would share the name of its context class with the rule.
            labels.append(second[0].lower() + second[1:])
    taken = dict.fromkeys(attributes, f"an attribute of `{head}`")
    return taken | dict.fromkeys(labels, f"a label in `{head}`")
