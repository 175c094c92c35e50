"""Parses a rule: its head, its terminator, the code in it, and a body that may be missing."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import (
    Alternative,
    AlternativeName,
    Description,
    ExpectMark,
    Item,
    Literal,
    Name,
    Node,
    PrecedenceMark,
    Problem,
    Prose,
    Rule,
)
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse import atoms
from grammar_ls.syntax.parse.body import BodyParser
from grammar_ls.syntax.parse.code import code_node
from grammar_ls.syntax.parse.iso import with_usual_signs
from grammar_ls.syntax.parse.words import join_words, lists_terminals, split_words
from grammar_ls.syntax.parse.yacc_declarations import read_symbol
from grammar_ls.syntax.scan.brackets import ends_operand
from grammar_ls.syntax.scan.calls import meta_parameters, parameters_of, with_meta_parameters
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.heads import is_mistyped
from grammar_ls.syntax.scan.masking import C_COMMENTS, masked
from grammar_ls.syntax.scan.tokens import OPERANDS, PARAMETERS, Gap, Kind, Token
from grammar_ls.syntax.scan.unclosed import unclosed

_AS_PARENS = {"<": "(", ">": ")"}
_SAYS_EMPTY = lazy_regex(r"empty|nothing|epsilon|ε|λ", re.IGNORECASE)

_HALF_BRACKETED = lazy_regex(r"<[^<>]+|[^<>]+>")


def parse_rule(chunk: Chunk, end: int, notation: Notation, problems: list[Problem]) -> Rule:
    *modifiers, head_token, operator = chunk.tokens[: chunk.body]
    body = list(chunk.tokens[chunk.body : end])
    body, code = _without_code(body, notation)
    body, terminator = _without_terminator(body, notation)
    head = _head_name(head_token, notation)
    parameters: tuple[str, ...] = ()
    if parts := PARAMETERS.fullmatch(head_token.text):
        parameters = parameters_of(chunk) if parts[1] in notation.templates else ()
        # A parameter is a name, even where bare words are terminals.
        body = [t._replace(kind=Kind.ANGLE) if t.text in parameters else t for t in body]
        head = atoms.name_at(parts[1], head_token.start + parts.start(1), notation)
        code.append(Node(start=head_token.start, end=head_token.end))
    elif head.name in notation.templates and notation.dialect.external_calls:
        parameters = meta_parameters(chunk)
        body = with_meta_parameters(body, chunk.text) if parameters else body

    if lists_terminals(body):
        code.append(Node(start=body[0].start, end=body[1].end))
    described = any(operator.end <= c.start < chunk.tokens[end - 1].start for c in chunk.comments)
    if len(body) == 1 and body[0].text.startswith("!!"):
        # Many SQL rules are only "!! See the Syntax Rules". Each becomes a terminal of its own.
        code.append(Node(start=body[0].start, end=body[0].end))
        alternatives, problem = _stand_in(head, body[0].start, body[0].end), None
    elif body or code or (terminator and not described):
        alternatives, problem = _parse_body(chunk.without_comments(), body, operator.end, notation)
    else:
        alternatives, problem = _missing_body(chunk, head, operator, notation, code)
    if _HALF_BRACKETED.fullmatch(head_token.text):
        corrected = f"<{head.name}>"
        message = f"This name lacks a bracket: expected `{corrected}`."
        problems.append(Problem(message, corrected, True, start=head.start, end=head.end))
    # Among rules with `::=`, `a : b | c` is only in another style, but `Expr : b | c` is a typo.
    is_other_style = operator.text == ":" and body and not head.text.istitle()
    if is_mistyped(operator.text, notation.lexicon) and not is_other_style:
        usual = notation.lexicon.operator
        message = f"`{operator.text}` looks like a typo for `{usual}`."
        problem_at = Problem(message, usual, True, start=operator.start, end=operator.end)
        problems.append(problem_at)
        problem = problem if body else None
    # The open quote of `( "a )` swallows a bracket, so it is reported in place of other errors.
    problems += [unclosed(t) for t in body if t.kind is Kind.UNCLOSED] or filter(None, [problem])

    mentions: list[Name] = []
    if pattern := notation.dialect.names_in_code:
        for each in code:
            values = re.finditer(pattern, masked(chunk.text, C_COMMENTS, each.start, each.end))
            mentions += (atoms.name_at(v[1], each.start + v.start(1), notation) for v in values)
    return Rule(
        head,
        alternatives,
        Node(start=operator.start, end=operator.end),
        terminator,
        tuple(token.text for token in modifiers),
        tuple(code),
        tuple(mentions),
        extends=operator.text == "=/",
        parameters=parameters,
        start=chunk.tokens[0].start,
        end=chunk.tokens[end - 1].end,
    )


def _head_name(token: Token, notation: Notation) -> Name:
    text, start = token.text, token.start
    if text[0] in "?!" and re.match(r".\w", text):
        # Lark and gocc define `?a` or `!a`, and refer to it as `a`.
        text, start = text[1:], start + 1
    elif text[-1] == "!" and re.fullmatch(r"\w+!", text):
        text = text[:-1]  # Some tools leave `a!` out of their trees, and refer to it as `a`.
    return atoms.name_at(text, start, notation)


def _without_terminator(body: list[Token], notation: Notation) -> tuple[list[Token], str]:
    terminator = ""
    while body and body[-1].text == notation.terminator:
        terminator = body.pop().text
    # In any file, a last `;` ends the rule if it starts a line, or is bare as in `a ::= "b" ;`.
    is_apart = len(body) > 1 and body[-1].gap >= (
        Gap.SPACE if notation.lexicon.quoted else Gap.LINE
    )
    if is_apart and body[-1].text == ";" and body[-2].text != "|":
        terminator = body.pop().text
    # ISO 14977 has two terminators, and a file may mix them.
    may_end = notation.commas and notation.terminator and not terminator and len(body) > 1
    if may_end and body[-1].text in (";", ".") and ends_operand(body[-2]):
        terminator = body.pop().text
    if notation.lexicon.quoted and notation.terminator == ";":
        body = [token for token in body if token.text != ";"]
    return body, terminator


def _without_code(body: Sequence[Token], notation: Notation) -> tuple[list[Token], list[Node]]:
    """Set aside code blocks, `-> action`, `%prec X` and the SQL standard's closing remarks."""
    kept: list[Token] = []
    code: list[Node] = []
    has_marks = notation.actions or notation.tool.declares_precedence
    for index, token in enumerate(body):
        remark = token.text.startswith("!!") and kept and kept[-1].text != "|"
        if token.kind is Kind.CODE or remark:
            code.append(code_node(token, is_rule=notation.dialect.has_mid_rule_actions))
            continue
        kept.append(token)
        if has_marks and len(kept) > 2:
            last = index + 1 == len(body) or body[index + 1].text in ("|", notation.terminator)
            if mark := _mark(kept[-3], kept[-2], token, is_last=last, notation=notation):
                code.append(mark)
                del kept[-3:]
    return kept, code


