"""The last step of `fix --prefer`: a preference wherever the search finds no sentence lost."""

from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.assists.make_ll1.moves import head_of, rules_of
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.checks.decisions import LL_CONFLICT
from grammar_ls.ide.config.file_settings import write_above, written_definitions
from grammar_ls.ide.display import show_sentence
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import apply_edits


class Preferred(NamedTuple):
    snapshot: Snapshot
    done: list[str]
    obstacles: list[str]


def with_preferences(snapshot: Snapshot, checkpoint: Checkpoint) -> Preferred:
    """`first` keeps a parser predictive. `longest` is for what no lookahead can do instead."""
    grammar, sets = snapshot.grammar, snapshot.sets
    heads = (head for head in sets.conflicts if head not in sets.left_recursive)
    rules = rules_of(snapshot, heads, LL_CONFLICT, AMBIGUOUS)
    rules = [rule for rule in rules if written_definitions(grammar, rule)]
    rules = [rule for rule in rules if grammar.rules[rule] not in sets.left_recursive]
    lost = (
        snapshot.decisions.stated_losses(checkpoint, dict.fromkeys(rules, "first")) if rules else {}
    )
    chosen = {rule: "first" for rule in rules if rule not in lost}
    longest = dict.fromkeys(lost.keys() & rules, "longest")
    tried = snapshot.decisions.of_preferences(longest).by_backtracking(checkpoint)
    hard = set(map(grammar.name_of, tried))
    if hard:
        chosen |= dict.fromkeys(hard, "longest")
        still = snapshot.decisions.stated_losses(checkpoint, chosen)
        chosen = {rule: value for rule, value in chosen.items() if rule not in still}
    edits, done, obstacles = [], [], []
    for rule in rules:
        head = head_of(snapshot, rule)
        if rule in chosen:
            setting = f"prefer={chosen[rule]}"
            edits.append(
                write_above(snapshot.tree, written_definitions(grammar, rule)[0].block, setting)
            )
            done.append(f"Wrote `{setting}` for `{head}`. The search found no sentence lost.")
        elif (sentence := lost.get(rule)) is not None:
            obstacles.append(
                f"A preference in `{head}` would lose `{show_sentence(grammar, sentence)}`."
            )
    snapshot.require_fences(edits := sorted(edits))
    return Preferred(snapshot.edited(apply_edits(snapshot.text, edits)), done, obstacles)
