"""Reads the text that a notation leaves opaque: a regex, or words such as "any character but x"."""

import re
from functools import lru_cache

from grammar_ls.grammar.tokens import patterns
from grammar_ls.grammar.tokens.automata import matches
from grammar_ls.grammar.tokens.patterns import ANY, Pattern
from grammar_ls.grammar.tokens.regex import read_regex, regex
from grammar_ls.grammar.tokens.stock import stock_token, words_in
from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.characters import unescape
from grammar_ls.syntax.scan.remarks import REGEX_CALL

_REGEXES = (
    REGEX_CALL,
    lazy_regex(r"(?:\? *)?/(?P<source>.+)/(?P<flags>[a-z]*)(?: *\?)?", re.DOTALL),
    lazy_regex(r"""#(["'])(?P<source>.+)\1(?P<flags>)"""),
    lazy_regex(r"""re?(["'])(?P<source>.+)\1(?P<flags>)"""),
    # Slashes in quotes, unless they are those of a comment.
    lazy_regex(r"""(["'`])/(?![*/]|\\[*/])(?P<source>.+)/\1(?P<flags>)"""),
    # A class that only a regex can express, and the regex of a string: `"[^"]*"`.
    lazy_regex(
        r"""(?P<source>\[(?!https?:)\S+\]|\^\S+|\\[a-zA-Z].*|(["'])[^"'\s]*\[\^\\*\2.*\2)(?P<flags>)"""
    ),
    lazy_regex(r"""(["'`])(?P<source>.*(?:\[.+\]|\\[dws]).*)\1(?P<flags>)"""),
    # ISO's special sequence, if it has no space and repeats a class or a dot.
    lazy_regex(r"\? *(?P<source>(?=\S*[\].][*+])\S+?) *\?(?P<flags>)"),
)
_PART = lazy_regex(
    r"""(?P<code>(?:U\+|0x|#x)[0-9A-Fa-f]{2,6}|\d{2,3})|"(?P<a>\\?.[^"]*?)"|'(?P<b>\\?.[^']*?)'"""
    r"""|`(?P<c>[^`]+)`|(?P<word>[A-Za-z]\w*(?:-\d+)?)|(?P<sign>\\[nrt]|\.\.+|--|\S)"""
)
_FILLERS = (
    "any a an the all every of and or nor single valid other one possible set in is are that "
    ", ( ) legal for which either @ encoded inclusive"
)
_EXCEPTS = "except but not excluding than without besides apart minus no non - --"
_FILLER, _EXCEPT = frozenset(_FILLERS.split()), frozenset(_EXCEPTS.split())
_MANY = {"sequence": 0, "string": 0, "text": 0, "zero": 0, "more": 1, "series": 1}
_SETS = {
    "character char anything everything symbol unicode utf-8 utf8 utf codepoint point code "
    "scalar source": r"[\s\S]",
    "ascii usascii": r"[\x00-\x7f]",
    "latin1 latin-1 byte octet": r"[\x00-\xff]",
    "printable visible graphic graphical": r"[ -~\xa0-\U0010ffff]",
    "letter alphabetic alphabetical alpha alphabet": "[A-Za-z]",
    "lowercase lower": "[a-z]",
    "uppercase upper capital": "[A-Z]",
    "digit decimal numeric numeral number": "[0-9]",
    "hex hexadecimal hexdigit hexadecimaldigit": "[0-9A-Fa-f]",
    "octaldigit": "[0-7]",
    "binarydigit": "[01]",
    "nonzerodigit": "[1-9]",
    "alphanumeric alphanumerical alnum": "[A-Za-z0-9]",
    "whitespace blank": r"\s",
    "space": " ",
    "tab": r"\t",
    "newline linebreak eol endofline lineterminator linefeed lf lineend": r"[\r\n]",
    "carriagereturn cr": r"\r",
    "quote doublequote quotationmark": '"',
    "singlequote apostrophe": "'",
    "backslash": r"\\",
    "backtick backquote": "`",
    "underscore": "_",
    "hyphen dash": "-",
    "comma": ",",
    "control": r"[\x00-\x1f\x7f]",
}
_SET_OF = {word: source for words, source in _SETS.items() for word in words.split()}
_ABOUT_CHARACTERS = frozenset(
    word + plural
    for word in ("char", "character", "letter", "digit", "alphabetical", "graphical", "printable")
    for plural in ("", "s")
)
_LEFT_OUT = frozenset({"quote", "apostrophe", "backslash", "newline", "whitespace", "space"})
_NOTATION = lazy_regex(r"""\{[^{}"']{0,80}\w-\w[^{}"']{0,80}\}""")  # `{a-z}` names no braces.
_LONGEST_PHRASE = 3  # Words.
_SEPARATORS = frozenset({"and", "or", "nor", ","})


@lru_cache(maxsize=2048)
def read_opaque(text: str) -> Pattern | None:
    """None unless every word is understood."""
    for form in _REGEXES:
        if found := form.fullmatch(text):
            return read_regex(found["source"], found["flags"])
    words = re.sub(r"^(?:\?|<|\[|!!|`)|[?>\].`]$", "", text).strip()
    words = re.sub(r"(?<=[\w'\"])\.$", "", words)
    if _NOTATION.search(words):
        return None
    parts = [_Phrase(part).read() for part in re.split(r",? (?:optionally )?followed by ", words)]
    if None not in parts:
        return patterns.sequence(filter(None, parts))
    stock = stock_token(re.sub(r"^(?:an?|any) ", "", words)) if len(words) < 40 else None
    return stock.pattern if stock and stock.source else None