def _mark(
    sign: Token, word: Token, argument: Token, *, is_last: bool, notation: Notation
) -> Node | None:
    start, end = sign.start, argument.end
    match sign.text + word.text:
        case "%prec":
            return PrecedenceMark(read_symbol(argument, notation.dialect), start=start, end=end)
        case "%expect" | "%expect-rr":
            return ExpectMark(start=start, end=end)
        case "%dprec":
            return Node(start=start, end=end)
        case "->" if notation.actions and is_last:
            return AlternativeName(start=start, end=end)
    return None


def _parse_body(
    source: str, body: list[Token], anchor: int, notation: Notation
) -> tuple[tuple[Alternative, ...], Problem | None]:
    if lists_terminals(body):
        listed = _listed(source, body[2:], notation)
        return tuple(Alternative((item,), start=item.start, end=item.end) for item in listed), None
    if not notation.lexicon.quoted:
        body = list(_with_literal_bars(body))
    if notation.lexicon.angles_group and (notation.dialect.is_informal or _angles_pair(body)):
        body = [token._replace(text=_AS_PARENS.get(token.text, token.text)) for token in body]
    if notation.commas:
        body = list(with_usual_signs(body))
    if "-" in notation.marked_heads:
        body = [t._replace(kind=Kind.WORD) if t.text == "-" else t for t in body]
    if notation.bare_words == "terminal" and atoms.CR_LF in source:
        body = _with_line_ends(body, source)
    if notation.phrases:
        body = list(join_words(body, source, notation))
    if notation.run_together:
        body = list(split_words(body, notation.long_heads))
    is_bars = notation.dialect.is_exact and all(token.text == "|" for token in body)
    if body and not is_bars and all(token.kind is Kind.PUNCTUATION for token in body):
        text = source[body[0].start : body[-1].end]
        if not re.search(r"\s|.\|.", text) and not notation.dialect.dot_is_any:
            item = Literal(text, text, start=body[0].start, end=body[-1].end)
            return (Alternative((item,), start=item.start, end=item.end),), None
        if not re.fullmatch(r"[(\[{]\s*[^\s|].*\|.*[)\]}]", text):
            # A body of nothing but punctuation is literal.
            lexicon = replace(notation.lexicon, quoted=False)
            notation = Notation(lexicon, separator=notation.separator, ordered=notation.ordered)
    parser = BodyParser(source, body, notation)
    return parser.parse(anchor), parser.problem


