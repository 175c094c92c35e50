"""Small files in each notation, with the productions that must be read from them.

In the expected rules a terminal is in single quotes, a class in `[ ]` and opaque text in `? ?`.
"""

import pytest

from grammar_ls.syntax.nodes import Chars, Group, Literal, Lookahead, Name, Opaque
from tests.support import snapshot_of


def read(text, **settings):
    snapshot = snapshot_of(text, lexer="symbols", **settings)
    grammar = snapshot.grammar

    def item(node):
        if isinstance(node, Name):
            return node.name if node.name in grammar.rules else f"'{node.name}'"
        if isinstance(node, Literal):
            return f"'{node.value}'"
        if isinstance(node, Chars):
            return (
                "["
                + "".join(f"{chr(a)}-{chr(b)}" if a < b else chr(a) for a, b in node.ranges)
                + "]"
            )
        if isinstance(node, Opaque):
            return f"?{node.text}?"
        if isinstance(node, Group):
            return f"({choice(node.alternatives)})"
        if isinstance(node, Lookahead):
            return node.sign + item(node.item)
        counts = node.low, node.high
        return item(node.item) + {(0, 1): "?", (0, None): "*", (1, None): "+"}.get(
            counts, f"{{{node.low},{node.high}}}"
        )

    def choice(alternatives):
        return " | ".join(" ".join(map(item, body.items)) or "ε" for body in alternatives)

    rules = []
    for head in grammar.rules_in_order:
        origin = grammar.origin(head)
        bodies = zip(origin.choices, grammar.cfg.alternatives[head], strict=True)
        text = " | ".join(choice([c.alternative]) if body else "ε" for c, body in bodies)
        rules.append(f"{origin.definition.rule.head.name} = {text}")
    assert [d.message for d in snapshot.diagnostics if d.code.name == "syntax-error"] == []
    return "; ".join(rules)


