%token NUMBER
%token LE "<="
%nonassoc LE
%left '+' '-'
%right NEG
%%
expr : expr "<=" expr | expr '+' expr | expr '-' expr | '-' expr %prec NEG | NUMBER ;
