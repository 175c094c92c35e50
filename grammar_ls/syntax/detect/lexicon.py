"""The first half of detection: each line votes, alone, on how the file is cut into tokens."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.detect.votes import LineVote
from grammar_ls.syntax.format import BNF, Dialect
from grammar_ls.syntax.formats import FORMATS
from grammar_ls.syntax.notation import USUAL_COMMENTS, Lexicon
from grammar_ls.syntax.scan.heads import (
    GRAMMAR_MARK,
    OPERATOR,
    OPERATORS,
    head_pattern,
    reads_as_prose,
)
from grammar_ls.syntax.scan.masking import MASK
from grammar_ls.syntax.scan.remarks import ACTION, LABEL
from grammar_ls.syntax.scan.tokens import ANGLE, OPEN_ANGLES, PADDED_ANGLE, PRIMES, SINGLE_PRIMES
from grammar_ls.text.lines import LINE_BREAK

_DIALECTS = {family: format.dialect for family, format in FORMATS.items()}

# Prose and code are full of `:` and `=`; hardly anything but a grammar has `::=`.
_WEIGHTS = {"::=": 40, "=": 6, "=/": 0, ":": 4}
_OTHER_WEIGHT = 15
_SHORT_LINE = 300
_SAMPLED = 2000  # Characters.

_LEADING_OPERATOR = lazy_regex(rf"({OPERATOR})(?:\s|$)")
_NAME = lazy_regex(ANGLE)
_PLAIN_NAME = lazy_regex(r"<(?<![<\w]<)[a-z][\w-]{0,40}+(?>(?: [\w-]{1,40}+){0,8})>(?=\s|\Z)")
_KEYWORD = lazy_regex(r'"(?<=\s")[A-Za-z]\w{0,18}+"(?=\s|\Z)')
_OPERAND = lazy_regex(
    r"(?<=[\s(:])/(?![\s|<*/])(?=[^/]{0,80}(?:\[.*\]|\.[*+]))[^/]{1,200}(?<!\s)/(?=[\s;)]|$)|"
    rf"""{ANGLE}|{PADDED_ANGLE}|\w[{SINGLE_PRIMES}]+(?=[\s|)]|$)|"""
    r"""\[\^?(?:[^\s\]"']|\\[\s\]"']){2,120}\]"""
    r"""|(?P<string>"(?:\\.|[^"\\]){0,200}"|'(?:\\.|[^'\\]){0,200}'|“[^”]{0,200}”|`[^`´\s]{1,20}[`´]|‘[^’]{0,200}’)"""
)
_TRAILING_COMMENT = lazy_regex(
    rf"(?:\s//|\s#\s|/\*|\(\*\s|\{{-\s|<<|\{{% |\s\s<- |;\s+\w+ \w|{ACTION}).*"
)
_MASKED = lazy_regex(rf"{MASK}[{MASK} \t]*")
_SHORT_STRING = lazy_regex(r""""[^"\s]{1,20}"|'[^'\s]{1,20}'""")
_NEXT_HEAD = lazy_regex(rf"(?:;\s*|(?<=\S)\.\s+)(?:·|[\w-]{{1,80}})\s*{OPERATOR}")
_PUNCTUATION = lazy_regex(r"[^\w\s]+")
_BARE_PUNCTUATION = lazy_regex(
    r"[=<>^~@$:]+|%(?![xdb]\d|x[A-F]|[si]§|empty|prec)|(?<=[\w·])(?<![\s,]\d) [*+] (?=[\w·(])"
    r"|(?:^|(?<=\|))\s*[^\w\s|·§]+\s*(?=\|)|(?<=\|)\s*[^\w\s|·§(\[{;]+\s*$"
)
_LABEL = lazy_regex(rf"(?<![^\s(\[{{|]){LABEL}(?=\s*[^\W\d]|\s*[§·(\[{{])")
# Where terminals are quoted, the signs of `x:a`, `^"b"` or `-> c` are notation, and no terminals.
_META_SIGNS = lazy_regex(rf"{_LABEL.pattern}|[\^%@<]+(?=[§(])|(?<=§)>|(?<=\s)[=-]>(?= *\w)|~")
_HIDDEN = lazy_regex(r"""(?<![^\s(|])<#?(["'])(?!\s)(?:(?!\1).){1,40}\1>""")
_MARKS: dict[LineVote, str] = {
    **{("signature", family): d.signature for family, d in _DIALECTS.items() if d.signature},
    **{("proof", family): d.proof for family, d in _DIALECTS.items() if d.proof},
    "%%": r"^%%$",
    "declaration": r"^%(?:token|code|type|union|define|left|right|start)\b|^%\{",
    ("comment", ";"): r"^;+\s*[^\s;/(#].*\w",
    ("comment", "--"): r"^--+\s*[^\s>|<-]",
    "words after --": r"\s-- [^\W\d]+[:,]? [^\W\d]+[^|]*$"
    r"""|[\w>)"']\s\s+-- [^\W\d]{3}[^|]*$""",
    ("comment", "!"): r"^!+ +\w+ \w",
    ("comment", "%"): r"^%+\s+\w",
}
_ANY_MARK = lazy_regex("|".join(_MARKS.values()))
_BODY_MARKS: dict[LineVote, str] = {
    "bar": r"\|",
    "slash": r"(?:^|\s)/(?:\s|$)",
    "abnf": r"%[xdb][\dA-Fa-f]|(?:^|[\s(\[])\d*\*\d*[A-Za-z(\[§]",
    "abnf value": r"%x[\dA-Fa-f]{2}",
    "postfix": r"[\w)\]§·][*+?](?:[\s)]|$)",
    "comma": r"[\w§)\]}] ?, ",
    "sql": r"[}\]] ?\.\.\.(?! *[\[{])|\.\.\. ?\]|!! *[\w(]",
}
_BODY_PATTERNS = {name: re.compile(pattern) for name, pattern in _BODY_MARKS.items()}


def line_votes(text: str) -> Counter[LineVote]:
    """`text` has its comments masked."""
    text = "\n".join(map(_ends_of, LINE_BREAK.split(_MASKED.sub(" ", text))))
    # `<x> ::= "if" <y>` votes as `<a> ::= "a" <a>` does, so each such shape is judged only once.
    shapes = Counter(_KEYWORD.sub('"a"', _PLAIN_NAME.sub("<a>", text)).split("\n"))
    votes: Counter[LineVote] = Counter()
    for line, count in shapes.items():
        for vote in _known_votes(line) if len(line) < _SHORT_LINE else _votes_of(line):
            votes[vote] += count
    return votes


def _ends_of(line: str) -> str:
    """A very long list of alternatives votes without its middle, which is more of the same."""
    if len(line) < 3 * _SAMPLED:
        return line
    first, last = line.find(" | ", _SAMPLED), line.rfind(" | ", 0, -_SAMPLED)
    return line[:first] + line[last:] if 0 < first < last else line


@lru_cache(maxsize=1024)  # An edit takes back the votes that the one before it cast.
def _known_votes(line: str) -> tuple[LineVote, ...]:
    return tuple(_votes_of(line))


def _votes_of(line: str) -> Iterator[LineVote]:
    line, stripped = line.rstrip(), line.strip()
    if not line:
        return
    if _ANY_MARK.search(stripped):
        code = _SHORT_STRING.sub('""', stripped)  # Text in quotes is no evidence of a format.
        marks = [name for name, mark in _MARKS.items() if re.search(mark, code)]
        if comment := next((mark for mark in marks if mark[0] == "comment"), None):
            yield comment  # A comment line such as `; a ::= b` casts no other vote.
            return
        yield from marks
    if head := head_pattern(spaced=False).match(line):
        yield from _head_votes(head)
        if head["operator"] == "=" and re.fullmatch(r"[a-z]+ ", head["modifiers"]):
            yield "spaced", "="  # In `left paren =`, `left` is no modifier but half of a name.
        body = line[head.end() :]
    elif (head := _spaced_head(line)) and head["operator"] != ":":
        body = line[head.end() :]
        if not reads_as_prose(line) and re.search(r"""[|"',]|^\s*$""", body):
            yield from (("spaced", head["operator"]), ("operator", head["operator"]))
    elif leading := _LEADING_OPERATOR.match(stripped):
        yield from (("operator", leading[1]), ("leading", leading[1]))
        body = stripped[leading.end() :]
        if re.search(r"\w", body):
            yield "sure", leading[1]
    elif stripped.startswith(("|", "/ ")) or (
        line[0].isspace() and (stripped.startswith(("<", '"', "'")) or stripped.endswith(" |"))
    ):
        body = stripped
    else:
        if _NAME.fullmatch(line):
            yield "lone angle"
        elif re.fullmatch(r"[a-z]+(?: [a-z]+){1,3}", line):
            yield "lone phrase"
        elif re.fullmatch(rf"\w+[{SINGLE_PRIMES}]+", stripped):
            yield "prime"
        return
    yield from _body_votes(body)


def _spaced_head(line: str) -> re.Match[str] | None:
    # The pattern is slow to compile, and most files have no line that could match it.
    return head_pattern(spaced=True).match(line) if re.match(r"\s*[\w(\[]", line) else None


def _head_votes(head: re.Match[str]) -> Iterator[LineVote]:
    name, operator = head["name"], head["operator"]
    bracketed = name[0] in OPEN_ANGLES
    yield "operator", operator
    yield "angle" if bracketed else "bare", operator
    if bracketed or GRAMMAR_MARK.search(head["body"]) or head["body"].strip()[-1:] in ";":
        yield "sure", operator
    if bracketed and " " in (name[1], name[-2]):
        yield "padded"
    if name[-1] in PRIMES:
        yield "prime"
    if operator == "::=" and re.match(r"(?:internal +)?[A-Za-z_]\w*\s*\.", head["modifiers"]):
        yield "label"


def _body_votes(body: str) -> Iterator[LineVote]:
    strings: list[str] = []

    def hide(operand: re.Match[str]) -> str:
        if operand["string"] is None or _NAME.fullmatch(operand["string"][1:-1].strip()):
            return "·"
        strings.append(operand["string"][1:-1])
        return "§"

    if "<" in body and _HIDDEN.search(body):
        yield "hidden string"
    skeleton = _OPERAND.sub(hide, body)
    if "(:" in skeleton and ":)" in skeleton:  # ISO's other spelling of braces.
        skeleton = skeleton.replace("(:", "{").replace(":)", "}")
    if ";" in skeleton:
        if re.search(r";\s+[^\W\d]+ \w+[^|=:>→·]*$", skeleton):
            yield "words after ;"
        elif skeleton.rstrip().endswith(";") and not re.search(r";\s+\w+ \w+ [^|=:]*;", skeleton):
            yield "; ends line"
    skeleton = re.sub(r"(?<=§) :\d+\b", "", skeleton)  # The weight in `"a" :3`.
    skeleton = _TRAILING_COMMENT.sub("", _NEXT_HEAD.sub(" | ", skeleton))
    if strings:
        yield "string"
        for _ in filter(_PUNCTUATION.fullmatch, strings):
            yield "quoted punctuation"
    if _BARE_PUNCTUATION.search(skeleton):
        for _ in _BARE_PUNCTUATION.finditer(skeleton):
            yield "bare punctuation"
        for _ in _BARE_PUNCTUATION.finditer(_META_SIGNS.sub(" ", skeleton)):
            yield "bare terminal"
        for _ in _LABEL.finditer(skeleton):
            yield "item label"
    yield from (name for name, mark in _BODY_PATTERNS.items() if mark.search(skeleton))


def comment_openers(votes: Counter[LineVote], given: Mapping[str, Any]) -> frozenset[str]:
    """The usual ones, and those that the file shows it has. A named format has its own."""
    operator = _operator(votes, given)
    chosen: Dialect = given.get("format", BNF).dialect
    leading = {marker for marker in (";", "--", "%", "!") if votes["comment", marker]}
    comments = set(USUAL_COMMENTS | leading)
    # A `--` before words opens a comment, unless it may be a dash in one: `; a -- see b`.
    if votes["words after --"] and not leading:
        comments.add("--")
    is_quoted = chosen.fixed.get("quoted") or _is_quoted(votes, operator)
    if is_quoted and votes["words after ;"] > votes["; ends line"] and leading <= {";"}:
        comments.add(";")
    elif votes["; ends line"] > votes["comment", ";"] + votes["operator", operator] // 2:
        comments.discard(";")
    stated: frozenset[str] | None = {**chosen.fixed, **given}.get("comments")
    return chosen.own_comments | comments - chosen.foreign_comments if stated is None else stated


def _operator(votes: Counter[LineVote], given: Mapping[str, Any]) -> str:
    chosen: Dialect = given.get("format", BNF).dialect
    own = votes["operator", chosen.operator] and chosen.operator
    return given.get("operator") or own or _usual_operator(votes)


def _hides_in_angles(votes: Counter[LineVote], operator: str) -> bool:
    """Instaparse hides what is in `< >`, be it a string, a name or a head."""
    return votes["hidden string"] > 0 and 3 * votes["bare", operator] > votes["angle", operator]


def _is_quoted(votes: Counter[LineVote], operator: str) -> bool:
    has_meta_signs = votes["quoted punctuation"] > 1 or (
        votes["quoted punctuation"] and votes["item label"] > 2
    )
    bare = votes["bare terminal" if has_meta_signs else "bare punctuation"]
    quoted = votes["string"] > 0 and votes["quoted punctuation"] >= bare
    return quoted or _hides_in_angles(votes, operator)


def decide_lexicon(
    votes: Counter[LineVote], comments: frozenset[str], given: Mapping[str, Any]
) -> Lexicon:
    """The guesses that rest on the operator and the family follow those in `given`."""
    chosen, operator = given.get("format"), _operator(votes, given)
    quoted, hides = _is_quoted(votes, operator), _hides_in_angles(votes, operator)
    angle_heads = (votes["angle", operator] or votes["lone angle"]) > votes["bare", operator]
    angle_heads = angle_heads and not hides
    format = chosen or FORMATS[_family(votes, operator, quoted, angle_heads)]
    # A Markdown fence with the tag `abnf` may hold only a sketch, so a tag names no exact format.
    is_named = chosen and format.suffixes and not (angle_heads or given.get("restates"))
    if format.lookalike and not (is_named or votes["proof", format.family]):
        format = format.lookalike
    dialect = format.dialect
    quoted = dialect.fixed.get("quoted", quoted)

    spaced, rules = votes["spaced", operator], votes["operator", operator]
    iso = quoted and (votes["comma"] > 0 or (operator == "=" and votes["; ends line"] > 0))
    spaced += min(votes["lone phrase"], votes["leading", operator]) * iso
    return Lexicon(
        format=format,
        operator=operator,
        other_operators=frozenset(
            op for op in (":", "::", ":==", "::==") if op != operator and votes["sure", op] >= 3
        ),
        angle_heads=angle_heads,
        padded_names=votes["padded"] > 0,
        spaced_names=dialect.is_informal and (spaced >= max(2, rules / 7) or (iso and spaced > 0)),
        quoted=quoted,
        angles_group=hides and dialect.is_informal,
        labels=quoted and votes["item label"] > 2 and not dialect.has_declarations,
        has_prologue=bool(
            dialect.epilogue and dialect.has_declarations and votes["%%"] and votes["declaration"]
        ),
        primes=votes["prime"] > 0,
        comments=dialect.own_comments | comments - dialect.foreign_comments,
    )


def _usual_operator(votes: Counter[LineVote]) -> str:
    if votes["signature", "grammar-kit"] and votes["operator", "::="]:
        return "::="
    if votes["signature", "yacc"] and not votes["operator", "::="] and votes["operator", ":"]:
        return ":"
    seen = [vote[1] for vote in votes if vote[0] == "operator"]
    # An odd operator is a typo, unless it is used throughout.
    candidates = [op for op in seen if op in OPERATORS or votes["operator", op] >= 3]

    def score(operator: str) -> tuple[int, str]:
        count = votes["operator", operator] + 2 * votes["sure", operator]
        return count * _WEIGHTS.get(operator, _OTHER_WEIGHT), operator

    return max(candidates, key=score, default="->" if "- >" in seen else "::=")


def _family(votes: Counter[LineVote], operator: str, quoted: bool, angle_heads: bool) -> str:
    if operator == "::=" and votes["signature", "grammar-kit"]:
        return "grammar-kit"
    if operator == "::=" and (
        votes["signature", "lbnf"] or votes["label"] > votes["operator", "::="] / 2
    ):
        return "lbnf"
    if operator == ":" and votes["signature", "gocc"] and not votes["%%"]:
        return "gocc"
    if operator == ":" and votes["signature", "yacc"]:
        return "yacc"
    if operator == "=" and votes["abnf value"] and votes["abnf"] > 1:  # `%x41`, even beside a `|`.
        return "abnf"
    if votes["slash"] >= votes["bar"]:
        is_iso = operator == "=" and votes["comma"] > votes["operator", "="] / 2
        slashed = quoted and votes["slash"] > 0 and not is_iso
        if operator in ("<-", "←", "⟵"):
            return "peg"
        if operator == "=" and (votes["abnf"] or votes["operator", "=/"]):
            return "abnf"
        if slashed and votes["slash"] > votes["bar"]:
            return "abnf" if operator == "=" and not votes["postfix"] else "peg"
    return "sql" if angle_heads and votes["sql"] and not quoted else "bnf"