CASES = {
    # Easy to misread.
    "options with the sign in front": (
        "s ::= ?sign n ?'%' | '(' ?s ')' n? sign\nsign ::= ?n n ?n '-'\nn ::= '1' | ? a digit ?",
        "s = sign? n '%'? | '(' s? ')' n? sign; sign = n? n n? '-'; n = '1' | ?? a digit ??",
    ),
    "an alternative in a comment": (
        "s : A /*| B*/ | t (* | C *)\nt : /* | */ | D",
        "s = 'A' | t; t = '/*' | '*/' | 'D'",
    ),
    "weights that touch their symbol": (
        "s = t:3 | s '+' t: 1\nt = '(' s ')' | '-':2 | ';'",
        "s = t | s '+' t; t = '(' s ')' | '-' | ';'",
    ),
    "a regex's group that captures nothing": (
        "<w> ::= [a-z](?:_[a-z])*",
        "w = [a-z] ('_' [a-z])*",
    ),
    "classes in prose": (
        "s = '(' w ')'\nw = a sequence of [a-f] or [0-9]",
        "s = '(' w ')'; w = ?a sequence of [a-f] or [0-9]?",
    ),
    "the letters of both cases": ('s ::= "a" | ... | "Z" | "_"', "s = [A-Za-z] | '_'"),
    "more blocks than repetitions": (
        "<s> ::= do {<stmt list>} | try {<stmt list>} | {<s> , <s>} | x {, x}",
        "s = 'do' '{' 'stmt list' '}' | 'try' '{' 'stmt list' '}' | '{' s ',' s '}'"
        " | 'x' '{' ',' 'x' '}'",
    ),
    "E as the only bare word": (
        '<a> ::= <b> <c>\n<b> ::= E | "+"\n<c> ::= <d>\n<d> ::= <f>\n<f> ::= <g>\n<g> ::= "x"',
        "a = b c; b = ε | '+'; c = d; d = f; f = g; g = 'x'",
    ),
    "brackets before a star": ('s ::= "x" ["," "x"]* ["!"]', "s = 'x' (',' 'x')* ('!')?"),
    "quotes only below the head": (
        "s :\n  t ( ',' t )* |\n  '-' [ t ] ;\nt :\n  '.' ;",
        "s = t (',' t)* | '-' (t)?; t = '.'",
    ),
    "lines that would never end as a sequence": (
        "<s> ::= IF <e> <s>\n        GO <e>\n        END\n<e> ::= X | Y",
        "s = 'IF' e s | 'GO' e | 'END'; e = 'X' | 'Y'",
    ),
    "regex escapes among regexes": (
        's ::= "\\(" n "\\+=" n\nn ::= "[0-9]+"',
        "s = '(' n '+=' n; n = ?\"[0-9]+\"?",
    ),
    "backslashes among plain signs": (
        's ::= "\\(" n ")" | "\\[" n "+"\nn ::= "[0-9]+"',
        "s = '\\(' n ')' | '\\[' n '+'; n = ?\"[0-9]+\"?",
    ),
    "E for ε throughout": (
        '<a> ::= "x" <b> | E\n<b> ::= E | <c>\n<c> ::= "," | E',
        "a = 'x' b | ε; b = ε | c; c = ',' | ε",
    ),
    "E in lists of letters": (
        "<a> ::= D | E\n<b> ::= E | F\n<c> ::= PI | E",
        "a = 'D' | 'E'; b = 'E' | 'F'; c = 'PI' | 'E'",
    ),
    "braces around a list of statements": (
        "<if> ::= IF X { <stmt-list> } [ELSE GO]\n<stmt-list> ::= GO",
        "if = 'IF' 'X' '{' stmt-list '}' ('ELSE' 'GO')?; stmt-list = 'GO'",
    ),
    "TatSu's types": (
        "sum::Add = l:n '+' r:n ;\nn::Leaf::Node = v:'1' ;",
        "sum = n '+' n; n = '1'",
    ),
    "ranges in a string": (
        'w ::= "a-z|A-Z"* "0..9" "a-f, 0-9, _" "a-b"',
        "w = [A-Za-z]* [0-9] [0-9_a-f] 'a-b'",
    ),
    "a padded class": ('w ::= "(" [ a-z ]', "w = '(' [a-z]"),
    "bare ranges in a row": ("<w> ::= A-Za-z | x", "w = [A-Za-z] | 'x'"),
    "a quoted ellipsis": (
        'l = "a" | "..." | "z" ;\nop = "+" | "..." | "=" ;',
        "l = [a-z]; op = '+' | '...' | '='",
    ),
    "a regex in a call": ("n ::= REGEXP('[0-9]+') '+'", "n = ?REGEXP('[0-9]+')? '+'"),
    "an optional word among classes": (
        "<s> ::= new [local] [xy]\n<n> ::= [0-9]+",
        "s = 'new' ('local')? [x-y]; n = [0-9]+",
    ),
    "a regex in brackets": ('s = "{" [/$/] {/./} ;', "s = '{' (?/$/?)? (?/./?)*"),
    "brackets before a plus": ('s = "(" ["a" | s]+ ;', "s = '(' ('a' | s)+"),
    "labels with few strings": (
        's = k:(/[^=]+/) {@+:n} ;\nn = "#" v:/.*/ ;',
        "s = (?/[^=]+/?) (n)*; n = '#' ?/.*/?",
    ),
    "one comment after dashes": ('s ::= "(" s -- TODO: allow more?', "s = '(' s"),
    "a word after dashes": ("<s> ::= ( <s> )   -- grouping\n  | x", "s = '(' s ')' | 'x'"),
    "a quote in a comment after an escape": (
        "a = '\\\\\\''; (* \\' *)\nb = '+', a ;",
        "a = '\\''; b = '+' a",
    ),
    "a rule in another style": (
        'f := b "$" p\nb := "h"\np: b | f',
        "f = b '$' p; b = 'h'; p = b | f",
    ),
    "instaparse": (
        "l = <'['> i <w ',' w>? <']'>\n<i> = #'[0-9]+'\nw = ' '",
        "l = ('[') i (w ',' w)? (']'); i = ?#'[0-9]+'?; w = ' '",
    ),
    "epsilon in windows-1253": ("S -> a S b | å", "S = 'a' S 'b' | ε"),
    "a swedish letter": ("V -> a | å | ä", "V = 'a' | 'å' | 'ä'"),
    "labels": ('p = "(" ~ key:w "," rest+=w @:w ")" $ ;', "p = '(' 'w' ',' 'w' 'w' ')'"),
    "examples in a comment": (
        's = t, "!";\n(*\n1 -> "a"\n2 -> "b"\n3 -> "c"\n*)\nt\n  = "x";\nu = "y", t;',
        "s = t '!'; t = 'x'; u = 'y' t",
    ),
    "a name that starts like a modifier": (
        'p = left paren, "x";\nleft paren = "(";',
        "p = left paren 'x'; left paren = '('",
    ),
    "forgotten angle brackets": (
        '<s> ::= "if" ID "do" t "end" ID ID ID\n<t> ::= ";"',
        "s = 'if' 'ID' 'do' t 'end' 'ID' 'ID' 'ID'; t = ';'",
    ),
    "one leading bar": (
        'a ::= b? ","\n  | "x"\nb ::=\n  | "y"\n  | "z"',
        "a = b? ',' | 'x'; b = 'y' | 'z'",
    ),
    "a few quoted signs": (
        "<e> ::= <e> + <t> | <t>\n<t> ::= '(' <e> ')' | x",
        "e = e '+' t | t; t = '(' e ')' | 'x'",
    ),
    "unquoted parentheses": (
        'e ::= t ("+" | "-") t\nt ::= "x" | ( e )',
        "e = t ('+' | '-') t; t = 'x' | '(' e ')'",
    ),
    "one of, among quotes": (
        'a ::= one of "," ";"\nb ::= "." a\nc ::= one of + -',
        "a = ',' | ';'; b = '.' a; c = '+' | '-'",
    ),
    "classes written loosely": (
        "a ::= '.' [a-c|x-z] [a-z | A-Z] [^'b']",
        "a = '.' [a-cx-z] [A-Za-z] [\0-ac-\U0010ffff]",
    ),
    "the empty string in words": ("<a> ::= x | <empty string>", "a = 'x' | ε"),
    "backticks": ("c = `(` [a] `)` | `an odd word`", "c = '(' ('a')? ')' | ?`an odd word`?"),
    "counts among quotes": (
        'a ::= "." 3 * b c{,2} d {2, 4} e{1-3} *("," f) 1*g (h)...',
        "a = '.' 'b'{3,3} 'c'{0,2} 'd'{2,4} 'e'{1,3} (',' 'f')* 'g'+ ('h')+",
    ),
    "code points": ('a ::= "." U+0041 0x30..0x39 \\x42', "a = '.' 'A' [0-9] 'B'"),
    "more ranges": (
        "a ::= '.' 'a-z' '\\x41-\\x43' '0' to '7' [0 - 9] [a-c d-f _]\nb ::= '1' ... | '4'",
        "a = '.' [a-z] [A-C] [0-7] [0-9] [_a-f]; b = [1-4]",
    ),
    "classes beside options": (
        'a ::= "." [b] [eE] [01] [! & _ ,]\nb ::= "x"',
        "a = '.' (b)? [Ee] [0-1] [!&,_]; b = 'x'",
    ),
    "negated choice": ("a ::= '.' ~('b' | 'c')", "a = '.' [\0-ad-\U0010ffff]"),
    "regexes in quotes": (
        'a ::= "." r"x+" "[a-z]+" /ab/',
        'a = \'.\' ?r"x+"? ?"[a-z]+"? ?/ab/?',
    ),
    "a string in either case": ('a ::= "go"i "."', "a = 'go' '.'"),
    "descriptions": (
        'a ::= "." b | all visible signs\nb ::= "x" ? odd sign ? "y"',
        "a = '.' b | ?all visible signs?; b = 'x' ?? odd sign ?? 'y'",
    ),
    "ecmascript's flags": ('E[In] ::= "(" E[+In] ")" | [~In] "x"', "E = '(' E ')' | 'x'"),
    "marked names": ('$a ::= $b "," w\n$b ::= "x"\nw! ::= " "', "$a = $b ',' w; $b = 'x'; w = ' '"),
    "a signed number": ("<n> ::= -1.5 | 2 | <n> -1", "n = '-1.5' | '2' | n '-' '1'"),
    "yacc tokens named like ε": ("%token LAMBDA\n%%\ns : LAMBDA | %empty ;", "s = 'LAMBDA' | ε"),
    "yacc tokens of capitals": ("%token AB\n%%\nA : AB | B ;\nB : A A ;", "A = 'AB' | B; B = A A"),
    "yacc annotations": (
        "%token N\n%%\ne : N[a] '+' N[b] %dprec 1 | N <int>{ $$ = 1; } N %merge <m> ;",
        "e = 'N' '+' 'N' | 'N' 'N'",
    ),
    "yacc with C++": (
        "%code {\n  switch (x) {\ndefault: f();\n  }\n}\n%%\nl : %empty | l A { o << $1; } ;",
        "l = ε | l 'A'",
    ),
    "gocc's quoted empty": ('S : S "b" << $0, nil >> | "empty" ;', "S = S 'b' | ε"),
    "lbnf's internal rule": (
        'S1. Stm ::= [ Id ] ;\ninternal Typed. Stm ::= Stm "::" Id ;\nterminator Id "" ;',
        "Stm = [Id]; [Id] = ε | 'Id' [Id]",
    ),
    "iso counts": ('d = 4 * n, "-", 2 * n;\nn = "0";', "d = n{4,4} '-' n{2,2}; n = '0'"),
    "nested comment": ('(* a (* b *)\n old = "x";\n*)\ns = "a", "b";', "s = 'a' 'b'"),
    "opener within a comment": ('(* write (* to open *)\ns = "a", "b";', "s = 'a' 'b'"),
    "spaced head above its operator": (
        "a list\n    = an item, {',', an item};\nan item\n    = 'k';",
        "a list = an item (',' an item)*; an item = 'k'",
    ),
    "w3c backslash": (
        "E ::= '\\' [tn\"'\\]\nq ::= '\"' E* '\"'",
        "E = '\\' [\"'\\nt]; q = '\"' E* '\"'",
    ),
    "w3c link": (
        'D ::= W+ "."\nW ::= [https://a.org/b#c]',
        "D = W+ '.'; W = ?[https://a.org/b#c]?",
    ),
    "comment above the operator": ('T : L "x" ;\n\nL\n  // So.\n  : "y" ;', "T = L 'x'; L = 'y'"),
    "quoted signature": ('a := b "$$"\nb := "x"', "a = b '$$'; b = 'x'"),
    "rule in a block comment": ('/*\n <x> ::= y\n*/\ns : "a" ;', "s = 'a'"),
    "comment with a number": ("<a> ::= 'x' ; radix 16\n  | ',' ; radix 8", "a = 'x' | ','"),
    "short comment set apart": ("A := B { B | _ }   // KY\nB := x", "A = B (B | '_')*; B = 'x'"),
    "latex empty": ("S -> a S | \\epsilon", "S = 'a' S | ε"),
    "marked empty": ("<a> ::= X <a> | #nothing#", "a = 'X' a | ε"),
    "ranges within one string": ("w ::= ['a-fA-F']+ ','", "w = [A-Fa-f]+ ','"),
    "spaced bare ranges": ("M := 1 - 7 | p - t\nN := a - b", "M = [1-7] | [p-t]; N = 'a' '-' 'b'"),
    "range with an arrow": ('d ::= "0"->"9" ","', "d = [0-9] ','"),
    "odd special sequences": (
        "t = '<' ? . ?* ;\no = ?[1-7]? ;\ns = (? one of \"+?(\" ?) ;",
        "t = '<' ?? . ??*; o = ??[1-7]??; s = (?? one of \"+?(\" ??)",
    ),
    "escaped angle": ("<r> ::= <r> \\< x | <r> \\<= x", "r = r '<' 'x' | r '<=' 'x'"),
    "either curly quote closes": ("B ::= ‘[‘ T ‘]’\nT ::= ‘t’", "B = '[' T ']'; T = 't'"),
    "weights": ("z = p+\np = 'cat' :3 | 'dog' :1", "z = p+; p = 'cat' | 'dog'"),
    "numbers after rules": ("P → k Q   (1)\nQ → z   (2)", "P = 'k' Q; Q = 'z'"),
    "double prime": ('P -> kP"\nP" -> mP" | ε', "P = 'k' P''; P'' = 'm' P'' | ε"),
    "abnf with bars": ("t = *( p | %x41 )\np = 2*DIGIT", "t = (p | 'A')*; p = 'digit'{2,None}"),
    "bare regex": ('<p> ::= <k> "=" ;\n<k> ::= ^([k-q]+) ;', "p = k '='; k = ?^([k-q]+)?"),
    "lone semicolon": ("t : b\n  | t + b\n  ;\nb : x\nc : y", "t = b | t '+' b; b = 'x'; c = 'y'"),
    "one rule with a semicolon": (
        'a := "(" b ;\nb := "x"\nc := "y"',
        "a = '(' b; b = 'x'; c = 'y'",
    ),
    # Heads and operators.
    "classic": ("<a> ::= <b c> \"x\" | y\n<b c> ::= 'z'", "a = b c 'x' | 'y'; b c = 'z'"),
    "repeated heads": ("A -> a\nB -> b\nA -> B", "A = 'a' | B; B = 'b'"),
    "one symbol with and without brackets": ("a ::= <b> x\nb ::= y", "a = b 'x'; b = 'y'"),
    "operator on the next line": ("a\n  : b\n  | c\n  ;\nb\n  : x ;", "a = b | 'c'; b = 'x'"),
    "operator for each alternative": ("a ::= x\n  ::= a + x", "a = 'x' | a '+' 'x'"),
    "mixed operators": ('a ::= b c\nb = "x"\nc := "y"', "a = b c; b = 'x'; c = 'y'"),
    "odd operator throughout": ("<a> :== <b>\n<b> :== <c>\n<c> :== x", "a = b; b = c; c = 'x'"),
    "long arrows": ("〈a〉 ⟶ ⟨b⟩ x\n⟨b⟩ ⟶ ϵ", "a = b 'x'; b = ε"),
    "double arrow": ("S => a S | b", "S = 'a' S | 'b'"),
    "no spaces": ("<a>::=<b>|<a>+<b>\n<b>::=0|1", "a = b | a '+' b; b = '0' | '1'"),
    "string against the operator": ('a::="x"b\nb::="="', "a = 'x' b; b = '='"),
    "sign against the operator": ("<a>::=-<a>|x", "a = '-' a | 'x'"),
    "padded names": ("< a > ::= < b c > x\n< b c > ::= y", "a = b c 'x'; b c = 'y'"),
    "primes": ("E → T E′\nE’ → + T E' | ε\nT → id", "E = T E'; E' = '+' T E' | ε; T = 'id'"),
    "primes on brackets": ("<e> ::= x <e>'\n<e>' ::= y | ε", "e = 'x' e'; e' = 'y' | ε"),
    "any script": ("वाक्य ::= 名前 слово\n名前 ::= x", "वाक्य = 名前 'слово'; 名前 = 'x'"),
    "numbered": ("1. S -> A b\n(2) A -> a\n[3] A -> c\n4 A -> d", "S = A 'b'; A = 'a' | 'c' | 'd'"),
    "parameters": ("<s> ::= <list(<x>)>\n<list(e)> ::= e", "s = list(x); list = ε; list(x) = 'x'"),
    "comment in the head": ("<a> /* Type */ ::= x", "a = 'x'"),
    "several rules on a line": ("S -> A z ; A -> x A | ε", "S = A 'z'; A = 'x' A | ε"),
    "several quoted rules on a line": ('a = b, "x"; b = "y";', "a = b 'x'; b = 'y'"),
    "quoted equals after a colon": ('a : "=" b ;\nb : "x" ;', "a = '=' b; b = 'x'"),
    "bare names with spaces": (
        "if statement ::= if e then simple statement\nsimple statement ::= go | if statement",
        "if statement = 'if' 'e' 'then' simple statement; simple statement = 'go' | if statement",
    ),
    "odd names": (
        'a ::= "x"\nargs? ::= a\n:start ::= a\nif/else ::= a',
        "a = 'x'; args? = a; :start = a; if/else = a",
    ),
    "remark in the head": ("<a> (optional) ::= x", "a = 'x'"),
    "tokens defined another way": (
        '<a> ::= NUM "+" ID | OP\n\nNUM : [0-9]+\nID : [a-z]+\nOP : "-" | "*"',
        "a = NUM '+' ID | OP; NUM = [0-9]+; ID = [a-z]+; OP = '-' | '*'",
    ),
    "words before a full stop": (
        'm = MODULE id x y.\nx = "+".',
        "m = 'MODULE' 'id' x 'y'; x = '+'",
    ),
    "prose in a rule": (
        'c ::= <any char but ">"> | any character except "\nd ::= "-" isn\'t here',
        "c = 'any char but \">\"' | ?any character except \"?; d = '-' 'isn't' 'here'",
    ),
    "raw regexes": (
        's ::= "[^"]*" | \\" "+" \\" | #"\\d+"',
        's = ?"[^"]*"? | \'"\' \'+\' \'"\' | ?#"\\d+"?',
    ),
    "nearley": ('a -> "+" b {% d => d[1] %}\nb -> "x"', "a = '+' b; b = 'x'"),
    "keyword named like a rule": (
        "<s> ::= <if>\n<if> ::= if <s> | go",
        "s = if; if = 'if' s | 'go'",
    ),
    # Doubt 1: brackets and postfix signs.
    "textbook expression": (
        "E -> E + T | T\nT -> T * a | ( E )",
        "E = E '+' T | T; T = T '*' 'a' | '(' E ')'",
    ),
    "balanced": (
        "S -> ( S ) S | [ S ] S | { S } | ε",
        "S = '(' S ')' S | '[' S ']' S | '{' S '}' | ε",
    ),
    "regular expressions": ("R -> R + R | R* | ( R ) | a", "R = R '+' R | R '*' | '(' R ')' | 'a'"),
    "w3c": ('a ::= (b | "c")* d? [0-9]+\nb ::= #x41', "a = (b | 'c')* 'd'? [0-9]+; b = 'A'"),
    "w3c without quotes": (
        "list ::= item (COMMA item)* end?",
        "list = 'item' ('COMMA' 'item')* 'end'?",
    ),
    "ebnf with bare terminals": (
        "<e> ::= <t> { (+ | -) <t> }\n<t> ::= ( <e> ) | id\n<s> ::= if <e> [ else <s> ]",
        "e = t (('+' | '-') t)*; t = '(' e ')' | 'id'; s = 'if' e ('else' s)?",
    ),
    "blocks and indexes": (
        "<s> ::= { <ss> } | id [ <e> ] = <e> ;\n<ss> ::= <s> <ss> | ε\n<e> ::= id",
        "s = '{' ss '}' | 'id' '[' e ']' '=' e ';'; ss = s ss | ε; e = 'id'",
    ),
    "braces before a postfix": (
        "<b> ::= { {<s>}* }\n<s> ::= x * y",
        "b = '{' (s)* '}'; s = 'x' '*' 'y'",
    ),
    "only punctuation": (
        'a ::= "(" op ")"\nop ::= + | * | ( | <=',
        "a = '(' op ')'; op = '+' | '*' | '(' | '<='",
    ),
    "double bar": ("<e> ::= <e> || <t> | <t>\n<t> ::= x", "e = e '||' t | t; t = 'x'"),
    "absolute value": ("<e> ::= |<e>| | x", "e = ?|? e ?|? | 'x'"),
    "comparison": ("<c> ::= <e> < <e> | <e> <= <e>\n<e> ::= x", "c = e '<' e | e '<=' e; e = 'x'"),
    "counts": ('a ::= "x"{2} "y"{1,3} "z"{2,}', "a = 'x'{2,2} 'y'{1,3} 'z'{2,None}"),
    # Doubt 2: semicolons.
    "terminator, at times left out": ('a = b ;\nb = c\nc = "x" ;', "a = b; b = c; c = 'x'"),
    "semicolon as a terminal": (
        "S -> A ; S | A\nA -> x ;\nB -> y",
        "S = A ';' S | A; A = 'x' ';'; B = 'y'",
    ),
    "semicolon as a comment": ('; title\na ::= "x" b ; a note\nb ::= "y"', "a = 'x' b; b = 'y'"),
    "full stop": ('a = b {"," b}.\nb = "x" .', "a = b (',' b)*; b = 'x'"),
    # Doubt 3: leading bars.
    "decoration": ("a ::=\n  | x\n  | b\nb ::=\n  | y", "a = 'x' | b; b = 'y'"),
    "leading empty": (
        "a ::= x\n  | b\nb ::= y\n  | c\nc ::=\n  | z",
        "a = 'x' | b; b = 'y' | c; c = ε | 'z'",
    ),
    "commented empty": ("a : /* empty */\n  | a x\n  ;", "a = ε | a 'x'"),
    # Doubt 5: backslashes and quotes.
    "escapes": (r'''a ::= "\"" | '\'' | "\\" | "\x41"''', "a = '\"' | ''' | '\\' | 'A'"),
    "lone backslash": (r"a ::= '\' b | '/'", "a = '\\' 'b' | '/'"),
    "quoted quote": ('a ::= """ b """ | "+"', "a = '\"' 'b' '\"' | '+'"),
    "curly quotes": ("a ::= “x” ‘y’ “+”", "a = 'x' 'y' '+'"),
    "bare quotes": (
        "<s> ::= \" <c> \" | ' <c> '\n<c> ::= x",
        "s = '\"' c '\"' | ''' c '''; c = 'x'",
    ),
    # Doubt 6: words for ε.
    "empty words": (
        "A -> epsilon | B\nB -> <empty> | C\nC -> λ | e",
        "A = ε | B; B = ε | C; C = ε | 'e'",
    ),
    "empty strings": ('a ::= "" | b\nb ::= \'\' | "x" |', "a = ε | b; b = ε | 'x' | ε"),
    "defined empty": ("a ::= empty\nempty ::= x", "a = empty; empty = 'x'"),
    "empty rule of that name": ("<a> ::= x | <empty>\n<empty> ::=", "a = 'x' | empty; empty = ε"),
    "not alone": ("T -> λ x . T | empty set", "T = 'λ' 'x' '.' T | 'empty' 'set'"),
    # Doubt 7, and other comments.
    "hash as a terminal": (
        "S -> a # b | #\n# a note\nT -> #include x",
        "S = 'a' '#' 'b' | '#'; T = '#include' 'x'",
    ),
    "comment after bare terminals": ("S -> c c # a note on this", "S = 'c' 'c'"),
    "all comments": (
        '// a\n/* b\nx ::= y */\ns ::= "x" # c\n (* d *) {- e -} <!-- f --> "y" -- g h\n-- i',
        "s = 'x' 'y'",
    ),
    "comment markers as terminals": (
        "<c> ::= // <t> | /* <t> */\n<t> ::= x",
        "c = '//' t | '/*' t '*/'; t = 'x'",
    ),
    # Sets of characters.
    "ranges": ("a ::= 'a'..'z' | '0'-'9' | \"A\" ... \"F\"", "a = [a-z] | [0-9] | [A-F]"),
    "ellipsis": ("<l> ::= a | b | ... | z | 0 | … | 9", "l = 'a' | [b-z] | [0-9]"),
    "class of letters": ("e ::= [eE] [+-]? [0-9]+", "e = [Ee] [+-]? [0-9]+"),
    "option of a rule": ('a ::= [b] [0-9]\nb ::= "x"', "a = (b)? [0-9]; b = 'x'"),
    "class minus a character": ('a ::= [a-e] - "c"', "a = [a-bd-e]"),
    "regex": ("num ::= /[1-9][0-9]*/\na ::= num / num", "num = ?/[1-9][0-9]*/?; a = num '/' num"),
    "described in a comment": ("<a> ::= <id>\n<id> ::= /* any name */", "a = id; id = ?<id>…?"),
    # Families.
    "iso": (
        'signed number = [ "-" ], digit, { digit } | 2 * "x" | ? any ? ;\ndigit = "0" | letter - "a" ;',
        "signed number = ('-')? digit (digit)* | 'x'{2,2} | ?? any ??; digit = '0' | ?letter - \"a\"?",
    ),
    "iso without quotes": (
        "call = ID, LP, [ args ], RP;\nargs = ID, { COMMA, ID };",
        "call = 'ID' 'LP' (args)? 'RP'; args = 'ID' ('COMMA' 'ID')*",
    ),
    "yacc": (
        "%{\nint x: 1;\n%}\n%token NUM\n%%\ne : e '+' e { if (x) { $$ = '}'; } }\n"
        "  | '-' e %prec NEG\n  | %empty\n  ;\n%%\nmain: x = 1;",
        "e = e '+' e | '-' e | ε",
    ),
    "gocc": (
        "id : 'a'-'z' {'a'-'z'} ;\n<< import \"x\" >>\nE : E \"+\" id << f($0, $2), nil >> | empty ;",
        "id = [a-z] ([a-z])*; E = E '+' id | ε",
    ),
    "lark style": ('?e: t ("+" t)*\n!t: "x"', "e = t ('+' t)*; t = 'x'"),
    "pegen style": ("a[node*] (memo): b '+'\nb[node*]: 'x'", "a = b '+'; b = 'x'"),
    "antlr style": (
        "grammar G;\ne : t ('+' t)* ;\nfragment t : [a-z]+ ;",
        "e = t ('+' t)*; t = [a-z]+",
    ),
    "sql": (
        "A title\n=======\n\n--p\n<s> is described here in words.\n--/p\n\n"
        "<s> ::=\n\t\tSELECT [ ALL ] <c> [ { <comma> <c> }... ]\n\t|\t( <c>... )\n\n"
        "<comma> ::= ,\n<c> ::= !! See the rules.\n<bar> ::= |\n<lb> ::= [",
        "s = 'SELECT' ('ALL')? c ((comma c)+)? | '(' c+ ')'; comma = ','; "
        "c = ?<c>…?; bar = '|'; lb = '['",
    ),
    "actions": (
        "<a> ::= X -> one\n  | <a> Y -> two\n  | Z -> three",
        "a = 'X' | a 'Y' | 'Z'",
    ),
    "grammar-kit": (
        "{\n  tokens = [\n    PLUS = '+'\n  ]\n}\nprivate a ::= !b {c | 'x'}* [b] <<list b>> {pin=1}\nb ::= &'y'",
        "a = !b ('c' | 'x')* (b)? ?<<list b>>?; b = &'y'",
    ),
    "peg": ("A <- B / !'x' [ab]* .\nB <- 'y'?", "A = B | !'x' [a-b]* [\0-\U0010ffff]; B = 'y'?"),
    "abnf": (
        'Rule = 1*DIGIT *( "," item ) / 2*4item ; note\nrule =/ [ %x41-5A ] 3ITEM\nitem = %d97.98 / <some prose>',
        "rule = 'digit'+ (',' item)* | item{2,4} | ([A-Z])? item{3,3}; item = 'ab' | ?<some prose>?",
    ),
    "lbnf": (
        'EAdd. Exp ::= Exp "+" Exp1 ;\nECall. Exp1 ::= "(" [Exp] ")" ;\ncoercions Exp 1 ;\nseparator Exp "," ;',
        "Exp = Exp '+' Exp1 | Exp1; Exp1 = '(' [Exp] ')' | '(' Exp ')'; [Exp] = ε | Exp | Exp ',' [Exp]",
    ),
    "a line for each alternative": (
        "Block:\n    { Statements }\n    Statement\n\nStatements:\n    Statement\n    Statements Statement",
        "Block = '{' Statements '}' | 'Statement'; Statements = 'Statement' | Statements 'Statement'",
    ),
    # Course notes.
    "run together": ("S → aSb | ε", "S = 'a' S 'b' | ε"),
    "run together with tokens": (
        "E → TE'\nE' → +TE' | ε\nT → (E) | id | T*num",
        "E = T E'; E' = '+' T E' | ε; T = '(' E ')' | 'id' | T '*' 'num'",
    ),
    "run together with digits": ("S -> 0S1 | A1\nA -> 01", "S = '0' S '1' | A '1'; A = '0' '1'"),
    "numbered heads": ("S0 -> aS1 | b\nS1 -> S0c", "S0 = 'a' S1 | 'b'; S1 = S0 'c'"),
    "run together beside a long head": (
        "Start -> S\nS -> Sa | bStart",
        "Start = S; S = S 'a' | 'b' Start",
    ),
    "a long head is no run": ("S -> Stmt S | foo\nStmt -> x", "S = Stmt S | 'foo'; Stmt = 'x'"),
    "slashes for bars": ("S -> aA/b\nA -> c/d", "S = 'a' A | 'b'; A = 'c' | 'd'"),
    "stand-ins for ε": ("S -> aA | ∈\nA -> b | €", "S = 'a' A | ε; A = 'b' | ε"),
    "backticks as primes": ("E -> x E`\nE` -> + E` | ε", "E = 'x' E'; E' = '+' E' | ε"),
    "sets below the rules": ("S -> a A\nA -> x\nFIRST(S) = { a }", "S = 'a' A; A = 'x'"),
    "floor division": (
        "T -> T // F | F\nF -> x\n  | F // T",
        "T = T '//' F | F; F = 'x' | F '//' T",
    ),
    "statements that end in a semicolon": (
        "s -> print e ;\ne -> id",
        "s = 'print' e ';'; e = 'id'",
    ),
    "capital tokens": ("S -> LP L RP | NUM\nL -> S L | ε", "S = 'LP' L 'RP' | 'NUM'; L = S L | ε"),
    "empty body among repeated heads": ("A -> x B\nB -> y B\nB ->", "A = 'x' B; B = 'y' B | ε"),
    "numbered alternatives": ("1. S -> a S\n2.   | b\n(3)  | c", "S = 'a' S | 'b' | 'c'"),
    "pasted bars": ("＜a＞ → x ∣ y ｜ Є", "a = 'x' | 'y' | ε"),
    "a label before the head": (
        "Terms  e ::= x | e t\nTypes  t ::= Int",
        "e = 'x' | e t; t = 'Int'",
    ),
    "semicolon above an operator": ("l ::= s ; l\n  ::= s\ns ::= id", "l = s ';' l | s; s = 'id'"),
    "apostrophes": ("<a> ::= don't <b >\n<b> ::= o'clock", "a = 'don't' b; b = 'o'clock'"),
    "only words for terminals": (
        "s ::= ID (TO b)? b*\nb ::= ID (PLUS s)",
        "s = 'ID' ('TO' b)? b*; b = 'ID' ('PLUS' s)",
    ),
    "one of": (
        "a:\n    op a\n    x\n\nop: one of\n    = |= +",
        "a = op a | 'x'; op = '=' | '|=' | '+'",
    ),
    "old quotes": ("a ::= `[´ a `]´ | `=´", "a = '[' a ']' | '='"),
    "iso one or more": ('a = { "x" }-, "+" ;', "a = ('x')+ '+'"),
    "abnf case": ('a = %s"GET" / %x41', "a = 'GET' | 'A'"),
    "escaped bar": ("<a> ::= x \\| <a> | y", "a = 'x' '|' a | 'y'"),
    # Notes, prose and code in rules.
    "actions in braces": (
        'e ::= e "+" t { $$ = $1 + $3; }\n  | t {: RESULT = t; :}\nt ::= ID {t.v = 1}',
        "e = e '+' t | t; t = 'ID'",
    ),
    "notes": (
        '<a> ::= "x" <b>      (a pair)\n    e.g. x = 5\n<b> ::= "+" [VC: Unique] \\\n  "y"    <- binds tightly',
        "a = 'x' b; b = '+' 'y'",
    ),
    "attribute equations": ("e -> e + id\n   e.place = new()\ne -> id", "e = e '+' 'id' | 'id'"),
    "go style prose": ('a = b "+" .\nb = /* any letter */ .', "a = b '+'; b = ?b…?"),
    "wrapped prose": (
        "<a> ::= <any octet but\n    a newline>",
        "a = ?<any octet but\n    a newline>?",
    ),
    "described in words": (
        'id = letter followed by digits\na = id "+"',
        "id = ?letter followed by digits?; a = id '+'",
    ),
    "regex of a string": (r's ::= "([^"\\]|\\.)*" | "+"', r"""s = ?"([^"\\]|\\.)*"? | '+'"""),
    # Around the rules.
    "title right below a rule": ('a -> b "+" ;\nUtility rules\nb -> "y" ;', "a = b '+'; b = 'y'"),
    "a program as an example": (
        'a = "+" b\nb = "y"\n\nExample:\n\nx = 1 + 2;\ny = x * 3;',
        "a = '+' b; b = 'y'",
    ),
    "braces around the rules": ("Rules = {\nP -> d P\nP -> id\n}", "P = 'd' P | 'id'"),
    "titles and prose": (
        "My Language\n\nAuthor: someone\nThis is the grammar of the language.\n\n"
        'a ::= b "x"\n\nExpressions\n-----------\nb ::= "y"\nThe rule above is the last one.\n\n'
        "Example:\n  x = 1;\n  print(x)\n",
        "a = b 'x'; b = 'y'",
    ),
    "markdown": (
        "# Grammar\n\n```bnf\n<a> ::= <b>\n<b> ::= x\n```\n\nSee <a> for more.",
        "a = b; b = 'x'",
    ),
    "prose that looks like yacc": (
        "Note: this is not a rule at all.\na : b ;\nb : X ;",
        "a = b; b = 'X'",
    ),
    "indented rules": ("    a ::= b\n      | c\n    b ::= x", "a = b | 'c'; b = 'x'"),
    "unindented bars": ("<a> ::= x\n| y\n\n| z", "a = 'x' | 'y' | 'z'"),
    "trailing bars": ("<a> ::= x |\n<a> y |\nz", "a = 'x' | a 'y' | 'z'"),
    "assignment inside a rule": (
        "s = if e |\n    id = e\ne = id",
        "s = 'if' e | 'id' '=' e; e = 'id'",
    ),
    "wrapped lines": (
        "<a> ::= x\n<b> y\n<b> ::= z\n<a> w\n<c> ::= v\n<a> u",
        "a = 'x' b 'y'; b = 'z' a 'w'; c = 'v' a 'u'",
    ),
    "examples below the rules": (
        '<a> ::= "go" <b>\ngo to bed\n<b> ::= "to" <c>\nto bed\n<c> ::= "bed" ";"\nbed ;',
        "a = 'go' b; b = 'to' c; c = 'bed' ';'",
    ),
    "a loose option before a closing bracket": ('a ::= "(" a ?")"', "a = '(' a? ')'"),
    "names in square brackets": (
        '[a] ::= [b] "," [a] | [b]\n[b] ::= "x"',
        "[a] = [b] ',' [a] | [b]; [b] = 'x'",
    ),
    "no-break spaces": ("\ufeff<a\xa0b>\xa0::=\xa0x\t<a b>\u2003|\xa0y", "a b = 'x' a b | 'y'"),
}


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"], ids=["LF", "CRLF", "CR"])
@pytest.mark.parametrize("name", CASES)
def test_productions(name, newline):
    text, expected = CASES[name]
    assert read(text.replace("\n", newline)).replace(newline, "\n") == expected


