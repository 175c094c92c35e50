"""A small grammar in each notation, and ways to mess one up."""

import re

SAMPLES = {
    "bnf": """Lists of things

# grammar-ls: start=list
<list> ::= <item> , <list> # more
  | <item>
<item> ::= ( <list> ) | <a name> := x
<a name> ::= a|b | ... | z
""",
    "w3c": """/* Values
   of all kinds */
value ::= object | "[" ( value ( "," value )* )? "]" // arrays
  | [a-z ]+ - "null"
object ::= "{" ( key ":" value
  | key{2,3} )* "}"
key ::=
  'a'..'z' |
  # a line of its own
  ""
""",
    "iso": """(* ISO *)
long name = digit,{ "," , long name } ;
digit
  = "0" | "1"
  | ? any digit ? (* prose *)
  ;
pair = 2 * digit, [ "x" ] ; last = pair ;
""",
    "notes": "E → TE'\nE' → +TE' | ε\nT → (E)|id\n  | aTb\n",
    "tight": "S -> A* b | A * c\nA -> a+ | |x| | || \n  | ε\n",
    "lines": "stmt:\n  if expr stmt\n  expr\nexpr:\n  id\n  expr + id\n",
    "yacc": """%token ID
%start sum
%%
sum : sum '+' term { $$ = $1 + $3; } /* add */
  | term %prec LOW
  ;
term : /* empty */
  | ID {
      $$ = 0;
    }
  ;
%%
int main() { }
""",
    "abnf": 'Rule = 1*2item [ "a" / %x41-5A ] ; one\n  / *( item )\nitem = DIGIT\nITEM =/ "b"\n',
    "peg": "Sum <- Atom ('+' Atom)* !.\nAtom <- &[0-9] [0-9]+\n  / '(' Sum ')'\n",
    "kit": """{ parserClass="P" }
file ::= item * {
  pin=1
}
private item ::= <<list id>> | 'x'
""",
    "lbnf": """Add. Exp ::= Exp "+" Exp1 ;
All. Exp1 ::= [Exp] ;
coercions Exp 1 ;
separator Exp "," ;
""",
    "sql": "<a list> ::=\n\t\t<b> [ { <comma> <b> }... ]\n\t|\tALL !! See the rules\n<b> ::= X\n",
}

_NOISE = [*"<>\"'|()[]{}*;#,\\ \t\n\r", "::=", "->", "/*", "*/", "ε", "𝜀", "\f", "\ufeff", "x", ""]


def damaged(rng, text):
    for _ in range(rng.randrange(4)):
        at = rng.randrange(len(text) + 1)
        text = text[:at] + rng.choice(_NOISE) + text[at + rng.choice([0, 0, 1, 5]) :]
    return text


def untidy(rng, text):
    """The text with other white space. It need not mean the same."""

    def respaced(space):
        if "\n" in space[0]:
            return rng.choice(["", "", " "]) + space[0] + rng.choice(["", "", "", " ", "\t"])
        return rng.choice([" "] * 8 + ["   ", "\t", "\xa0", "", "\n    "])

    return re.sub(r"\s+", respaced, text).replace("\n", rng.choice(["\n", "\n", "\r\n", "\r"]))
