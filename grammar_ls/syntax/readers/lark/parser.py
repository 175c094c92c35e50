"""Lark's rules and declarations."""

import re
import warnings

from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import LAST_CHARACTER
from grammar_ls.syntax.declarations import DeclaredNames, Import, Skip
from grammar_ls.syntax.nodes import (
    Alternative,
    AlternativeName,
    Call,
    Item,
    Literal,
    Name,
    Regex,
    Repeat,
    Rule,
    TokenRule,
    names_in,
)
from grammar_ls.syntax.parse.counts import checked
from grammar_ls.syntax.parse.cursor import Broken
from grammar_ls.syntax.readers.lark.library import LIBRARIES
from grammar_ls.syntax.readers.lark.scanner import CONTINUATION
from grammar_ls.syntax.readers.parser import EMPTY_STRING, ChunkParser, name_from, printable
from grammar_ls.syntax.scan.brackets import POSTFIXES
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.tokens import Gap, Kind, Token
from grammar_ls.syntax.templates import call_name
from grammar_ls.without_regex import HOW_TO_GET_REGEX, lacks_regex

_TERMINAL = lazy_regex(r"_?[A-Z][_A-Z0-9]*")
_RULE = lazy_regex(r"_?[a-z][_a-z0-9]*")
_NAMING = "A name in Lark is all in lower case for a rule, or all in upper case for a terminal."
_ESCAPE = lazy_regex(r"\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)", re.DOTALL)
_NAMED = dict(zip('nftr"', '\n\f\t\r"', strict=True))


def _unescaped(text: str, backslash: str, token: Token) -> str:
    """Lark decodes these escapes even in a regex. `backslash` is what a doubled one becomes."""

    def decoded(escape: re.Match[str]) -> str:
        letter, digits = escape[0][1], escape[0][2:]
        if letter in "xuU":
            if not digits or int(digits, 16) > LAST_CHARACTER:
                raise Broken(f"`{escape[0]}` does not go on with the digits of a character.", token)
            return chr(int(digits, 16))
        return backslash if letter == "\\" else _NAMED.get(letter, escape[0])

    return _ESCAPE.sub(decoded, text)


def _regex_error(source: str, flags: str) -> str | None:
    try:
        with warnings.catch_warnings(action="ignore"):
            re.compile(source, re.VERBOSE if "x" in flags else 0)
    except re.error as error:
        if lacks_regex():
            return _error_without_regex(source, flags, error)
        return None if _suits_regex_module(source, flags) else error.msg
    except (OverflowError, RecursionError):
        return "it is too large"
    return None


def _error_without_regex(source: str, flags: str, error: re.error) -> str | None:
    """Only a parse needs to know what a property holds, so here any class can stand for one."""
    plain = re.sub(r"(\\[pP](?:\{[^{}]*\}|\w))|\\.", lambda m: r"\w" if m[1] else m[0], source)
    if plain != source:
        return _regex_error(plain, flags)
    return f"{error.msg}, unless it is meant for Lark's `regex=True`. {HOW_TO_GET_REGEX[:-1]}"


def _suits_regex_module(source: str, flags: str) -> bool:
    """Lark can be told to use that one, which has properties and more."""
    import regex

    try:
        regex.compile(source, regex.VERBOSE if "x" in flags else 0)
    except (regex.error, OverflowError, RecursionError):
        return False
    return True


