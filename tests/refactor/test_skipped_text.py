from grammar_ls.ide.assists.make_ll1.search import make_ll1
from tests.support import snapshot_of


def test_white_space_that_the_author_wrote_is_not_dropped_as_empty():
    text = '<s> ::= "go" ( <note> | <ws> )+ <name>\n<note> ::= "#" <name> ";"\n'
    text += '<name> ::= [a-z]+\n<ws> ::= " "+\n'
    outcome = make_ll1(snapshot_of(text, lexer="tokens"))
    assert outcome.after.text == text
    assert "`<ws>` is empty only because it is skipped" in " ".join(outcome.obstacles)
