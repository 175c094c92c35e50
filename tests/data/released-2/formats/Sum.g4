grammar Sum;
import Words;
file : expr EOF ;
expr : <assoc=right> expr '^' expr | expr '*' expr | expr '+' expr | atom ;
atom : NUMBER | WORD | '(' expr ')' ;
NUMBER : DIGIT+ ;
fragment DIGIT : [0-9] ;
SPACE : ' '+ -> skip ;
