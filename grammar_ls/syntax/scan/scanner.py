"""Reads the token at a position. Only comments and code blocks go past the end of a line."""

import re
from collections.abc import Iterator
from functools import cache

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.characters import is_surely_class
from grammar_ls.syntax.notation import BLOCK_COMMENTS, Lexicon
from grammar_ls.syntax.scan import remarks
from grammar_ls.syntax.scan.heads import heads_in
from grammar_ls.syntax.scan.masking import masked, nested_end
from grammar_ls.syntax.scan.tokens import (
    ANGLE,
    LETTER,
    PADDED_ANGLE,
    PRIMES,
    SINGLE_PRIMES,
    WORD,
    Gap,
    Kind,
    Token,
)
from grammar_ls.text.lines import line_end, line_start

CLOSING_QUOTES = {'"': '"”', "'": "'’", "“": '”“"', "”": '”"', "„": "“”", "‘": "’‘'", "’": "’'"}
# The closers whose absence, anywhere in the rest of the file, changes how an opener is read.
DISTANT_CLOSERS = (*BLOCK_COMMENTS.values(), ">>", "%}")

_VISIBLE = lazy_regex(r"\S")
_ESCAPED_LINE = lazy_regex(r"""(?>(?:"(?>(?:\\.|[^"\\])*)"|'(?>(?:\\.|[^'\\])*)'|[^"'])*)""")
_RAW_LINE = lazy_regex(r"""(?>(?:"[^"]*+"|'[^']*+'|[^"'])*)""")
_QUOTED_QUOTE = lazy_regex(r"""(["'])(?:\1|\r\n?|\n)\1(?=[\s|,;.)\]}]|$)""")
_QUOTES_AS_TERMINALS = lazy_regex(
    rf"""["'] *(?:\|(?!["'|])|(?>(?:[ {{}}*+]*+{ANGLE})+)[ }}*+]*["'])"""
)
_BRACKETED = lazy_regex(r"\[((?>(?:\\.|\[:\w+:\]|[^\]\r\n]){1,400}))\]")
_CLASS = lazy_regex(r"\[(?>(?:\\.|\[:\w+:\]|[^\]\r\n]){0,10000})\]")
_BRACKETED_RAW = lazy_regex(r"\[([^\]\r\n]{1,400}+)\]")
_REGEX = lazy_regex(
    r"/(?![\s|<*])(?=[^/\r\n]{0,400}[\\\[+*^])(?>(?:\\.|\[[^\]\r\n]{0,200}\]|[^/\r\n]){1,400})"
    r"(?<!\s)/[a-z]{0,3}(?=[\s;|,)\]}*+?]|$)"
)
_WORDS_REGEX = lazy_regex(r"/\(?\w{1,40}(?:\|\w{1,40}){1,40}\)?/(?=[\s;,)]|$)")  # `/true|false/`
_TAG_REGEX = lazy_regex(r"/<(?>(?:\\.|[^/\s]){1,400})/(?=[\s;]|$)")
_NO_PREFIX = r"""(?!(?<= \?)[\w"'(<])"""  # The second sign of `?a b ?c` closes nothing.
_SPECIAL_SEQUENCE = lazy_regex(
    r"""\?(?![|?]| \|)(?=[^?\r\n]{0,400}(?:[^\W\d]|\[\d|\.[*+]\$? \?))"""
    r"""(?:(?<= )"[^"\s?]{0,20}\?[^"\s]{0,20}"(?= )|[^?\r\n]){1,400}\?""" + _NO_PREFIX
)
_CODE_PART = lazy_regex(
    r""""(?>(?:\\.|[^"\\\r\n])*)"|'(?>(?:\\.|[^'\\\r\n])*)'|//[^\r\n]*+|/\*|[{}]|[\r\n](?=\w)"""
)
_MAX_CODE = 4000  # Characters of a block that follow a line that looks like a head.
_QUOTED_REGEX = lazy_regex(r"""#(["'])(?>(?:\\.|(?!\1)[^\r\n]){1,400})\1""")
# A label such as `left:`. TatSu's files have many, so its `~`, `$` and `>rule` are here too.
_LABEL = lazy_regex(
    rf"""(?<![^ \t(\[{{|])(?:{remarks.LABEL}(?=[ \t]*[\w"'(\[{{</?])|[~$](?=[\s;]|$)|>(?=\w))"""
)
_AMONG_QUOTED = lazy_regex(
    r"""(?P<STRING>(?:"[^"\\\s]{1,40}"|'[^'\\\s]{1,40}')(?<=\w.)i(?=[\s|;,)\]?]|$))"""
    r"""|(?P<OPAQUE>(?<![\w"'])re?(?P<quote>["'])(?=\S)(?>(?:\\.|(?!(?P=quote)).){1,400})(?P=quote)"""
    # Amid other items, `? some words ?` is prose only if it has several words.
    rf"|(?<=\s)\? ?[^\W\d]+(?: [^\W\d]+){{1,20}} ?\?{_NO_PREFIX}"
    r"|(?<=[\s:])\?/[^\r\n]{1,400}?/\?|\\[pP]\{\w{1,40}\}|`\w+(?: [\w-]+){1,9}`)"
    r"|(?P<CLASS>(?:U\+[0-9A-Fa-f]{4,6}|0x[0-9A-Fa-f]{2,6}|\\x[0-9A-Fa-f]{2}|\\u[0-9A-Fa-f]{4})\b)"
    r"|(?P<CODE>\[[+~?][A-Z][a-z]\w*(?:, ?[+~?]\w+)*\])"  # ECMAScript's flags.
)
_CODE_POINT = lazy_regex(r"#x[0-9A-Fa-f]+\b")
_PLAIN_REGEX = lazy_regex(r"(?<=[\s(\[{])/[^/\s]{1,80}/(?=[\s;,)\]}]|$)")
# yacc's `%%`, and what may hide one.
_DIVIDER = lazy_regex(
    r"""/\*(?s:.*?)\*/|//[^\r\n]*|%\{(?s:.*?)%\}|"[^"\r\n]*"|'.'|(?P<divider>[ \t]*%%)"""
)
_ALTERNATIVE_LEFT_OUT = lazy_regex(r" *\|[^\r\n]*?[\w>] *\*[/)]")  # `a /* | b */`
_LINK = lazy_regex(r"\[https?://[^\]\s]{1,400}\]")  # In W3C specifications.
_BARE_REGEX = lazy_regex(r"\^[(\[]\S{3,400}?(?=;?(?:\s|$))")
_LONE_BACKSLASH = lazy_regex(r"""(["'])\\\1(?= +[\[(<#\w])""")
_RULE_NUMBER = lazy_regex(r"(?<=[ \t]{2})\(\d{1,3}\)(?=[ \t]*(?:[\r\n]|\Z))")
_WEIGHT = lazy_regex(r":\d+(?:\.\d+)?(?=[ \t]*(?:[|;\r\n]|\Z))")
_TIGHT_WEIGHT = lazy_regex(r"""(?<=[\w>"']): ?\d+(?:\.\d+)?(?=[ \t]*(?:[|;\r\n]|\Z))""")
_NO_CAPTURE = lazy_regex(r"""\?:(?=[\w\[\\"'])""")  # Of a regex's group, `(?:a)`.
_SIGN_SEQUENCE = lazy_regex(r"\? [^?\w\s|\"'()]{1,3} \?")  # `? . ?`
_HALF_TYPED_NAME = lazy_regex(rf"<{LETTER}+(?:[- ]{LETTER}+)*")
_WORDS_FOLLOW = lazy_regex(
    r"\S+? +(?:[^\W\d] ){0,2}[^\W\d]\w|\S\w+ +\w\w|\S+ *(?:grammar-ls|accept|reject):"
)


