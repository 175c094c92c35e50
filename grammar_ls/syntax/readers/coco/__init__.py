"""Coco/R."""

from grammar_ls.syntax.readers.coco.parser import CocoParser
from grammar_ls.syntax.readers.coco.scanner import CocoScanner
from grammar_ls.syntax.readers.reader import Reader

READER = Reader(CocoScanner, CocoParser)
