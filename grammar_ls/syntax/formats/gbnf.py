"""GBNF, with which llama.cpp constrains what a model writes."""

from collections.abc import Iterator

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.format import Dialect, Format, Language, Matching, Printing, Tool
from grammar_ls.syntax.formats.hooks import Hooks
from grammar_ls.syntax.nodes import Problem
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import Gap, Kind

_NAME = lazy_regex(r"[A-Za-z0-9-]+")
_HEX = "[0-9A-Fa-f]"
_ESCAPED = lazy_regex(rf'(?:[^\\]|\\[trn\\"\[\]-]|\\x{_HEX}{{2}}|\\u{_HEX}{{4}}|\\U{_HEX}{{8}})*')
_COUNT = lazy_regex(r"\{ *\d+ *(?:, *\d* *)?\}")
_SIGNS = frozenset("|()*+?.{")


def _problems(chunk: Chunk, end: int) -> Iterator[Problem]:
    """What the informal reader would let pass, but llama.cpp does not."""
    depth, before, count_end = 0, "::=", 0
    for index, token in enumerate(chunk.tokens):
        message, fix = "", None
        if index >= end:
            message = "Expected a rule: a name, then `::=`."
        elif token.kind in (Kind.HEAD, Kind.WORD) and not _NAME.fullmatch(token.text):
            message = "A name in GBNF has only letters, digits and dashes."
            dashed = token.text.replace("_", "-")
            fix = dashed if _NAME.fullmatch(dashed) else None
        elif token.kind is Kind.OPERATOR and token.text != "::=":
            message, fix = "A rule in GBNF is defined by `::=`.", "::="
        elif token.kind is Kind.STRING and token.text[0] != '"':
            message = "A string in GBNF has double quotes."
        elif token.kind in (Kind.STRING, Kind.CLASS) and not _ESCAPED.fullmatch(token.text):
            message = r"GBNF has only the escapes `\t \r \n \xFF \uFFFF \U… \\ \" \[ \] \-`."
        elif token.text == "{" and (count := _COUNT.match(chunk.text, token.start)):
            count_end = count.end()
        elif token.text == "{":
            message = "Expected a count: `{2}`, `{2,}` or `{2,5}`."
        elif (
            token.kind is Kind.PUNCTUATION and token.text not in _SIGNS and token.start >= count_end
        ):
            message = f"`{token.text}` means nothing in GBNF. If a terminal, quote it."
        elif index and token.gap >= Gap.LINE and not depth and before not in ("|", "::="):
            message = "A rule ends with its line, unless that ends in `|` or a `(` is open."
        if message:
            yield Problem(message, fix, start=token.start, end=token.end)
            return
        depth, before = depth + (token.text == "(") - (token.text == ")"), token.text


FORMAT = Format(
    "gbnf",
    "GBNF",
    suffixes=(".gbnf",),
    fence_tags=("gbnf",),
    language=Language(
        label="GBNF Grammar",
        ids=("gbnf",),
        filetypes=("gbnf",),
        line_comments=("#",),
        literals=('""', "[]"),
    ),
    dialect=Dialect(
        operator="::=",
        is_exact=True,
        fixed={
            "quoted": True,
            "escapes": "on",
            "comments": frozenset({"#"}),
            "terminator": "",
            "separator": "|",
            "leading_bar": "empty",
            "run_together": False,
            "empty_bodies": True,
            "ordered": False,
            "empty_words": frozenset(),
        },
        word_pattern=r"[\w-]++",
        own_comments=frozenset({"#"}),
        repetition="postfix",
        classes="always",
        dot_is_any=True,
        range_sign="(?!)",
        opaque_pattern=r"!?<[^\s<>]+>",  # A token of the model.
    ),
    matching=Matching(lexer="characters"),
    tool=Tool(
        needs_lookahead=False,
        refuses_left_recursion=True,
        start_name="root",
        defines_every_name=True,
        keeps_last_definition=True,
        needs_start_name=True,
    ),
    printing=Printing(word_joint="-", usual_comment="#", empty_spelling='""'),
)

HOOKS = Hooks(problems=_problems)
