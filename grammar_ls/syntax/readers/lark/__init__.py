"""Lark."""

from grammar_ls.syntax.readers.lark.parser import LarkParser
from grammar_ls.syntax.readers.lark.scanner import LarkScanner
from grammar_ls.syntax.readers.reader import Reader

READER = Reader(LarkScanner, LarkParser)
