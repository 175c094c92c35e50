"""LBNF, the notation of BNFC, with the rules that its macros imply."""

from collections.abc import Iterator, Sequence

from grammar_ls.syntax.dialect import Dialect
from grammar_ls.syntax.nodes import Alternative, Item, Literal, Name, Node, Rule
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse import atoms
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import lines_of
from grammar_ls.syntax.scan.tokens import Kind, Token

_MAX_LEVELS = 100


def _implied_rules(chunk: Chunk, start: int, notation: Notation) -> Iterator[Rule]:
    for low, high in lines_of(chunk.tokens, start):
        line = [token for token in chunk.tokens[low:high] if token.text not in (";", "nonempty")]
        if len(line) != 3:
            continue
        macro, category, argument = line
        if macro.text == "coercions" and argument.text in map(str, range(_MAX_LEVELS)):
            bodies = _coercions(category, int(argument.text))
        elif macro.text in ("separator", "terminator") and argument.kind is Kind.STRING:
            nonempty = chunk.tokens[low + 1].text == "nonempty"
            bodies = _list(category, atoms.read_atom(argument, notation), macro.text, nonempty)
        else:
            continue
        span = Node(start=macro.start, end=argument.end)
        for head, *items in bodies:
            assert isinstance(head, Name)
            body = Alternative(tuple(items), start=span.start, end=span.end)
            yield Rule(
                head, (body,), span, code=(span,), implied=True, start=span.start, end=span.end
            )


def _name(name: str, at: Token) -> Name:
    return Name(name, name, start=at.start, end=at.end)


def _coercions(category: Token, levels: int) -> Iterator[Sequence[Item]]:
    names = [_name(f"{category.text}{level or ''}", category) for level in range(levels + 1)]
    for level in range(levels):
        yield names[level], names[level + 1]
    opening, closing = (
        Literal(sign, f'"{sign}"', start=category.start, end=category.end) for sign in "()"
    )
    yield names[-1], opening, names[0], closing


def _list(category: Token, mark: Item, macro: str, nonempty: bool) -> Iterator[Sequence[Item]]:
    head, element = _name(f"[{category.text}]", category), _name(category.text, category)
    marks = [mark] if isinstance(mark, Literal) and mark.value else []
    if not nonempty:
        yield (head,)
    if macro == "separator" and marks:
        yield head, element
    elif nonempty:
        yield head, element, *marks
    yield head, element, *marks, head


DIALECT = Dialect(
    "lbnf",
    "LBNF",
    signature=r"^(?:coercions|entrypoints|separator|terminator)\s.*;$",
    lexer="tokens",
    fixed={"quoted": True},
    name_pattern=r"(\[*)(.*?)(\d*\]*)",  # `Exp2` is a level of `Exp`, and `[Exp]` a list of it.
    unparsed_modifier="internal",
    usual_comment="--",
    own_comments=frozenset({"--"}),
    empty_spelling="",
    classes="never",
    has_declarations=True,
    pragma_pattern=r"[^A-Z\s]*[a-z][^A-Z\s]*(?!\S)",
    implied_rules=_implied_rules,
)
