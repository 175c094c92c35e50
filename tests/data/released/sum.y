%token ATOM
%start sum
%%
term : ATOM | '(' sum ')' ;
sum  : sum '+' term { $$ = $1 + $3; }
     | term
     ;
