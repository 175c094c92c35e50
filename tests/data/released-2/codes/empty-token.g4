grammar empty;
s : A 'b' ;
A : 'a'* ;