@cache
def _simple_token(lexicon: Lexicon) -> re.Pattern[str]:
    angle = f"{ANGLE}|{PADDED_ANGLE}" if lexicon.padded_names else ANGLE
    if lexicon.angles_group:
        angle = f"<{WORD}>"
    elif lexicon.angle_heads:
        angle += f"|<(?: {WORD}|{WORD} )>"  # A stray space on one side.
    apostrophe = r"(?<=\w\w)'(?:[st]|re|ll)(?= \w)" if lexicon.quoted or lexicon.primes else r"'\w+"
    marks = PRIMES if lexicon.primes and not lexicon.quoted else SINGLE_PRIMES
    primes = f"[{marks}]++" + ("" if lexicon.primes else r"(?=[\s|),;\]}]|$)")
    angle_primes = rf"(?:[{SINGLE_PRIMES}]++(?=[\s|)]|$))?" if lexicon.primes else ""
    word = f"{WORD}(?:{apostrophe}|{primes})?"
    opaque = remarks.STRING_REGEX
    if (dialect := lexicon.dialect).is_exact:
        word = word if lexicon.primes else dialect.word_pattern or WORD
        opaque = dialect.opaque_pattern or "(?!)"
    return re.compile(
        rf"(?P<WORD>{word})|(?P<OPAQUE>{opaque})"
        rf"|(?P<ANGLE>(?:{angle}){angle_primes})"
        r"""|(?P<STRING>"[^"\\\r\n|<”]++"|`[^`´\s]++[`´])"""
        r"|(?P<CLASS>#x0*[0-9A-Fa-f]{1,6}\b|\\[ntrdws]\b|\\[^\w\s|<]|\\\|(?= [^|])"
        r"|%[xX][0-9A-Fa-f]{1,8}(?:[-.][0-9A-Fa-f]{1,8})*\b|%[dD]\d{1,8}(?:[-.]\d{1,8})*\b"
        r"|%[bB][01]{1,32}(?:[-.][01]{1,32})*\b)"
        r"|(?P<PUNCTUATION>[|)\]}*+,.=:])"
    )


