"""What a grammar says that its context-free productions leave out."""

from collections.abc import Iterator
from itertools import permutations
from typing import TYPE_CHECKING

from grammar_ls.analysis.lexing.lexemes import Scanner
from grammar_ls.analysis.lexing.overlaps import overlapping_terminals, text_with_two_readings
from grammar_ls.analysis.lexing.regexes import RegexLexer
from grammar_ls.analysis.run.parser import Method
from grammar_ls.grammar.tokens.find_lexer import lexer_rules
from grammar_ls.grammar.tokens.stock import names_the_end
from grammar_ls.ide.display import quoted_list, shortened, source_of
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.nodes import Action, Lookahead, Node, Predicate
from grammar_ls.syntax.tree import Definition
from grammar_ls.without_regex import HOW_TO_GET_REGEX, lacks_regex

if TYPE_CHECKING:
    from grammar_ls.grammar.tokens.stated import StatedTokens

_MAX_COMPARED = 100  # Alternatives of one decision.


def predicates(snapshot: Snapshot) -> list[int]:
    """The helpers of the reachable predicates, such as `!a`, in source order."""
    grammar = snapshot.grammar
    found = (
        helper
        for helper, origin in enumerate(grammar.origins)
        if origin and isinstance(origin.node, Lookahead) and grammar.cfg.links.reachable[helper]
    )
    return sorted(found, key=grammar.position)


def opaque_terminals(snapshot: Snapshot) -> list[str]:
    """The regexes, prose and exceptions that reachable rules use."""
    cfg = snapshot.grammar.cfg
    opaque = {~index for index, terminal in enumerate(cfg.terminals) if terminal.kind == "opaque"}
    used: set[int] = set()
    for head, bodies in enumerate(cfg.alternatives if opaque else ()):
        if cfg.links.reachable[head]:
            used.update(*map(opaque.intersection, bodies))
    return sorted(cfg.terminal(symbol).name for symbol in used)


def unclear_texts(snapshot: Snapshot) -> list[str]:
    """What reachable tokens say in words that were not understood."""
    grammar, found = snapshot.grammar, set[str]()
    table = grammar.tokens
    if table.stated or table.mode == "symbols":
        return []
    for name in (*table.roles, *table.inline):
        if grammar.cfg.links.reachable[grammar.rules[name]]:
            spelled = table.inline_in(name) or table.spellings.get(name)
            found |= spelled.unclear if spelled else set()
    return sorted(found)


def overlapping_tokens(snapshot: Snapshot) -> tuple[str, str] | None:
    """Two terminals that compete in a decision and match the same text."""
    sets, cfg = snapshot.sets, snapshot.sets.cfg
    pairs = overlapping_terminals(cfg, lexer_rules(snapshot.grammar))
    if pairs and not sets.ll1:  # They may compete at any token of the lookahead.
        return cfg.terminal(pairs[0][0]).name, cfg.terminal(pairs[0][1]).name
    for head in filter(cfg.links.reachable.__getitem__, cfg.nonterminals if pairs else ()):
        for predicts in permutations(sets.predict(head)[:_MAX_COMPARED], 2):
            for one, other in pairs:
                if predicts[0] >> ~one & 1 and predicts[1] >> ~other & 1:
                    return cfg.terminal(one).name, cfg.terminal(other).name
    return None


def lexer_loss(scanner: Scanner) -> str | None:
    """What a generated parser lacks where `parse` tries every token that matches."""
    if not isinstance(scanner, RegexLexer) or scanner.indenter:
        return None
    if (text := text_with_two_readings(scanner)) is None:
        return None
    where = f"At `{shortened(text)}`, two tokens match." if text else "Two tokens may overlap."
    return (
        f"{where} The parser takes only the best match, as Lark's LALR parser does, so it may "
        "reject an input that `parse` accepts."
    )


def caveats(snapshot: Snapshot, method: Method) -> list[str]:
    """Sentences for a result that the grammar's own tool might not agree with."""
    found = []
    if snapshot.broken_rules:
        names = quoted_list(sorted(snapshot.broken_rules))
        found.append(f"There is a syntax error in {names}, so the result may be wrong.")
    found += (
        f"An import failed, so the result may be wrong. {p.message}"
        for _, p in snapshot.tree.linked.bad_imports[:1]
    )
    if snapshot.grammar.tokens.stated:
        found += _about_code(snapshot, snapshot.grammar.tokens.stated)
    if snapshot.tree.notation.ordered and method != "packrat":
        found.append("Choice is ordered in this notation, but here any alternative may be taken.")
    if predicates(snapshot) and method != "packrat":
        found.append("Predicates, such as `&a` and `!a`, are not checked.")
    opaque = opaque_terminals(snapshot)
    if opaque and snapshot.grammar.tokens.mode == "symbols":
        example = shortened(min(opaque, key=len))
        found.append(f"A regex or prose, such as `{example}`, is one token: its own text.")
    elif opaque := [text for text in opaque if not names_the_end(text)]:
        found.append(f"Not understood, and so matched only by its own text: {_listed(opaque)}.")
    if unclear := unclear_texts(snapshot):
        found.append(f"Not understood, and so given the usual pattern: {_listed(unclear)}.")
    if any("\\p{" in text.lower() for text in (*opaque, *unclear)) and lacks_regex():
        found.append(f"Not every Unicode property is known. {HOW_TO_GET_REGEX}")
    return found


def code_predicates(snapshot: Snapshot) -> list[tuple[Definition, Node]]:
    """Those of the tokens, and of the rules that the start symbols reach."""
    grammar = snapshot.grammar
    return [
        (Definition(block, rule), code)
        for block, rule in grammar.tree.definitions()
        if rule.token or grammar.cfg.links.reachable[grammar.rules[rule.head.name]]
        for code in rule.code
        if isinstance(code, Predicate)
    ]


def _about_code(snapshot: Snapshot, tokens: "StatedTokens") -> Iterator[str]:
    from grammar_ls.grammar.tokens.token_regexes import indentation_tokens

    if texts := [source_of(found.block, code) for found, code in code_predicates(snapshot)]:
        listed = _listed(list(dict.fromkeys(texts)))
        yield f"Predicates are not evaluated, since code is never run. Taken as true: {listed}."
    acting = [
        rule.head.text
        for _, rule in snapshot.tree.definitions()
        if rule.token and any(isinstance(code, Action) for code in rule.code)
    ]
    if acting:
        yield f"The actions in {_listed(acting)} are not run, and might change the tokens."
    indentation = indentation_tokens(tokens)
    if indentation:
        yield f"{_listed(list(indentation[1:]))} are made from the indentation, as in Python."
    made = {
        c.argument for r in tokens.written if r.token for some in r.token.commands for c in some
    }
    used = tokens.declared.keys() & snapshot.grammar.users.keys()
    if unmade := sorted(used.difference(made, indentation)):
        yield f"Only code could make these tokens, so no input has them: {_listed(unmade)}."


def _listed(texts: list[str]) -> str:
    return quoted_list(map(shortened, texts[:5]), total=len(texts))
