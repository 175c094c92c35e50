"""ANTLR's rules and declarations."""

import re
from dataclasses import replace

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.declarations import DeclaredNames, IgnoreCase, Import
from grammar_ls.syntax.nodes import (
    Alternative,
    AlternativeName,
    AssociativityMark,
    Chars,
    Command,
    Group,
    Item,
    Label,
    Literal,
    Name,
    Node,
    Predicate,
    Repeat,
    Rule,
    TokenRule,
    Wildcard,
    names_in,
)
from grammar_ls.syntax.parse.code import code_node
from grammar_ls.syntax.parse.cursor import Broken
from grammar_ls.syntax.readers.antlr.characters import set_ranges, string_value
from grammar_ls.syntax.readers.antlr.scanner import DEFAULT_MODE
from grammar_ls.syntax.readers.parser import ChunkParser, name_from, printable
from grammar_ls.syntax.scan.brackets import POSTFIXES
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.masking import C_COMMENTS, masked
from grammar_ls.syntax.scan.tokens import Kind, Token

_DECLARATIONS = ("grammar", "lexer", "parser", "import", "mode", "options", "tokens", "channels")
_HANDLERS = ("catch", "finally")
_RESERVED = {*_DECLARATIONS[:5], *_HANDLERS, "fragment", "returns", "locals", "throws"}
# Whether each takes an argument.
_COMMANDS = dict.fromkeys(("skip", "more", "popMode"), False) | dict.fromkeys(
    ("type", "channel", "mode", "pushMode"), True
)
_OPTION = lazy_regex(r"(\w+)(?:\s*=\s*'?([\w.]+))?")


def _entries(braces: Token) -> list[re.Match[str]]:
    """Of `options { … }` or `tokens { … }`: a name, and any value."""
    return list(_OPTION.finditer(masked(braces.text, C_COMMENTS)))


def _paths(grammar: str) -> tuple[str, ...]:
    return f"{grammar}.g4", f"imports/{grammar}.g4"  # The second is where Maven keeps them.


