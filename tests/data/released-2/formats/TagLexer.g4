lexer grammar TagLexer;
OPEN : '<' -> pushMode(INSIDE) ;
TEXT : ~'<'+ ;
mode INSIDE;
CLOSE : '>' -> popMode ;
NAME : [a-z]+ ;
