"""Recognising the head of a rule: `<name> ::=`, with any number, label or modifier before it."""

import re
from functools import cache

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.notation import Lexicon
from grammar_ls.syntax.scan.masking import masked
from grammar_ls.syntax.scan.tokens import (
    ANGLE,
    OPEN_ANGLES,
    PADDED_ANGLE,
    SINGLE_PRIMES,
    SPACE,
    WORD,
)

ARROWS = frozenset({"->", "-->", "--->", "→", "⟶", "➔", "➜", "↦", "–>", "—>", "=>", "==>", "⇒"})
OPERATORS = ARROWS | {"::=", ":=", "=", ":", "<-", "<--", "←", "⟵", "≔", "⩴", "∷=", "≡", ":-", "=/"}

_MISTYPED = r"""::"="|[:;](?: ?[:;]){1,2} ?=+|[:;]=+|=::?|::[->]?|- >|==(?![=>])"""
_EXACT = "|".join(re.escape(operator) for operator in sorted(OPERATORS, key=len, reverse=True))
# `a ::="x"` has an operator and a string; `a ::"=" x` has a mistyped operator.
OPERATOR = rf"(?:::?=(?!=)|==>|{_MISTYPED}|(?!==|://|=/\S|:-\S)(?:{_EXACT})|[:=](?=[-/][^/]))"

_KEYWORDS = "private|public|external|meta|fake|left|inner|upper|fragment|internal|rules|token"
_MODIFIER = (
    rf"(?:[(\[]\d[\w.]*[)\]]{SPACE}*+|\d+(?>(?:\.\d+)*)(?:[.):]{SPACE}*+|{SPACE}++)"
    rf"|(?:[-*•]|[A-Z][a-z]+(?=  +\w+ *::=)"
    rf"|(?:\w++|\[\]|\(:(?:\[\])?\)){SPACE}*+\.){SPACE}++)"
)
_BARE = rf"[!?@$%]?{WORD}[{SINGLE_PRIMES}]*+(?:\x22(?= *(?:-+>|→)))?"
BLOCK_COMMENT = r"(?s:(?>/\*.{0,900}?\*/|\(\*.{0,900}?\*\)|\{-.{0,900}?-\}|<!--.{0,900}?-->))"
LINE_COMMENT = r"(?://|#|-- )[^\r\n]*+"
# Hardly anything but a name stands before `::=`, however odd it looks.
_ODD_NAME = (
    r"(?![\s|;#]|//|/\*|\(\*|\*\s|--|%|\{-|<!--)(?=:?[^\s:]{0,80}\w)"
    rf"(?:<[^<>\r\n]{{1,80}}>|<?{WORD}(?: {WORD}){{0,4}}>?|[^\s\"']{{1,60}}?|\"\w+\"|'\w+')"
    rf"(?={SPACE}*+::=)"
)
REMARK = r"\([^()\r\n]{1,80}\)|\[[^\[\]\r\n]{1,80}\]"
NODE_TYPE = r"(?>(?:::[A-Z]\w*+)+)"  # As in TatSu's `sum::Add =`.
_COMMENTS = rf"(?>(?:{BLOCK_COMMENT}{SPACE}*+)*)"
_LINE_BREAK = rf"(?:{LINE_COMMENT})?(?:\r\n?|\n){SPACE}*+"
_NEXT_LINE = rf"{_LINE_BREAK}(?:(?=\S){_COMMENTS}{_LINE_BREAK}){{0,8}}"
_ANY_SPACE = rf"(?>(?:\s++|{BLOCK_COMMENT}|{LINE_COMMENT})*)"


@cache
def head_pattern(
    *, spaced: bool, word: str = "", modifier: str = "", is_free: bool = False
) -> re.Pattern[str]:
    """`word` and `modifier` are a format's own patterns, which are tried first."""
    next_line = _LINE_BREAK + _ANY_SPACE if is_free else _NEXT_LINE
    more_words = rf"(?: {WORD}){{0,7}}" if spaced else ""
    # Where names have several words, the `left` of `left paren` is no modifier.
    usual = _MODIFIER if spaced else rf"(?:{_MODIFIER}|(?:{_KEYWORDS}){SPACE}++)"
    modifier = f"(?:(?:{modifier}){_ANY_SPACE}|{usual})" if modifier else usual
    name = (
        rf"{word and word + '|'}(?:{ANGLE}|{PADDED_ANGLE})[{SINGLE_PRIMES}]*+|\[+ ?\w+ ?\]+"
        rf"|{_BARE}(?P<parameters>\([\w, ]+\)|\[[A-Za-z][\w, *]*\]|<[\w, ]+>)?{more_words}"
        rf"|(?P<odd>{_ODD_NAME})"
    )
    return re.compile(
        rf"(?P<indent>{SPACE}*+)(?P<modifiers>(?:{modifier}{_COMMENTS}){{0,4}})"
        rf"(?P<name>{name})"
        rf"(?:{NODE_TYPE}(?= *=(?:\s|\Z)))?"
        rf"{SPACE}*+{_COMMENTS}(?:(?:(?:{REMARK})(?= *::=)|(?<=[\w\]] )\(\w+\)(?=:)){SPACE}*+)?"
        rf"(?P<next_line>{next_line})?"
        rf"(?P<operator>{OPERATOR}|(?(next_line)\||(?!)))(?=(?P<body>[^\r\n]{{0,200}}))"
    )


