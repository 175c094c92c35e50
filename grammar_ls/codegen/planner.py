"""Makes the plan of a parser from a grammar and its decision table."""

from collections.abc import Iterable, Iterator

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.descent import Descent, descent_of
from grammar_ls.analysis.lexing.build import build_scanner
from grammar_ls.analysis.lexing.lexemes import Scanner
from grammar_ls.analysis.lexing.overlaps import overlapping_terminals
from grammar_ls.codegen.branches import Branches
from grammar_ls.codegen.plan import Decision, Plan
from grammar_ls.codegen.refusals import Refusals
from grammar_ls.codegen.selectors import Selectors
from grammar_ls.codegen.terminals import Terminals
from grammar_ls.grammar.tokens.find_lexer import lexer_rules
from grammar_ls.ide.caveats import lexer_loss, opaque_terminals
from grammar_ls.ide.display import quoted_list, show_sentence
from grammar_ls.ide.model import require_rules
from grammar_ls.ide.productions import Productions
from grammar_ls.ide.snapshot import Snapshot

_MAX_LISTED = 60  # Productions in the description of a rule.


def plan_descent(snapshot: Snapshot, checkpoint: Checkpoint = uninterrupted) -> Plan:
    """Raises `Refusal` unless the grammar means what its productions say, and is strong LL(k).

    Direct left recursion is taken as a loop, and precedence and preferences count.
    """
    require_rules(snapshot)
    cfg, lexer = snapshot.sets.cfg, lexer_rules(snapshot.grammar)
    overlaps = () if snapshot.tree.notation.ordered else overlapping_terminals(cfg, lexer)
    descent = descent_of(snapshot.decisions, overlaps, checkpoint)
    sets, productions = descent.loops.sets, Productions(snapshot, checkpoint)
    grammar = Canonical(sets, checkpoint, starts=cfg.starts)
    written = (n for n in grammar.original if n < len(cfg.alternatives))
    heads = sorted(written, key=snapshot.grammar.position)
    refusals, terminals = Refusals(productions, descent.loops), Terminals(grammar)
    refusals.check_meaning(heads)

    selectors = Selectors(descent, grammar, terminals, refusals, checkpoint)
    predicted = (n for head in heads for n in sorted(descent.loops.decisions([head])))
    words = {n: selectors.of(n) for n in predicted if n not in descent.backtracking}
    branches = Branches(descent, terminals, words)
    decisions = {
        head: Decision(
            cfg.names[head],
            _description(productions, head),
            *branches.of(head),
            follow=() if cfg.is_helper(head) else terminals.names_in(snapshot.sets.follow[head]),
        )
        for head in heads
    }
    scanners = {
        start: build_scanner(Canonical(sets, checkpoint, starts=[start]), lexer, terminals.names)
        for start in cfg.starts
    }
    lengths = (len(word) for row in words.values() for some in row for word in some or ())
    has_others = any(head in descent.loops.of or head in descent.backtracking for head in heads)
    return Plan(
        rules=[head for head in heads if not cfg.is_helper(head)],
        decisions=decisions,
        scanners=scanners,
        classes=terminals.classes,
        parts=terminals.parts,
        k=max(lengths, default=1),
        is_ll=not (has_others or productions.preferred),
        is_over_symbols=snapshot.grammar.tokens.mode == "symbols",
        has_opaque_terminals=bool(opaque_terminals(snapshot)),
        notes=list(_notes(snapshot, descent, scanners.values())),
    )


def _description(productions: Productions, head: int) -> list[str]:
    decision = productions.decision(head)
    if decision.is_operator:
        return [decision.title]
    texts = [production.text for production in decision.productions[:_MAX_LISTED]]
    if len(decision.productions) > _MAX_LISTED:
        texts.append(f"… and {len(decision.productions) - _MAX_LISTED:,} more")
    return texts


def _notes(snapshot: Snapshot, descent: Descent, scanners: Iterable[Scanner]) -> Iterator[str]:
    for rule, sentence in descent.losses.items():
        if sentence is not None:
            yield (
                f"The parser rejects `{show_sentence(snapshot.grammar, sentence)}`, which the "
                f"grammar derives, because of how it settles the conflict in `{rule}`."
            )
    if rules := list(descent.by_order):
        yield (
            f"In {quoted_list(rules[:5], total=len(rules))}, the first alternative that fits "
            "the next token wins, as with `prefer=first`. The search found no sentence lost."
        )
    yield from dict.fromkeys(filter(None, map(lexer_loss, scanners)))
