"""The tokens that a format declares above its rules, as in `%token LE "<="`."""

from functools import lru_cache

from grammar_ls.syntax.dialect import DeclaredToken, Dialect
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.syntax.tree import Tree


def declarations(tree: Tree) -> tuple[DeclaredToken, ...]:
    dialect = tree.notation.dialect
    return _in_block(dialect, tree.blocks[0]) if tree.blocks and dialect.has_declarations else ()


@lru_cache(maxsize=8)
def _in_block(dialect: Dialect, block: Block) -> tuple[DeclaredToken, ...]:
    return tuple(dialect.declared_tokens(block.chunk))