def heads_in(lexicon: Lexicon) -> re.Pattern[str]:
    word, modifier = lexicon.dialect.word_pattern, lexicon.dialect.modifier_pattern
    if (is_free := lexicon.dialect.has_free_layout) or word or modifier:
        return head_pattern(
            spaced=lexicon.spaced_names, word=word, modifier=modifier, is_free=is_free
        )
    return head_pattern(spaced=lexicon.spaced_names)


GRAMMAR_MARK = lazy_regex(r"""\||"[^"]+"|(?<!\w)'[^']+'|<\w[^<>]*>|\[\w-\w|^\s*/.+/""")
_SENTENCE = lazy_regex(
    r"(?:(?<!\S)[^\W\d_]+[,;]?\s+){3,}[^\W\d_]+[.:!?](?:\s|$)"
    r"|(?<!\S)(?:the|this|these|are|that|which|we|you|can|should|must|may)\s+[^\W\d_]+\s+\S",
    re.IGNORECASE,
)


def reads_as_prose(line: str) -> bool:
    return "|" not in line and _SENTENCE.search(re.sub(r'"[^"]*"|<[^<>]*>', "0", line)) is not None


def is_mistyped(operator: str, lexicon: Lexicon) -> bool:
    usual = lexicon.operator
    if operator == usual or operator in lexicon.other_operators:
        return False
    return operator not in OPERATORS or usual.startswith(operator)


def starts_rule(head: re.Match[str], lexicon: Lexicon, *, deeper: bool, after: str) -> bool:
    """Whether a line shaped like a head is one, rather than prose or more of the rule above.

    `deeper` says that it is indented further than that rule, and `after` what ends the rule so
    far: "nothing" if there is none, "dangling" if it awaits more, "example" if a title announces
    one, and otherwise "paragraph" or "line".
    """
    name, operator = head["name"], head["operator"]
    if operator == "::=" and not head["odd"]:
        return True
    body = re.split(r"/\*|\(\*|//|#|;", masked(head["body"], lexicon.comments), maxsplit=1)[0]
    bracketed = name[0] in OPEN_ANGLES
    marked = GRAMMAR_MARK.search(body) is not None
    if lexicon.dialect.has_free_layout and head["odd"] and " " in name and not bracketed:
        return False  # In `b c ::=`, `b` ends one rule and `c` is the head of the next.
    if operator.startswith(("::=", '::"')):
        return not (head["odd"] and reads_as_prose(f"{name} {body}"))
    if operator == lexicon.operator and lexicon.dialect.has_free_layout and name[0] != "[":
        return not (operator == ":" and reads_as_prose(body) and not marked and name.istitle())
    if after == "example" and not bracketed and "|" not in body and re.search(r"\b\d", body):
        return False
    if name[0] == "[" or (deeper and after == "dangling"):
        return False
    unusual = lexicon.angle_heads and not bracketed
    if unusual and (deeper or not (marked or operator == lexicon.operator in ARROWS)):
        return False
    if operator == lexicon.operator and not unusual:
        return bracketed or operator != ":" or not reads_as_prose(body)
    if deeper or head["next_line"] or head["parameters"]:
        return False
    if bracketed:
        return True
    if lexicon.dialect.has_declarations or reads_as_prose(body):
        return False
    if operator == ":":  # Most often a title, or a label in prose.
        if after == "nothing" or name.istitle():
            return "|" in body and after != "nothing"
        return marked or (after == "line" and not body.strip())
    if operator in ("=", "=="):
        return marked or (after != "nothing" and re.fullmatch(r"[^\d(]*", body) is not None)
    return True
