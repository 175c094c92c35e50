" One highlighting for many notations. The server's semantic tokens refine it.
if exists('b:current_syntax')
  finish
endif

let s:angle = '[<⟨〈]\k[^<>⟨⟩〈〉|"]\{,120}[>⟩〉]'
let s:bare = '\k\+[''′]*'
let s:defines = '\%(::=\|:==\|:=\|--\?>\|=>\|<-\|[→⟶←⟵]\|=/\|=\|:\)'

" Where two items match at one place, the later wins.
execute 'syntax match bnfWord #' . s:bare . '#'
execute 'syntax match bnfName #' . s:angle . '#'
syntax match bnfOperator /[|*+?]\|\.\.\.\|\s\@1<=\/\ze\s/
syntax match bnfEmpty /\<\%([εϵλ]\|epsilon\|EPSILON\)\>\|%empty\>/
syntax match bnfString /"\%(\\.\|[^"\\]\)*"\|'\%(\\.\|[^'\\]\)*'\|“[^”]*”\|‘[^’]*’/
syntax match bnfString /\(["']\)\\\1\ze\%(\s\|$\)/
syntax match bnfCharacter /[#%]x\x\+\%([-.]\x\+\)*/
syntax match bnfCharacter /\[\%(\^[^] ]\+\|[^] "'<]*\%(\w-\w\%(\l\l\)\@!\|\\\S\)[^] "'<]*\)\]/

execute 'syntax match bnfHead #^\s*\%(' . s:angle . '\|' . s:bare . '\%( ' . s:bare . '\)\{,5}\)'
      \ . '\ze\_s*' . s:defines . '# nextgroup=bnfDefines skipwhite skipnl'
execute 'syntax match bnfDefines #' . s:defines . '# contained'

syntax match bnfDirective /\<\%(grammar-ls\|accept\|reject\):/ contained
syntax cluster bnfNotes contains=bnfDirective,@Spell
syntax match bnfComment /^\s*\%(#\%(x\x\)\@!\|\/\/\|;\+\s*\w\|-->\@!\|%\+\s\+\w\).*/ contains=@bnfNotes
syntax match bnfComment /\s\@1<=\%(#\s\+[^ |]\|\/\/\%(\s*\%(|\|$\)\)\@!\).*/ contains=@bnfNotes
syntax region bnfComment start=/\/\*/ end=/\*\// contains=@bnfNotes
syntax region bnfComment start=/(\*\%(\s*)\)\@!/ end=/\*)/ contains=@bnfNotes
syntax region bnfComment start=/{-\_s/ end=/-}/ contains=@bnfNotes
syntax region bnfComment start=/<!--/ end=/-->/ contains=@bnfNotes
syntax sync minlines=200

highlight default link bnfHead Function
highlight default link bnfName Identifier
highlight default link bnfDefines Statement
highlight default link bnfOperator Operator
highlight default link bnfEmpty Constant
highlight default link bnfString String
highlight default link bnfCharacter Character
highlight default link bnfDirective SpecialComment
highlight default link bnfComment Comment

let b:current_syntax = 'bnf'