@cache
def _string(quote: str, *, escapes: bool) -> re.Pattern[str]:
    # A straight quote is closed by a curly one only if no straight one follows.
    # Of curly quotes, either closes.
    first = (
        quote if quote.isascii() else "".join(c for c in CLOSING_QUOTES[quote] if not c.isascii())
    )
    bodies = [
        rf"(?>(?:\\.|[^{closers}\\\r\n])*)[{closers}]"
        if escapes
        else rf"[^{closers}\r\n]*+[{closers}]"
        for closers in (first, CLOSING_QUOTES[quote])
    ]
    return re.compile(f"{quote}(?:{'|'.join(bodies)})")


class Scanner:
    def __init__(self, text: str, lexicon: Lexicon) -> None:
        self.text = text
        self.lexicon = lexicon
        self.missed_closer = False  # Set when a token's reading rests on the rest of the file.
        self._simple = _simple_token(lexicon).match
        self._opens_code = re.compile(lexicon.dialect.code_in_braces or remarks.ACTION).match
        self._annotation = re.compile(lexicon.dialect.annotation or "(?!)").match
        found = _DIVIDER.finditer(text) if lexicon.has_prologue else ()
        self.rules_start = next((each.start() for each in found if each["divider"]), 0)
        self._absent: dict[str, int] = {}  # From where on each closer is missing.
        self._escapes_until = (-1, True)
        self._starters = ("|", ",", "(", "[", "{", "-", lexicon.operator)  # Prose may follow these.

    def tokens_from(self, position: int) -> Iterator[Token]:
        """Those up to the end of a text that is part of a rule, such as an argument."""
        while visible := _VISIBLE.search(self.text, position):
            start = visible.start()
            gap = Gap.SPACE if start > position else Gap.NONE
            kind, position = self.token_at(start, gap, "")
            if kind not in (Kind.COMMENT, Kind.CODE):
                yield Token(kind, self.text[start:position], start, gap, -1)

    def token_at(self, start: int, gap: Gap, previous: str) -> tuple[Kind, int]:
        """The kind and end of a token. `previous` is the text of the one before, if an operator."""
        text, lexicon = self.text, self.lexicon
        is_exact = lexicon.dialect.is_exact
        if is_exact and (found := self._specified(start)):
            return found
        if gap and (
            end := remarks.note_end(
                text, start, starts_line=gap >= Gap.LINE, angle_heads=lexicon.angle_heads
            )
        ):
            return Kind.COMMENT, end
        if lexicon.dialect.annotation and (annotation := self._annotation(text, start)):
            return Kind.CODE, annotation.end()
        if gap == Gap.SPACE and text[start] in "(:" and previous not in self._starters:
            if number := _RULE_NUMBER.match(text, start):
                return Kind.COMMENT, number.end()
            if lexicon.quoted and (weight := _WEIGHT.match(text, start)):
                return Kind.CODE, weight.end()
        if text[start] in ":?" and not gap and (end := self._mark_end(start, previous)):
            return Kind.CODE, end
        if lexicon.quoted and (found := self._among_quoted(start, previous)):
            return found
        if (
            text[start] in "rRpP"
            and not is_exact
            and (call := remarks.REGEX_CALL.match(text, start))
        ):
            return Kind.OPAQUE, call.end()
        if simple := self._simple(text, start):
            assert simple.lastgroup
            may_be_prose = previous in self._starters and not is_exact
            if may_be_prose and (prose := remarks.PROSE.match(text, start)):
                return Kind.OPAQUE, prose.end()
            is_body = may_be_prose and previous == lexicon.operator and not lexicon.spaced_names
            if is_body and (prose := remarks.END_OF_INPUT.match(text, start)):
                return Kind.OPAQUE, prose.end()
            return Kind[simple.lastgroup], simple.end()
        if lexicon.quoted and gap < Gap.LINE and (regex := _QUOTED_REGEX.match(text, start)):
            return Kind.OPAQUE, regex.end()
        if text[start : start + 3].lower() in lexicon.dialect.string_prefixes:
            return self._quoted(start + 2, previous)
        if found := self._comment(start, gap, previous) or self._code(start, gap):
            return found
        char = text[start]
        if char in CLOSING_QUOTES:
            return self._quoted(start, previous)
        if char == "[" and (link := _LINK.match(text, start)):
            return Kind.OPAQUE, link.end()
        if char == "[" and (end := self._class_end(start)):
            return Kind.CLASS, end
        if end := self._opaque_end(start, gap, previous):
            return Kind.OPAQUE, end
        if lexicon.dialect.external_calls and text.startswith(("<<", ">>"), start):
            return Kind.PUNCTUATION, start + 2
        if lexicon.angle_heads and (name := _HALF_TYPED_NAME.match(text, start)):
            return Kind.UNCLOSED, name.end()
        return Kind.PUNCTUATION, start + 1

    def _specified(self, start: int) -> tuple[Kind, int] | None:
        """A class or a comment that an exact format takes for one, whatever it looks like."""
        text, dialect = self.text, self.lexicon.dialect
        if dialect.classes == "always" and (found := _CLASS.match(text, start)):
            return Kind.CLASS, found.end()
        for opener in dialect.own_comments:
            # `#x41` is a character in some variants of these formats.
            if text.startswith(opener, start) and opener in self.lexicon.comments:
                if opener not in BLOCK_COMMENTS and not _CODE_POINT.match(text, start):
                    return Kind.COMMENT, line_end(text, start)
                if opener in BLOCK_COMMENTS and (
                    end := self._find(BLOCK_COMMENTS[opener], start + 2)
                ):
                    return Kind.COMMENT, end
        return None

    def _mark_end(self, start: int, previous: str) -> int | None:
        """Of a mark that touches the token before it, and changes nothing in the language."""
        found = None
        if previous == "(":
            found = _NO_CAPTURE.match(self.text, start)
        elif self.lexicon.quoted and not previous:
            found = _TIGHT_WEIGHT.match(self.text, start)
        return found.end() if found and self.lexicon.dialect.is_informal else None

    def _among_quoted(self, start: int, previous: str) -> tuple[Kind, int] | None:
        """What would be several terminals, if those could be bare."""
        text, lexicon = self.text, self.lexicon
        if lexicon.labels and (label := _LABEL.match(text, start)):
            return Kind.CODE, label.end()
        if not lexicon.dialect.is_informal:
            return None
        if previous in self._starters and (prose := remarks.DESCRIPTION.match(text, start)):
            return Kind.OPAQUE, prose.end()
        found = _AMONG_QUOTED.match(text, start)
        return (Kind[found.lastgroup], found.end()) if found and found.lastgroup else None

    def _comment(self, start: int, gap: Gap, previous: str) -> tuple[Kind, int] | None:
        text = self.text
        for opener in self.lexicon.comments:
            if not text.startswith(opener, start):
                continue
            rest = text[start + len(opener) : start + 200]
            if opener not in BLOCK_COMMENTS:
                is_apart = (
                    opener == "//"
                    and text.startswith("  ", start - 2)
                    and previous not in self._starters
                )
                if gap >= Gap.LINE or is_apart or self._ends_line(opener, rest, gap, previous):
                    return Kind.COMMENT, line_end(text, start)
            elif gap >= Gap.LINE or self._opens_comment(opener, rest, previous):
                end = self._find(BLOCK_COMMENTS[opener], start + len(opener))
                if end and opener == "(*" and "(*" in text[start + 2 : end - 2]:
                    nested = nested_end(text, start)
                    self.missed_closer |= nested is None
                    end = nested or end
                if end:
                    return Kind.COMMENT, end
                if gap >= Gap.LINE or self.lexicon.quoted or opener in ("/*", "<!--"):
                    return Kind.UNCLOSED, line_end(text, start)
        return None

    def _opens_comment(self, opener: str, rest: str, previous: str) -> bool:
        if opener == "{-":
            return rest[:1].isspace() and re.match(r"[^{}]*-\}|.* -\}|\s*[\r\n]", rest) is not None
        if self.lexicon.quoted or not re.match(r" *(?:[|)<]|$)", rest):
            return True
        # In `+ | /* | -` the opener is a terminal, but `a /* | b */` leaves out an alternative.
        return not previous and _ALTERNATIVE_LEFT_OUT.match(rest) is not None

    def _ends_line(self, marker: str, rest: str, gap: Gap, previous: str) -> bool:
        """Whether a marker after other text starts a comment, or is a terminal."""
        quoted = self.lexicon.quoted
        if marker == "//":
            terminal = previous == ":" or re.match(
                r" *[<|\r\n]|[^\w\s/]|$| \S+ \|| [A-Z]\S?(?![^\r\n])", rest
            )
            return quoted or not terminal
        if marker == ";":
            return quoted or re.match(r" *[^\W\d]+ [^\W\d]+|.{0,3}grammar-ls:", rest) is not None
        if gap == Gap.NONE and previous != ";":
            return False
        if marker in ("--", "%") and quoted:
            return True
        if marker == "#" and quoted:
            return not rest.startswith(("# ", "#\t"))  # `a ## b` has C's operator `##`.
        if marker in ("%", "!"):
            return re.match(r" +[^\W\d]+ [^\W\d]+", rest) is not None
        return _WORDS_FOLLOW.match(marker + rest) is not None

    def _find(self, closer: str, start: int) -> int | None:
        """The end of the next `closer`. Repeating a failed search would be quadratic."""
        absent = self._absent.get(closer, len(self.text))
        found = self.text.find(closer, start, absent + len(closer))
        if found < 0:
            self._absent[closer] = min(start, absent)
            self.missed_closer = True
            return None
        return found + len(closer)

    def _code(self, start: int, gap: Gap) -> tuple[Kind, int] | None:
        text, dialect = self.text, self.lexicon.dialect
        if dialect.code_brackets and text.startswith(dialect.code_brackets[0], start):
            end = self._find(dialect.code_brackets[1], start)
        elif (gap >= Gap.LINE and text.startswith("%{", start)) or (
            self.lexicon.quoted and text.startswith("{% ", start)
        ):
            end = self._find("%}", start)
        elif self._opens_code(text, start):
            end = self._braces_end(start)
        else:
            return None
        return (Kind.CODE, end) if end else (Kind.UNCLOSED, line_end(text, start))

    def _braces_end(self, start: int) -> int | None:
        text, depth, position, limit = self.text, 0, start, len(self.text)
        while part := _CODE_PART.search(text, position, limit):
            position = part.end()
            depth += {"{": 1, "}": -1}.get(part[0], 0)
            if depth == 0:
                return position
            if part[0] == "/*":
                position = self._find("*/", position) or position
            elif part[0] in "\r\n" and part.start() >= self.rules_start:
                # An unclosed block stops at the next rule, and spoils no other. But `default:`
                # looks like one, so in an exact format the block may still end a little later.
                head = heads_in(self.lexicon).match(text, position)
                if head and head["operator"] == self.lexicon.operator:
                    limit = min(limit, position + _MAX_CODE * self.lexicon.dialect.is_exact)
        self.missed_closer = True
        return None

    def _quoted(self, start: int, previous: str) -> tuple[Kind, int]:
        text, quote = self.text, self.text[start]
        whole = _QUOTED_QUOTE.match(text, start)
        if whole and (self.lexicon.quoted or "\n" not in whole[0]):
            return Kind.STRING, whole.end()
        if not self.lexicon.quoted and _QUOTES_AS_TERMINALS.match(text, start):
            return Kind.PUNCTUATION, start + 1
        escaped = _string(quote, escapes=True).match(text, start)
        raw = _string(quote, escapes=False).match(text, start)
        is_backslash = self.lexicon.escapes == "auto" and _LONE_BACKSLASH.match(text, start)
        differ = escaped and raw and escaped.end() != raw.end()
        if differ and (is_backslash or not self._escapes_on_line(start)):
            escaped = None
        if string := (raw if self.lexicon.escapes == "off" else escaped or raw):
            return Kind.STRING, string.end()
        follower = text[start + 1 : start + 2]
        alone = previous in ("|", self.lexicon.operator) and not follower.strip()
        if self.lexicon.quoted or (follower.isalnum() and not alone):
            end = line_end(text, start)
            return Kind.UNCLOSED, start + len(text[start:end].rstrip())
        return Kind.PUNCTUATION, start + 1

    def _escapes_on_line(self, start: int) -> bool:
        """Try backslashes as escapes, and fall back if the line's quotes then do not balance."""
        if self.lexicon.escapes != "auto":
            return self.lexicon.escapes == "on"
        if start >= self._escapes_until[0]:
            end = line_end(self.text, start)
            line = masked(self.text, self.lexicon.comments, line_start(self.text, start), end)
            escapes = _ESCAPED_LINE.fullmatch(line) or not _RAW_LINE.fullmatch(line)
            self._escapes_until = end, bool(escapes)
        return self._escapes_until[1]

    def _class_end(self, start: int) -> int | None:
        found = _BRACKETED.match(self.text, start) or _BRACKETED_RAW.match(self.text, start)
        if found is None or (classes := self.lexicon.dialect.classes) == "never":
            return None
        if re.search(r"\\\] (?:.* )?\[", found[0]):  # W3C has no escapes: `[^"\] "x" [a-z]`.
            found = _BRACKETED_RAW.match(self.text, start) or found
        sure = classes == "always" or is_surely_class(found[1], quoted=self.lexicon.quoted)
        return found.end() if sure else None

    def _opaque_end(self, start: int, gap: Gap, previous: str) -> int | None:
        text, lexicon = self.text, self.lexicon
        if (opener := lexicon.dialect.prose_opener) and text.startswith(opener, start):
            return start + len(text[start : line_end(text, start)].rstrip())
        is_apart = gap or previous or (lexicon.labels and text[start - 1] == ":")
        if text[start] == "/" and is_apart and "separator" not in lexicon.dialect.fixed:
            found = _REGEX.match(text, start)
            if not found and lexicon.quoted:
                is_first = previous == lexicon.operator  # Later, `/<a>/` is slashes and a name.
                found = _WORDS_REGEX.match(text, start) or _PLAIN_REGEX.match(text, start)
                found = found or (_TAG_REGEX.match(text, start) if is_first else None)
        elif text[start] == "<":
            found = remarks.WRAPPED_PROSE.match(text, start)
        elif text[start] == "^" and previous == lexicon.operator:
            found = _BARE_REGEX.match(text, start)
        elif lexicon.quoted and gap and (signs := _SIGN_SEQUENCE.match(text, start)):
            found = signs
        elif previous in self._starters:
            found = _SPECIAL_SEQUENCE.match(text, start)
        else:
            return None
        return found.end() if found else None