@pytest.mark.parametrize(
    ("text", "setting", "expected"),
    [
        ("a ::= ( b ) [ c ] { d } e *", "ebnf=true", "a = ('b') ('c')? ('d')* 'e'*"),
        ('a ::= ( "b" )*', "ebnf=false", "a = '(' 'b' ')' '*'"),
        ("a -> x { y } a", "braces=repeat", "a = 'x' ('y')* a"),
        ("a -> x ;", "terminator=none", "a = 'x' ';'"),
        ("a ::=\n  | x", "leading-bar=empty", "a = ε | 'x'"),
        ("S -> ab | ba", "run-together=true", "S = 'a' 'b' | 'b' 'a'"),
        ("S -> aSb", "run-together=false", "S = 'aSb'"),
        ("S -> a | e", "empty=e", "S = 'a' | ε"),
        ("S -> empty", "empty=none", "S = 'empty'"),
        ("S -> a // b", "comments=#", "S = 'a' '//' 'b'"),
        (r'a ::= "\n"', "escapes=off", r"a = '\n'"),
        ("<a> ::= <b> b\n<b> ::= x", "bare-words=name", "a = b b; b = 'x'"),
        ("a = b , c", "commas=true", "a = 'b' 'c'"),
        ("a -> b / c", "separator=/", "a = 'b' | 'c'"),
        ("a = b c", "family=abnf", "a = 'b' 'c'"),
    ],
)
def test_each_guess_can_be_overridden(text, setting, expected):
    assert read(f"# grammar-ls: {setting}\n{text}") == expected
