"""Creating a rule for an undefined name. It starts out as the terminal that the name was read as.

<s> ::= <digit>          <s> ::= <digit>
                         <digit> ::= "digit"
"""

from grammar_ls.refactor.draft import Draft
from grammar_ls.syntax.nodes import Alternative, Literal, Name
from grammar_ls.syntax.tokens import name_of


def create_rule(draft: Draft, user: str, use: Name) -> None:
    word = name_of(use.text)
    model = draft.head(user)
    # A head is written like the others, even where its uses are not.
    text = (
        use.text if use.bracketed == model.bracketed else f"<{word}>" if model.bracketed else word
    )
    quote = "'" if '"' in word else '"'
    body = Alternative((Literal(word, quote + word + quote),))
    draft.add(Name(use.name, text), user, (body,))
