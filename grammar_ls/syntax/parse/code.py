"""Tells the kinds of code apart, where a scanner has only found where it starts and ends."""

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Action, Label, Node
from grammar_ls.syntax.scan.tokens import Token

_LABEL = lazy_regex(r"(?P<name>\w+)\s*(?P<list>\+)?=")
_NAMED_REFERENCE = lazy_regex(r"\[ *([\w.-]+) *\]")
_ACTION = lazy_regex(r"(?s)\{.*\}|<<.*>>|!!.*")  # The last is a remark in the SQL standard.
_USE_OF_SYMBOL = lazy_regex(r"[$@]|\bX\[|\byy[a-z]")  # `$1`, gocc's `X[0]`, leg's `yytext`


def code_node(token: Token, *, is_rule: bool = False) -> Node:
    """`is_rule` is that of an `Action`."""
    text, start, end = token.text, token.start, token.end
    if label := _LABEL.fullmatch(text):
        return Label(label["name"], is_list=bool(label["list"]), start=start, end=end)
    if reference := _NAMED_REFERENCE.fullmatch(text):
        return Label(reference[1], follows_item=True, start=start, end=end)
    if _ACTION.fullmatch(text):
        return Action(bool(_USE_OF_SYMBOL.search(text)), is_rule, start=start, end=end)
    return Node(start=start, end=end)
