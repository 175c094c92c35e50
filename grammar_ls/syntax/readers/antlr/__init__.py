"""ANTLR 4."""

from grammar_ls.syntax.readers.antlr.parser import AntlrParser
from grammar_ls.syntax.readers.antlr.scanner import AntlrScanner
from grammar_ls.syntax.readers.reader import Reader

READER = Reader(AntlrScanner, AntlrParser)
