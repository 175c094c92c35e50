"""Nullable and productive nonterminals: those that derive ε, and those that derive a sentence."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from grammar_ls.grammar.cfg import Cfg, Production
from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.incremental import grown


@dataclass(frozen=True)
class Derivable:
    holds: Sequence[bool] = ()
    # The production that proved each nonterminal. Proofs form no cycle, so an edit that keeps a
    # proof, and those it rests on, cannot change the fact.
    proofs: Sequence[Production | None] = ()

    def updated(self, cfg: Cfg, changed: Collection[int], *, with_terminals: bool) -> "Derivable":
        alternatives, users = cfg.alternatives, cfg.links.users
        holds = grown(self.holds, len(alternatives), False)
        proofs = grown(self.proofs, len(alternatives), None)
        broken = [
            head for head in changed if holds[head] and proofs[head] not in alternatives[head]
        ]
        doubted = closure(broken, lambda n: [u for u in users[n] if n in (proofs[u] or ())])
        for head in doubted:
            holds[head], proofs[head] = False, None

        tried = doubted.union(head for head in changed if not holds[head])
        pending = [(head, body, 0) for head in tried for body in alternatives[head]]
        waiting: dict[int, list[tuple[int, Production, int]]] = defaultdict(list)
        for head, body, position in pending:
            if holds[head]:
                continue
            for index in range(position, len(body)):
                symbol = body[index]
                if symbol < 0:
                    if not with_terminals:
                        break
                elif not holds[symbol]:
                    waiting[symbol].append((head, body, index + 1))
                    break
            else:
                holds[head], proofs[head] = True, body
                pending += waiting.pop(head, ())
                for user in users[head]:
                    if user not in tried and not holds[user]:
                        tried.add(user)
                        pending += ((user, other, 0) for other in alternatives[user])
        return Derivable(holds, proofs)
