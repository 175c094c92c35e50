"""Places and edits in any file of a project."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, NewType

from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.lines import Lines

# `project.files.Files` gives these out, and knows their paths.
FileId = NewType("FileId", int)

FileEdits = Mapping[FileId, Sequence[Edit]]


class Location(NamedTuple):
    file: FileId
    lines: Lines  # The text that the span is in. The file may have changed since.
    span: Span
