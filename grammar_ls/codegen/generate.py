"""From a grammar to the source of its parser."""

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.codegen.planner import plan_descent
from grammar_ls.codegen.python.module import source_of
from grammar_ls.ide.snapshot import Snapshot


def generate(snapshot: Snapshot, name: str, checkpoint: Checkpoint = uninterrupted) -> str:
    """`name` is that of the grammar's file. Raises `Refusal`."""
    return source_of(plan_descent(snapshot, checkpoint), name, checkpoint)