def _with_line_ends(body: Sequence[Token], source: str) -> list[Token]:
    """`CR LF` is one line end, and not two keywords."""
    found: list[Token] = []
    for token in body:
        if token.text == "LF" and found and source[found[-1].start : token.end] == atoms.CR_LF:
            found[-1] = found[-1]._replace(text=atoms.CR_LF)
        else:
            found.append(token)
    return found


def _angles_pair(body: Sequence[Token]) -> bool:
    return sum((token.text == "<") - (token.text == ">") for token in body) == 0


def _listed(source: str, tokens: Sequence[Token], notation: Notation) -> Iterator[Item]:
    """The terminals after `one of`: its strings, or else whatever spaces set apart."""
    strings = [token for token in tokens if token.kind is Kind.STRING]
    if notation.lexicon.quoted and all(t.kind is Kind.STRING or t.text in ",|" for t in tokens):
        yield from (atoms.read_atom(token, notation) for token in strings or tokens)
    else:
        for word in re.compile(r"\S+").finditer(source, tokens[0].start, tokens[-1].end):
            yield Literal(word[0], word[0], start=word.start(), end=word.end())


def _with_literal_bars(body: Sequence[Token]) -> Iterator[Token]:
    """An alternative `|x|` is an absolute value, and not `x` between two empty alternatives."""
    literal: set[int] = set()
    for index in range(len(body) - 2):
        if body[index].text == "|" and not (body[index + 1].gap or body[index + 2].gap):
            around = (
                body[at].text if 0 <= at < len(body) else "|"
                for at in (index - 1, index + 2, index + 3)
            )
            if body[index + 1].kind in OPERANDS and set(around) == {"|"}:
                literal |= {index, index + 2}
    for index, token in enumerate(body):
        yield token._replace(kind=Kind.OPAQUE) if index in literal else token


def _stand_in(head: Name, start: int, end: int) -> tuple[Alternative, ...]:
    """A terminal of this rule alone. It keeps the rule's users from turning nullable."""
    item = Prose(f"{head.text}…", start=start, end=end)
    return (Alternative((item,), start=start, end=end),)


def _missing_body(
    chunk: Chunk, head: Name, operator: Token, notation: Notation, code: list[Node]
) -> tuple[tuple[Alternative, ...], Problem | None]:
    end = operator.end
    comment = next(
        (
            c
            for c in chunk.comments
            if c.start >= end and (c.column < 0 or c.end <= chunk.tokens[-1].start <= c.end + 1)
        ),
        None,
    )
    meant = head.name in notation.empty_words or notation.empty_bodies
    if meant or (comment and _SAYS_EMPTY.search(comment.text)):
        return (Alternative((), start=end, end=end),), None
    stand_in = _stand_in(head, end, end)
    if comment:  # The rule is described in words.
        code.append(Description(comment.text.strip("(/*#) "), start=comment.start, end=comment.end))
        return stand_in, None
    message = f"`{head.text}` has no right-hand side. If it derives the empty string, write `ε`."
    fix = f"{operator.text} ε"
    return stand_in, Problem(message, fix, start=operator.start, end=end)