class LarkParser(ChunkParser):
    def __init__(self, chunk: Chunk) -> None:
        super().__init__(chunk)
        self.tokens = [
            token._replace(gap=Gap.SPACE) if before.text == CONTINUATION else token
            for before, token in zip(self.tokens[:1] + self.tokens, self.tokens, strict=False)
            if token.text != CONTINUATION
        ]
        self.limit = len(self.tokens)
        self._in_terminal = bool(chunk.body and _TERMINAL.fullmatch(self.head.text))

    def _limit_to_line(self) -> None:
        """A statement goes on only over lines that start with a bar."""
        later = range(self.position, len(self.tokens))
        ends = (i for i in later if self.tokens[i].gap >= Gap.LINE and self.tokens[i].text != "|")
        self.limit = next(ends, len(self.tokens))

    def rule(self) -> Rule:
        head = self.head
        if not (self._in_terminal or _RULE.fullmatch(head.text)):
            self.fault_in_head(_NAMING)
        elif head.text[0] == "_" and any("?" in t.text for t in self.tokens[: self.chunk.body]):
            self.fault_in_head("A rule whose name starts with `_` cannot be marked `?`.")
        self.set_aside_attributes()
        self._limit_to_line()
        alternatives = self.body()
        between = "".join(
            t.text for t in self.tokens[: self.chunk.body - 1] if t.start > head.start
        )
        parameters, _, priority = between.partition(".")
        token = None
        if self._in_terminal:
            token = TokenRule(
                priority=int(priority) if re.fullmatch(r"[-+]?[0-9]{1,9}", priority) else 0
            )
        return self.finished(alternatives, token, tuple(re.findall(r"\w+", parameters)))

    def alternative(self) -> Alternative:
        """The regexes of a terminal are joined as text, so one may close what another opens."""
        found = super().alternative()
        items = [item.item if isinstance(item, Repeat) else item for item in found.items]
        for run in [items] if self._in_terminal else [[item] for item in items]:
            regexes = [item for item in run if isinstance(item, Regex)]
            source = "".join(item.source if isinstance(item, Regex) else "x" for item in run)
            if regexes and (error := _regex_error(source, "".join(r.flags for r in regexes))):
                raise Broken(f"This regex is not valid: {error}.", regexes[0])
        return found

    def element(self) -> Item | None:
        first = self.next
        if not self._in_terminal and not self.depth and self.take("->"):
            alias = self.expect_kind(Kind.WORD, "an alias")
            if self.head.text[0] == "_":
                raise Broken("A rule whose name starts with `_` cannot have an alias.", alias)
            self.code.append(AlternativeName(start=first.start, end=self.last.end))
            if self.next.text not in ("", "|"):
                raise self.unexpected("`|` or the end of the line")
            return None
        item: Item = self.group() if first.text in ("(", "[") else self._value()
        if first.text == "[":
            item = Repeat(item, 0, 1, start=item.start, end=item.end)
        sign = self.next
        if self.take(*POSTFIXES):
            low, high = POSTFIXES[sign.text]
        elif self.take("~"):
            low = high = self._count()
            high = self._count() if self.take("..") else high
        else:
            return item
        operator = self.since(sign.start)
        return checked(Repeat(item, low, high, operator, start=item.start, end=self.last.end))

    def _count(self) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", self.next.text):
            raise self.unexpected("a count")
        return int(self.advance().text)

    def _value(self) -> Item:
        first = self.next
        if first.kind is Kind.WORD:
            name = self._name()
            if self._in_terminal and not _TERMINAL.fullmatch(name.text):
                raise Broken(f"A terminal cannot use the rule `{name.text}`.", name)
            return self._call(name) if self.next.text == "{" else name
        if first.kind is Kind.OPAQUE:
            written, _, flags = self.advance().text[1:].rpartition("/")
            source = _unescaped(written, "\\\\", first)
            return Regex(first.text, source=source, flags=flags, start=first.start, end=first.end)
        value = self._string()
        if not self.take(".."):
            folds = first.text[-1] == "i" and value.lower() != value.upper()
            return Literal(value, first.text, folds, start=first.start, end=first.end)
        return self.range_since(first.start, value, self._string())

    def _name(self) -> Name:
        token = self.expect_kind(Kind.WORD, "a name")
        if not (_TERMINAL.fullmatch(token.text) or _RULE.fullmatch(token.text)):
            raise Broken(_NAMING, token)
        return name_from(token)

    def _string(self) -> str:
        token = self.expect_kind(Kind.STRING, "a name, a string, a regex or `(`")
        if value := _unescaped(token.text.removesuffix("i")[1:-1], "\\", token):
            return printable(value)
        raise Broken(EMPTY_STRING, token)

    def _call(self, template: Name) -> Call:
        with self.nested(self.advance()):
            arguments = [self._value()]
            while self.take(","):
                arguments.append(self._value())
        self.expect("}")
        name, start = call_name(template, arguments), template.start
        return Call(
            name, self.since(start), template, tuple(arguments), start=start, end=self.last.end
        )

    def starts_declaration(self) -> bool:
        return self.next.gap >= Gap.LINE and self.next.text[0] == "%"

    def declaration(self) -> None:
        first = self.advance()
        self._limit_to_line()
        if first.text == "%import":
            self._import(first)
        elif first.text == "%ignore" and self.next.text:
            self._in_terminal = True
            alternatives = self.alternatives()
            self.declarations.append(Skip(alternatives, start=first.start, end=self.last.end))
            self.mentions += names_in(alternatives)
        elif first.text == "%declare":
            names = [self._name()]
            while self.next.text:
                names.append(self._name())
            self.declarations.append(
                DeclaredNames(tuple(names), start=first.start, end=self.last.end)
            )
            self.mentions += names
        else:
            self.position -= 1
            if self.chunk.body and first.text[0] != "%":
                raise self.unexpected("a new rule, or `|` to go on with the one above")
            raise self.unexpected("a rule, `%import`, `%ignore` or `%declare`")
        if self.next.text:
            raise self.unexpected("the end of the line")

    def _import(self, keyword: Token) -> None:
        is_relative = self.take(".")
        path = [self.expect_kind(Kind.WORD, "the name of a grammar")]
        while self.take("."):
            path.append(self.expect_kind(Kind.WORD, "a name"))
        if self.take("("):
            listed = [self._name()]
            while self.take(","):
                listed.append(self._name())
            self.expect(")")
            names = [(name.name, name) for name in listed]
        elif len(path) == 1:
            raise self.unexpected("`.` and the name of a rule")
        else:
            wanted = path.pop()
            names = [(wanted.text, self._name() if self.take("->") else name_from(wanted))]
        module = [part.text for part in path]
        # Lark looks for the others in the folders that its caller names, so try those above too.
        folders = [""] if is_relative else ["", "../", "../../"]
        self.declarations.append(
            Import(
                tuple(f"{folder}{'/'.join(module)}.lark" for folder in folders),
                "" if is_relative else LIBRARIES.get(".".join(module), ""),
                tuple(names),
                "__".join(module),
                start=keyword.start,
                end=self.last.end,
            )
        )
        self.mentions += (name for _, name in names)
