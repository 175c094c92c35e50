"""The formats, one to a file."""

from grammar_ls.syntax.dialect import BNF
from grammar_ls.syntax.dialects import abnf, gbnf, gocc, grammar_kit, lbnf, peg, sql, yacc

_FORMATS = (abnf, peg, yacc, gocc, grammar_kit, lbnf, sql, gbnf)
DIALECTS = {dialect.family: dialect for dialect in (BNF, *(file.DIALECT for file in _FORMATS))}
