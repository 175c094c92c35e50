%token IF ELSE X
%expect 1
%%
stmt : IF stmt | IF stmt ELSE stmt | X ;
