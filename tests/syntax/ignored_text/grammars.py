"""Small grammars of every format, by file name. A `.bnf` file leaves its format to be guessed."""

from tests.formats.grammars import ANTLR, COCO, LARK

YACC = r"""/* A calculator. */
%{
int yylex(void);
%}
%define lr.type ielr
%token <int> NUM 300 "number" LE "<="
%nonassoc LE
%left '+' '-'
%right NEG
%expect 1
%start line
%%
exp : NUM
    | exp '+' exp { $$ = $1 + $3; }
    | exp '-' exp
    | exp "<=" exp
    | '-' exp %prec NEG
    ;
line : %empty | '?' line | '?' line ':' line | { begin(); } exp ';' ;
%%
int main(void) { return yyparse(); }
"""

GOCC = """// Sums.
_digit : '0'-'9' ;
int : _digit { _digit } ;
!space : ' ' | '\\n' ;

<< import "ast" >>

Sum : Sum "+" Term << ast.Add($0, $2) >>
    | Term ;
Term : int | "(" Sum ")" | empty ;
"""

LBNF = """-- Sums.
entrypoints Program ;
comment "//" ;
token Word (letter (letter | digit)*) ;
EAdd. Exp ::= Exp "+" Exp1 ;
EInt. Exp1 ::= Integer ;
ECall. Exp1 ::= Word "(" [Exp] ")" ;
coercions Exp 1 ;
separator Exp "," ;
{- The start. -}
Prog. Program ::= "run" Exp ;
"""

PEG = """# Sums.
Sum <- Term ('+' Term)* !.
Term <- [0-9]+ Space
      / '(' Sum ')'
Space <- [ \\t]*
"""

ABNF = """; Addresses.
address = name "@" name *("." name) [port]
name = 1*(ALPHA / DIGIT)
     / %x22 *%x61-7A %x22
port = ":" 1*5DIGIT
"""

GBNF = """# Lists.
root ::= "[" (item ("," item)*)? "]"
item ::= [0-9]{1,3} | "a" "b" | "a" (
    root |
    "c"
)
"""

GRAMMAR_KIT = """// Statements.
{
  parserClass="Toy"
  tokens = [ PLUS='+' ID='regexp:[a-z]+' ]
}
file ::= statement *
statement ::= ID '=' sum ';' {pin=2 recoverWhile=rest}
private rest ::= !ID
sum ::= ID {PLUS ID} * | <<list ID>>
meta list ::= '[' <<item>> ']'
"""

SQL = """-- Queries.
<query> ::= SELECT <list> [ <where clause> ]

<list> ::= <name> [ { <comma> <name> }... ]
  | <name> AS <name>

<where clause> ::= WHERE <name>

<comma> ::= ,

<name> ::= !! See the Syntax Rules
"""

MARKDOWN = """# Sums

A sum has terms.

```ebnf
(* From the left. *)
sum = sum, "+", term
    | term ;
```

And a term is, with no tag:

```
term = "x" | "(", sum, ")" ;
```
"""

# Each takes a comment, so that it is tried in every style.
_INFORMAL = {
    "classic": '{}\n<e> ::= <e> "<" <e>\n    | <t>\n<t> ::= "x" | "(" <e> ")" | "x" "!"\n',
    "w3c": '{}\nlist ::= item ("," item)*\nitem ::= [a-z]+ | "[" list? "]"\n  | "[" "*" "]"\n',
    "iso": '{}\ne = e, "<", e\n  | t ;\nt = "x", {{ "!" }} | "(", [ e ], ")" ;\n',
    "arrows": "{}\nE -> E + T | T\nT -> ( E ) T' | id\nT' -> * T\n   | ε\n",
    "levels": '{}\n%left "+"\n%right "^"\n%start e\n\nt ::= "x"\ne ::= e "+" e | e "^" e | t\n',
}
_STYLES = {
    "hash": "# A small grammar.",
    "slashes": "// A small grammar.",
    "semicolon": "; A small grammar.",
    "dashes": "-- A small grammar.",
    "percent": "% A small grammar.",
    "bang": "! A small grammar.",
    "c": "/* A small grammar. */",
    "pascal": "(* A small grammar. *)",
    "haskell": "{- A small grammar. -}",
    "html": "<!-- A small grammar. -->",
}

_NAMED = {
    "calculator.y": YACC,
    "sums.cf": LBNF,
    "sums.peg": PEG,
    "address.abnf": ABNF,
    "Toy.g4": ANTLR,
    "toy.lark": LARK,
    "Toy.atg": COCO,
}

FORMATS = {
    **_NAMED,
    **{f"{name}.bnf": text for name, text in _NAMED.items()},
    "lists.gbnf": GBNF,
    "gocc.bnf": GOCC,
    "grammar-kit.bnf": GRAMMAR_KIT,
    "sql.bnf": SQL,
    "sums.md": MARKDOWN,
}
INFORMAL = {
    f"{name}-{style}.bnf": text.format(comment)
    for style, comment in _STYLES.items()
    for name, text in _INFORMAL.items()
    # There `;` ends the rules, and `%` starts the declarations.
    if (name, style) not in [("iso", "semicolon"), ("levels", "percent")]
}
