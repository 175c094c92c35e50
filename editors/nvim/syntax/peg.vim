runtime syntax/bnf.vim
