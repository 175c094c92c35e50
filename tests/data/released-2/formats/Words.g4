lexer grammar Words;
WORD : [a-z]+ ;
