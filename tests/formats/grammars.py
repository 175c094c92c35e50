"""One grammar for each format with a reader of its own. Each uses most of its syntax."""

ANTLR = r"""/** A toy. */
grammar Toy;
options { caseInsensitive = true; }
tokens { MADE }
@header { String s = "}"; /* } */ }

file : (stat | junk)* EOF ;
stat returns [int n] locals [int[] m] @init { $n = 0; }
    : name=ID '=' e+=expr ';' { use($expr.text); } # Assign
    | {ready()}? 'say' expr? ';'                   # Say
    ;
    catch [Exception e] { }
expr : <assoc=right> expr '^' expr | atom ; // Power.
atom : ID | INT | '(' expr ')' | '(' ')' ;
junk : '<' ~(';' | '>')+? . '>' ;

ID : LETTER (LETTER | [0-9_])* ;
INT : '0'..'9'+ ;
fragment LETTER : [a-z\u00e9] ;
NOTE : '/*' (NOTE | .)*? '*/' -> channel(HIDDEN) ;
WS : [ \t\r\n]+ -> skip ;
"""

LARK = r"""// A toy.
%import common.INT -> NUMBER
%import common (CNAME, WS)
%declare MADE
%ignore WS
%ignore /#[^\n]*/

start: stat*
?stat.2: CNAME "=" expr ";" -> assign
    | "say"i [list{expr, ","}] ";"
!expr: expr OP atom | atom # Flat.
atom: CNAME | NUMBER | "(" expr ")" | "(" ")" \
      "a".."c" ~ 1..2
list{item, mark}: item (mark item)*
OP.3: "+" | "++" | /[*^]/
%extend atom: /'\w*'/
"""

COCO = r"""using System;
COMPILER Toy
  char c = '{'; int n = 1;
IGNORECASE
CHARACTERS
  letter = 'a'..'z' + "_".
  digit = "0123456789".
  plain = ANY - '"' - '\n'.
TOKENS
  ident = letter {letter | digit}.
  number = digit {digit} | digit {digit} CONTEXT ("..").
  real = digit {digit} '.' {digit}.
  text = '"' {plain} '"'.
  made
PRAGMAS
  option = '$' letter. (. Set(la.val); .)
COMMENTS FROM "/*" TO "*/" NESTED
IGNORE '\t' + '\r' + '\n'
PRODUCTIONS
  Toy = { Stat } .
  Stat (. int v; .)
    = IF (Peek() == ")") ident "=" Expr<out v> SYNC ";" // Assign.
    | ident "<" {ANY} ">".
  Expr<. out List<int> v .> = Atom { WEAK "+" Atom }.
  Atom = ident | number [".." number] | real | text | "(" Expr<out v> ")" | "(" ")".
END Toy.
"""

GRAMMARS = {"antlr": ANTLR, "lark": LARK, "coco": COCO}
