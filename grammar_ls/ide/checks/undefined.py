"""`undefined-symbol`. Such names are everyday tokens, unless one is nearly a rule's name."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence

from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.stock import stock_token
from grammar_ls.ide.findings import Cause, Code, Finding, Fix, Place
from grammar_ls.syntax.nodes import Call, Name, names_in
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.scan.tokens import name_of
from grammar_ls.text.spelling import near_names

UNDEFINED_SYMBOL = Code(
    "undefined-symbol",
    "information",
    summary="A name has no rule.",
    explanation="No rule defines a name that looks like a nonterminal, so it is taken as a "
    "terminal.",
    details="A `<name>` is reported, and a bare name is silent. Either is a warning when it is "
    "nearly a rule's name. With `method=any`, so is a `<name>` that is no [well-known "
    "token](tokens.md).",
    advice="Correct the spelling or add the rule. If it is a token from the lexer, nothing is "
    "wrong.",
    example='<greeting> ::= "hello" <person>',
    needs_intact_rule=True,
)

# Past this many pairs of an undefined name and a rule, no near names are looked for.
MAX_COMPARISONS = 20_000_000


Uses = dict[str, list[tuple[Block, Name]]]


def affected_by(rule_names: Iterable[str], undefined: Collection[str]) -> set[str]:
    """The undefined names whose suggestions change when these rules come or go."""
    candidates = list(undefined)
    return {name for rule_name in rule_names for name in near_names(rule_name, candidates)}


def undefined_uses(grammar: Grammar, user: str) -> Uses:
    uses: Uses = defaultdict(list)
    for block, rule in grammar.definitions[user]:
        if block in grammar.tree.linked.blocks:  # The template, or the other file, reports it.
            continue
        for use in names_in(rule.alternatives):
            if use.name in grammar.undefined and use.name not in rule.parameters:
                uses[use.name].append((block, use))
    return uses


def check_undefined(
    grammar: Grammar, name: str, near: Sequence[str], uses_in: Callable[[str], Uses]
) -> Iterator[Finding]:
    notation = grammar.tree.notation
    if name in notation.empty_words or name in notation.matching.core_rules:
        return
    users = grammar.users[name]
    # `items ::= item+` uses a token, and not itself.
    meant = next((n for n in near if not (n in users and n.lower().startswith(name.lower()))), None)
    effect = ""
    if (typo := grammar.start.typo) and typo.name == name:
        meant = typo.meant
        effect = (
            f" As it is, {len(typo.cut_off):,} of the {len(grammar.rules):,} rules are unreachable."
        )
    for user in users:
        for block, use in uses_in(user)[name]:
            if isinstance(use, Call):  # The fault lies in its template or its arguments.
                continue
            place = Place.of(block, use)
            fixes: tuple[Fix, ...] = ()
            if meant:
                spelled = _respelled(use, grammar.definitions[meant][0].rule.head)
                message = f"No rule defines `{use.text}`. Did you mean `{spelled}`?{effect}"
                fixes = (Fix(f"Change to {spelled}", ((place, spelled),)),)
            elif notation.tool.defines_every_name:
                message = f"No rule defines `{use.text}`."
            elif (
                use.bracketed
                and grammar.tokens.mode != "symbols"
                and stock_token(name)
                and notation.matching.has_stock_tokens
            ):
                message = f"No rule defines `{use.text}`, so it is read as the usual such token."
            elif use.bracketed:
                message = f"No rule defines `{use.text}`, so it is read as a terminal."
            else:
                continue
            yield Finding(
                UNDEFINED_SYMBOL,
                message,
                place,
                user,
                severity="warning" if meant or notation.tool.defines_every_name else None,
                fixes=fixes,
                cause=Cause(name, "It is also used here."),
            )


def _respelled(use: Name, head: Name) -> str:
    if use.bracketed and not head.bracketed:
        return f"{use.text[0]}{name_of(head.text)}{use.text[-1]}"
    return head.text
