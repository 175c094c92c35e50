from grammar_ls.ide.editing.rename import rename
from grammar_ls.ide.parsing import Parsers
from tests.support import applied, snapshot_of


def judged(grammar, family, accept=(), reject=()):
    """The inputs that get the wrong verdict."""
    parsers = Parsers(snapshot_of(grammar, family=family))
    wrong = [text for text in accept if parsers.parse(text).accepted is not True]
    return wrong + [text for text in reject if parsers.parse(text).accepted is not False]


def marks(snapshot, *, hints=False):
    """Each diagnostic as its code and the marked text."""
    shown = (d for d in snapshot.diagnostics if hints or d.severity != "hint")
    return [(d.code.name, snapshot.text[slice(*d.span)]) for d in shown]


def renamed(snapshot, at, name):
    return applied(snapshot, rename(snapshot, snapshot.text.index(at), name))
