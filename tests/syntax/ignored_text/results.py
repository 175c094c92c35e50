"""All that we say of a grammar, without what depends on places in its text."""

import re

from grammar_ls.grammar.lr_options import declared_method, expectations
from grammar_ls.grammar.tokens.find_lexer import lexer_rules
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.parsing import Parsers
from grammar_ls.refusal import Refusal
from grammar_ls.reports.sentences import samples


def reading(snapshot):
    """What is quick to work out."""
    grammar, notation = snapshot.grammar, snapshot.tree.notation
    table = grammar.precedence
    return {
        "format": (snapshot.unsupported, notation.format.family, notation.dialect.is_exact),
        **vars(notation.lexicon),
        **{key: value for key, value in vars(notation).items() if key != "lexicon"},
        "productions": productions(snapshot),
        "starts": [grammar.name_of(start) for start in grammar.cfg.starts],
        "tokens": lexer_rules(grammar),
        "precedence": (snapshot.decisions.by_precedence, table.of_terminal, table.has_default),
        "levels": [table.own_levels(head) for head in grammar.rules.values()],
        "for LR": (grammar.mid_rule_actions, declared_method(grammar)),
        "expected": {kind: each.conflicts for kind, each in expectations(grammar).items()},
        "diagnostics": _messages(snapshot.diagnostics),
    }


def answers(snapshot, inputs):
    """What takes searches."""
    parsers = Parsers(snapshot)
    return {
        "all diagnostics": _messages(full_diagnostics(snapshot)),
        "verdicts": [parsers.parse(text, derives=False).accepted for text in inputs],
        "fixed": _without_names(make_ll1(snapshot).after.grammar.cfg),
    }


def inputs_for(snapshot):
    """Sentences, and texts that are near them."""
    try:
        texts = samples(snapshot, 6, seed=1, max_length=12).texts
    except Refusal:
        return []
    return [*texts, *(text[:-1] for text in texts), *(text + text for text in texts)]


def productions(snapshot):
    cfg = snapshot.grammar.cfg
    return [
        (head, [[cfg.terminal(s) if s < 0 else s for s in body] for body in cfg.alternatives[head]])
        for head in cfg.nonterminals
    ] + list(snapshot.grammar.rules.items())


def _without_names(cfg):
    """Whether `fix` writes a group or a new rule depends on how long the line would be."""
    order = list(cfg.starts)
    for head in order:
        used = (symbol for body in cfg.alternatives[head] for symbol in body if symbol >= 0)
        order += [symbol for symbol in dict.fromkeys(used) if symbol not in order]
    return [
        [[cfg.terminal(s) if s < 0 else order.index(s) for s in body] for body in bodies]
        for bodies in map(cfg.alternatives.__getitem__, order)
    ]


def _messages(diagnostics):
    """A message may quote the text as it is spaced, and name a line."""
    return sorted(
        (found.code.name, found.severity, re.sub(r"\s+|(?<=[Ll]ine )\d+", "", found.message))
        for found in diagnostics
    )
