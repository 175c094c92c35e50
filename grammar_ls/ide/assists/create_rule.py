"""`<s> ::= "+" $0<digit>` becomes `<s> ::= "+" <digit> ⏎ <digit> ::= "digit"`."""

from collections.abc import Iterator
from functools import partial

from grammar_ls.ide.assists.assist import QUICK_FIX, Assist, Target
from grammar_ls.ide.display import shortened
from grammar_ls.ide.token_notes import stock_of
from grammar_ls.refactor.draft import Draft
from grammar_ls.syntax.declarations import DeclaredToken
from grammar_ls.syntax.nodes import Alternative, Item, Literal, Name, Prose
from grammar_ls.syntax.parse.words import CAPITAL_HEAD
from grammar_ls.syntax.scan.tokens import name_of


def assists(target: Target) -> Iterator[Assist]:
    use = target.use()
    if use is None or _is_taken(target, use):
        return
    has_token_rules = target.grammar.tree.notation.matching.has_token_rules
    stock = stock_of(target.grammar, use) if has_token_rules else None
    if stock and stock.sort in ("word", "number", "quoted", "character"):
        title = f"Write out the pattern of {shortened(use.text)} as a rule"
        body = Prose(f"/{stock.source}/")
        yield Assist(
            "write-token", title, partial(_add, user=target.rule, use=use, item=body), QUICK_FIX
        )
    if use.name not in target.grammar.rules and (target.finding or _is_rule(target, use)):
        title = f"Create rule {shortened(use.text)}"
        yield Assist("create-rule", title, partial(_create, user=target.rule, use=use))


def _is_taken(target: Target, use: Name) -> bool:
    """Bison refuses a rule for a token, be it declared or predefined."""
    assert target.definition
    tree = target.grammar.tree
    declared = (token.name for token in tree.declared(DeclaredToken))
    taken = tree.hooks.taken_names(target.definition.block, use.name)
    return use.name in declared or use.name in taken


def _is_rule(target: Target, use: Name) -> bool:
    """Where terminals are bare, most undefined names are meant as terminals."""
    assert target.definition
    notation, head = target.grammar.tree.notation, target.definition.rule.head
    if use.name in notation.matching.core_rules or use.name in notation.empty_words:
        return False
    if not notation.is_guessed:  # There an undefined name has a finding, or else needs no rule.
        return False
    if use.bracketed or head.bracketed:
        return use.bracketed
    if CAPITAL_HEAD.fullmatch(head.text):
        return use.text[0].isupper()
    return notation.lexicon.quoted or len(use.text) > 1


def _create(draft: Draft, user: str, use: Name) -> None:
    word = name_of(use.text)
    quote = "'" if '"' in word else draft.notation.printing.quote
    _add(draft, user, use, Literal(word, quote + word + quote))


def _add(draft: Draft, user: str, use: Name, item: Item) -> None:
    word = name_of(use.text)
    model = draft.head(user)
    # A head is written like the others, even where its uses are not.
    text = (
        use.text if use.bracketed == model.bracketed else f"<{word}>" if model.bracketed else word
    )
    draft.add(Name(use.name, text), user, (Alternative((item,)),))
