"""`bad-setting`. Reading a comment finds bad names and values; these checks need the grammar."""

from collections.abc import Iterator, Sequence

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.find_lexer import SPACE, declared_tokens
from grammar_ls.grammar.tokens.skipping import is_opener
from grammar_ls.ide.findings import Code, Finding, Place
from grammar_ls.syntax.directives import Directive
from grammar_ls.text.spelling import did_you_mean

BAD_SETTING = Code(
    "bad-setting",
    "warning",
    summary="A setting is not valid.",
    explanation="A `grammar-ls:` comment has an unknown name or value. The other settings still "
    "apply.",
    advice="Correct or remove the setting that the message names.",
    example="# grammar-ls: k=many\nlist -> item list | ε",
)


def bad_setting(directive: Directive, message: str) -> Finding:
    return Finding(BAD_SETTING, message, Place(None, *directive.span))


def unknown_starts(
    grammar: Grammar, names: Sequence[str], directives: Sequence[Directive]
) -> Iterator[Finding]:
    place = _place_of(directives, "start")
    for name in names:
        rule = grammar.find(name)
        if rule is None and grammar.rules:
            cause = f"which no rule defines.{did_you_mean(name, grammar.rules)}"
        elif rule is not None and grammar.origin(rule).definition.rule.parameters:
            cause = "which is a template, so only its calls derive anything."
        else:
            continue
        yield Finding(BAD_SETTING, f"`start` names `{name}`, {cause}", place)


def bad_token_names(grammar: Grammar, directives: Sequence[Directive]) -> Iterator[Finding]:
    table = grammar.tokens
    for key, words in ("tokens", table.settings.tokens), ("skip", table.settings.skip):
        for word in words or () if grammar.rules and table.settings.lexer != "symbols" else ():
            name = grammar.tree.notation.name_of(word)
            if table.stated:
                message = f"`{key}` has no effect: {table.stated.title} states its tokens."
                yield Finding(BAD_SETTING, message, _place_of(directives, key))
                break
            if key == "skip" and (
                word == SPACE or is_opener(word) or word in declared_tokens(grammar)
            ):
                continue
            if name not in grammar.rules:
                cause = f"which no rule defines.{did_you_mean(word, grammar.rules)}"
            elif name not in table.spellings:
                cause = (
                    "which cannot be a token: it nests, "
                    "or has a predicate or a part that is not understood."
                )
            else:
                continue
            message = f"`{key}` names `{word}`, {cause}"
            yield Finding(BAD_SETTING, message, _place_of(directives, key))


def _place_of(directives: Sequence[Directive], key: str) -> Place:
    spans = [directive.span for directive in directives if directive.key == key]
    return Place(None, *spans[-1]) if spans else Place(None, 0, 0)