def is_about_characters(name: str) -> bool:
    return not _ABOUT_CHARACTERS.isdisjoint(words_in(name))


def read_name(text: str) -> Pattern | None:
    """An undefined name that describes itself, such as `any_char_except_quote`, within a line."""
    if " " in text:
        return read_opaque(text)
    words = words_in(text)
    is_negation = len(words) > 1 and words[0] in ("non", "not") and words[-1] in _LEFT_OUT
    found = read_opaque(" ".join(words)) if is_negation or is_about_characters(text) else None
    return found and patterns.both(found, regex("[^\\n]" if found.ranges else "[^\\n]*"))


class _Phrase:
    """Sets of characters, then any that are left out: "a sequence of letters except q"."""

    def __init__(self, text: str) -> None:
        self.text, self.parts = text, list(_PART.finditer(text))  # Those not yet read.
        self.kept: list[Pattern] = []
        self.removed: list[Pattern] = []
        self.sets = self.kept  # The one that is being listed.
        self.least: int | None = None  # How many characters, if the phrase is about several.
        self.follows_set = False  # The next word may narrow it, as in "uppercase letter".
        self.in_range = False  # After "a to".
        self.in_between = False  # After "between", where "and" makes a range.

    def read(self) -> Pattern | None:
        while self.parts:
            first = self.parts[0]
            word = (first["word"] or first["sign"] or "").lower()
            found, length = _set_at(self.parts)
            del self.parts[:length]
            starts_range = len(word) == 1 and self._range_sign_follows()
            if self.in_range or starts_range:  # In "a to z", "a" is no article.
                found = found or patterns.text(word)
            can_narrow = bool(first["code"]) or (word.isalpha() and not starts_range)
            if not (self._take_set(found, can_narrow) if found else self._take_word(word)):
                return None
            is_filler = word in _FILLER and word not in _SEPARATORS
            self.follows_set = bool(found and word) or (self.follows_set and is_filler)
        return self._pattern()

    def _range_sign_follows(self) -> bool:
        following = self.parts[0][0] if self.parts else ""
        return following in ("-", "..", "to") or (self.in_between and following == "and")

    def _take_set(self, found: Pattern, can_narrow: bool) -> bool:
        """False if it ends a range that runs backwards."""
        sets = self.sets
        if self.in_range and found.ranges and sets and sets[-1].ranges:
            low, high = sets[-1].ranges[0][0], found.ranges[0][0]
            if high < low:
                return False
            sets[-1], self.in_range = patterns.chars(((low, high),)), False
        elif self.follows_set and can_narrow and found.ranges:
            sets[-1] = patterns.both(sets[-1], found)
        else:
            sets.append(found)
        return True

    def _take_word(self, word: str) -> bool:
        """False if the word is not understood."""
        follows_character = bool(self.sets) and _is_single(self.sets[-1])
        if follows_character and word in ("to", "through", "..", "...", "-"):
            self.in_range = True
        elif follows_character and word == "and" and self.in_between:
            self.in_range, self.in_between = True, False
        elif word in ("from", "between", "range"):
            self._announce_range(word)
        elif word in _EXCEPT:
            self.sets = self.removed
        elif word in _MANY:
            self.least = _MANY[word] if self.least is None else self.least
        else:
            return word in _FILLER or word == "including"
        return True

    def _announce_range(self, word: str) -> None:
        """In "a letter from a to f" the range replaces "letter". "From ASCII" starts no range."""
        self.in_between = self.in_between or word == "between"
        is_character_next = self.parts and len(self.parts[0]["word"] or "") < 2
        if self.follows_set and (word != "from" or is_character_next):
            self.sets.pop()

    def _pattern(self) -> Pattern | None:
        least, removed = self.least, patterns.choice(self.removed)
        if not self.kept and not self.removed:  # "Any text".
            return None if least is None else patterns.repeat(ANY, least)
        kept = patterns.choice(self.kept) if self.kept else ANY
        if least is None:
            return patterns.minus(kept, removed) if kept is not patterns.NOTHING else None
        if not least and "zero" not in self.text and not matches(kept, "%"):
            least = 1  # "A sequence of letters" is a word, while any text may be empty.
        holding = patterns.sequence((patterns.ANY_TEXT, removed, patterns.ANY_TEXT))
        return patterns.minus(patterns.repeat(kept, least), holding)


def _is_single(pattern: Pattern) -> bool:
    return len(pattern.ranges) == 1 and pattern.ranges[0][0] == pattern.ranges[0][1]


def _set_at(parts: list[re.Match[str]]) -> tuple[Pattern | None, int]:
    """What the next parts name, and how many of them that takes."""
    first = parts[0]
    if first[0].isdigit() and first["code"]:
        return patterns.text(chr(int(first[0]))), 1
    if first["code"]:
        return regex(rf"\u{{{first['code'][2:]}}}"), 1
    if quoted := first["a"] or first["b"] or first["c"]:
        return patterns.text(unescape(quoted)), 1
    if first["sign"]:
        is_character = first[0] not in _FILLER | _EXCEPT and first[0][:2] != ".."
        return patterns.text(unescape(first[0])) if is_character else None, 1
    for length in range(min(_LONGEST_PHRASE, len(parts)), 0, -1):
        phrase = "".join(part[0].lower() for part in parts[:length] if part[0] != "-")
        if source := _SET_OF.get(phrase) or _SET_OF.get(phrase.removesuffix("s")):
            return regex(source), length - (parts[length - 1][0] == "-")
    return None, 1