class AntlrParser(ChunkParser):
    TERMINATOR = ";"

    def __init__(self, chunk: Chunk) -> None:
        super().__init__(chunk)
        self._in_lexer = bool(chunk.body) and self.head.text[0].isupper()
        self._commands: dict[int, list[Command]] = {}  # By the end of their alternative.

    def rule(self) -> Rule:
        head = self.head
        if head.text in _RESERVED or not head.text[0].isalpha():
            self.fault_in_head(f"ANTLR takes no rule named `{head.text}`.")
        self.set_aside_attributes()
        self.limit_to_terminator()
        alternatives = self.body()
        self.terminator()
        rule = self.finished(alternatives, self._token(alternatives) if self._in_lexer else None)
        after = (token for token in self.tokens[self.position :] if token.text in _HANDLERS)
        return replace(rule, handlers=tuple(Node(start=t.start, end=t.end) for t in after))

    def _token(self, alternatives: tuple[Alternative, ...]) -> TokenRule:
        before = self.tokens[: self.chunk.body]
        options = {
            e[1]: e[2] for token in before if token.kind is Kind.CODE for e in _entries(token)
        }
        commands = tuple(tuple(self._commands.get(each.end, ())) for each in alternatives)
        return TokenRule(
            is_fragment=any(token.text == "fragment" for token in before),
            mode=self.chunk.section,
            ignores_case={"true": True, "false": False}.get(options.get("caseInsensitive", "")),
            commands=commands if self._commands else (),
        )

    def element(self) -> Item | None:
        first = self.next
        if first.kind is Kind.CODE and first.text[0] == "{":
            self.advance()
            if self.take("?"):
                self.code.append(Predicate(start=first.start, end=self.last.end))
            else:
                self.code.append(code_node(first))
        elif first.text == "<":
            self._element_options()
        elif not self.depth and not self._in_lexer and self.take("#"):
            self.expect_kind(Kind.WORD, "a label")
            self.code.append(AlternativeName(start=first.start, end=self.last.end))
            self._expect_end()
        elif not self.depth and self._in_lexer and self.take("->"):
            commands = [self._command()]
            while self.take(","):
                commands.append(self._command())
            self._commands[self.last.end] = commands
            self.set_aside(first.start)
            self._expect_end()
        elif first.kind is Kind.WORD and self.peek(1).text in ("=", "+="):
            self.position += 2
            is_list = self.last.text == "+="
            self.code.append(Label(first.text, is_list, start=first.start, end=self.last.end))
            return self._repeated(self._atom())
        else:
            return self._repeated(self._atom())
        return None

    def _expect_end(self) -> None:
        if self.next.text not in ("", "|"):
            raise self.unexpected("`|` or `;`")

    def _command(self) -> Command:
        name = self.expect_kind(Kind.WORD, "a command such as `skip`")
        if name.text not in _COMMANDS:
            known = ", ".join(f"`{command}`" for command in _COMMANDS)
            raise Broken(f"`{name.text}` is no lexer command. There are {known}.", name)
        if not _COMMANDS[name.text]:
            return Command(name.text)
        self.expect("(")
        argument = self.expect_kind(Kind.WORD, "a name or a number")
        self.expect(")")
        if name.text == "type" and not argument.text.isdigit():
            self.mentions.append(name_from(argument))
        is_default = argument.text in (DEFAULT_MODE, "DEFAULT_TOKEN_CHANNEL", "0")
        return Command(name.text, "" if is_default else argument.text)

    def _element_options(self) -> None:
        opener, first = self.next, self.position
        if not self.take("<"):
            return
        while not self.take(">"):
            if self.advance().text in ("", "|"):
                raise Broken("This `<` is never closed.", opener)
        match [token.text for token in self.tokens[first : self.position]]:
            case ["<", "assoc", "=", side, ">"]:
                mark = AssociativityMark(side == "right", start=opener.start, end=self.last.end)
                self.code.append(mark)
            case _:
                self.set_aside(opener.start)

    def _repeated(self, item: Item) -> Item:
        sign = self.next
        if not self.take(*POSTFIXES):
            return item
        if self.take("?"):
            self.set_aside(self.last.start)  # A rewrite would make the loop greedy.
        operator = sign.text + "?" * (self.last is not sign)
        return Repeat(item, *POSTFIXES[sign.text], operator, start=item.start, end=self.last.end)

    def _atom(self) -> Item:
        first = self.next
        if first.text == "(":
            return self.group()
        item: Item
        if self.take("."):
            item = Wildcard(".", start=first.start, end=first.end)
        elif self.take("~"):
            item = self._complement(first)
        else:
            item = self._symbol()
        if isinstance(item, Name) and self.next.kind is Kind.CODE and self.next.text[0] == "[":
            self.set_aside(self.advance().start)
        self._element_options()
        return item

    def _symbol(self) -> Item:
        first = self.next
        if first.kind is Kind.WORD and first.text[0].isalpha() and first.text not in _RESERVED:
            if self._in_lexer and not first.text[0].isupper():
                raise Broken(f"A lexer rule cannot use the parser rule `{first.text}`.", first)
            return name_from(self.advance())
        if first.kind is Kind.CLASS:
            return Chars(set_ranges(self.advance()), first.text, start=first.start, end=first.end)
        if first.text[:1] == "[" and first.kind is Kind.CODE:
            raise Broken("A set such as `[a-z]` belongs in a lexer rule.", first)
        value = string_value(self.expect_kind(Kind.STRING, "a name, a string or `(`"))
        if not (self._in_lexer and self.take("..")):
            return Literal(printable(value), first.text, start=first.start, end=first.end)
        last = string_value(self.expect_kind(Kind.STRING, "a string"))
        return self.range_since(first.start, value, last)

    def _complement(self, sign: Token) -> Wildcard:
        operand = self.group() if self.next.text == "(" else self._symbol()
        bodies = (
            [a.items for a in operand.alternatives] if isinstance(operand, Group) else [(operand,)]
        )
        for items in bodies:
            match items:
                case (Chars(),):
                    pass
                case (Literal(value),) if len(value) == 1 or not self._in_lexer:
                    pass
                case (Name(name),) if name[0].isupper() and not self._in_lexer:
                    pass
                case _:
                    members = "single characters and sets" if self._in_lexer else "single tokens"
                    raise Broken(f"Here `~` takes only {members}.", operand)
        operands = tuple(items[0] for items in bodies)
        names = tuple(names_in([Alternative(operands)]))
        text = self.since(sign.start)
        return Wildcard(text, names, operands=operands, start=sign.start, end=self.last.end)

    def after_opener(self) -> None:
        first = self.next
        while self.next.text == "@" or (
            self.next.text == "options" and self.peek(1).kind is Kind.CODE
        ):
            self._named_code()
        if self.take(":"):
            self.set_aside(first.start)

    def _named_code(self) -> Token:
        if self.advance().text == "@":
            self.expect_kind(Kind.WORD, "a name")
            if self.take("::"):
                self.expect_kind(Kind.WORD, "a name")
        return self.expect_kind(Kind.CODE, "`{`")

    def starts_declaration(self) -> bool:
        return self.next.column >= 0 and self.next.text in (*_DECLARATIONS, "@")

    def declaration(self) -> None:
        first = self.next
        if first.text in ("options", "tokens", "channels", "finally", "@"):
            braces = self._named_code()
            if first.text == "options":
                self._options(braces)
            elif first.text == "tokens":
                self._tokens(braces)
        elif self.take("catch"):
            self.expect_kind(Kind.CODE, "`[`")
            self.expect_kind(Kind.CODE, "`{`")
        elif self.take("import"):
            self._import()
            while self.take(","):
                self._import()
            self.expect(";")
        elif self.take("lexer", "parser", "grammar", "mode"):
            if first.text in ("lexer", "parser"):
                self.expect("grammar")
            self.expect_kind(Kind.WORD, "a name")
            self.expect(";")
        elif first.kind is Kind.WORD:
            self.advance()
            raise self.unexpected("`:`")
        else:
            raise self.unexpected("a rule")

    def _import(self) -> None:
        name = self.expect_kind(Kind.WORD, "the name of a grammar")
        if self.take("="):
            name = self.expect_kind(Kind.WORD, "the name of a grammar")
        self.declarations.append(Import(_paths(name.text), start=name.start, end=name.end))

    def _options(self, braces: Token) -> None:
        for entry in _entries(braces):
            start, end = braces.start + entry.start(2), braces.start + entry.end(2)
            if entry[1] == "tokenVocab" and entry[2]:
                # The combined grammar `G` makes the vocabulary `GLexer` too.
                paths, combined = _paths(entry[2]), _paths(entry[2].removesuffix("Lexer"))
                found = Import(
                    paths, tokens_only=True, generated_from=combined, start=start, end=end
                )
                self.declarations.append(found)
            elif entry.groups() == ("caseInsensitive", "true"):
                self.declarations.append(IgnoreCase(start=start, end=end))

    def _tokens(self, braces: Token) -> None:
        names = tuple(
            Name(e[1], e[1], start=braces.start + e.start(1), end=braces.start + e.end(1))
            for e in _entries(braces)
        )
        self.declarations.append(DeclaredNames(names, start=braces.start, end=braces.end))
        self.mentions += names
