"""JetBrains' Grammar-Kit."""

import re
from collections.abc import Iterator
from dataclasses import replace

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.characters import unescape_c
from grammar_ls.syntax.declarations import DeclaredToken, Mentions
from grammar_ls.syntax.format import Dialect, Format, Matching, Printing, Tool
from grammar_ls.syntax.formats.hooks import Hooks
from grammar_ls.syntax.nodes import Alternative, Name, Prose, Rule, names_in
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.atoms import name_at
from grammar_ls.syntax.parse.pragmas import Pragmas
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.masking import C_COMMENTS, masked
from grammar_ls.syntax.scan.tokens import Kind

_ATTRIBUTE = lazy_regex(r""""(?>(?:\\.|[^"\\])*)"|'[^']*+'|=\s*([^\W\d]\w*)(?=[\s};])""")
_TOKENS = lazy_regex(r"""\btokens\s*=\s*\[((?>(?:"(?>(?:\\.|[^"\\])*)"|'[^']*+'|[^\]])*))""")
_TOKEN = lazy_regex(r"""(\w+)\s*=\s*(?:"((?>(?:\\.|[^"\\])*))"|'([^']*+)')""")


def _pragmas(chunk: Chunk, start: int, notation: Notation) -> Pragmas:
    if chunk.body:
        return Pragmas()
    mentions = Mentions(tuple(_declared_names(chunk, notation)))
    return Pragmas(declarations=(*_declared_tokens(chunk), mentions))


def _declared_tokens(chunk: Chunk) -> Iterator[DeclaredToken]:
    for block in _TOKENS.finditer(masked(chunk.text, C_COMMENTS)):
        for name, double, single in _TOKEN.findall(block[1]):
            value = double or single
            if name and value.startswith("regexp:"):
                yield DeclaredToken(name, value.removeprefix("regexp:"))
            elif name:
                yield DeclaredToken(name, re.escape(unescape_c(value)), unescape_c(value))


def _declared_names(chunk: Chunk, notation: Notation) -> Iterator[Name]:
    """Those in the header, as in `{ extends(".*_expr")=expr }`."""
    for code in (token for token in chunk.tokens if token.kind is Kind.CODE):
        values = _ATTRIBUTE.finditer(masked(code.text, C_COMMENTS))
        yield from (name_at(v[1], code.start + v.start(1), notation) for v in values if v[1])


def _finish_rule(chunk: Chunk, rule: Rule, _: Notation) -> Rule:
    """The body of an `external` rule is a call of a method, as in `<<method arguments>>`."""
    start, end = rule.alternatives[0].start, rule.alternatives[-1].end
    if "external" not in rule.modifiers or start == end:
        return rule
    call = Prose(chunk.text[start:end], tuple(names_in(rule.alternatives)), start=start, end=end)
    return replace(rule, alternatives=(Alternative((call,), start=start, end=end),))


FORMAT = Format(
    "grammar-kit",
    "Grammar-Kit",
    dialect=Dialect(
        signature=r"\b(?:parserClass|pin|recoverWhile|elementType|mixin|extends)(?:\(.{0,200}\))?\s*="
        r"|^\{\s*(?:tokens|generate\w*)\s*=|\{(?:name|recoverUntil|methods|implements)="
        r"|^tokens\s*=|^(?:private|meta|fake|external)\s[\w\s<>-]*::=",
        is_exact=True,
        fixed={
            "quoted": True,
            "separator": "|",
            "braces": "group",
            "run_together": False,
            "empty_bodies": True,
            "ordered": True,
            "empty_words": frozenset(),
        },
        modifier_pattern=r"(?:private|external|meta|fake|left|inner|upper)\s++",
        has_free_layout=True,
        foreign_comments=frozenset({";"}),
        repetition="any",
        classes="never",
        external_calls=True,
        code_in_braces=r"\{(?>(?:\s|//[^\r\n]*+|/\*.{0,400}?\*/)*)(?:\}|\w+\s*(?:\(.*\)\s*)?=)",
        names_in_code=r"""=\s*["']?(\w+)["']?(?=[\s};])""",
        has_declarations=True,
    ),
    matching=Matching(lexer="tokens"),
    tool=Tool(starts_at_first_rule=True, unparsed_modifier="fake"),
    printing=Printing(usual_comment="//", empty_spelling="", aligns_code=False),
)

HOOKS = Hooks(finish_rule=_finish_rule, pragmas=_pragmas)
