parser grammar TagParser;
options { tokenVocab = TagLexer; }
page : (TEXT | tag)* EOF ;
tag : '<' NAME '>' ;
