-- Written by scripts/generate.py.
return vim.json.decode([==[
{
  "filetypes": {
    "yacc": {
      "name": "yacc",
      "comment_style": {
        "commentstring": "// %s",
        "comments": "s1:/*,mb:*,ex:*/,://"
      },
      "suffixes": [
        "y",
        "yy",
        "ypp",
        "yacc"
      ]
    },
    "bison": {
      "name": "yacc",
      "comment_style": {
        "commentstring": "// %s",
        "comments": "s1:/*,mb:*,ex:*/,://"
      }
    },
    "gbnf": {
      "name": "gbnf",
      "comment_style": {
        "commentstring": "# %s",
        "comments": ":#"
      },
      "suffixes": [
        "gbnf"
      ]
    },
    "antlr4": {
      "name": "antlr",
      "comment_style": {
        "commentstring": "// %s",
        "comments": "s1:/*,mb:*,ex:*/,://"
      },
      "suffixes": [
        "g4"
      ]
    },
    "lark": {
      "name": "lark",
      "comment_style": {
        "commentstring": "// %s",
        "comments": "://,:#"
      },
      "suffixes": [
        "lark"
      ]
    },
    "coco": {
      "name": "coco",
      "comment_style": {
        "commentstring": "// %s",
        "comments": "s1:/*,mb:*,ex:*/,://"
      },
      "suffixes": [
        "atg"
      ]
    }
  },
  "fences": {
    "grammar": [
      "bnf",
      "ebnf",
      "grammar",
      "abnf",
      "peg",
      "yacc",
      "bison",
      "gbnf",
      "antlr",
      "antlr4",
      "g4",
      "lark",
      "coco",
      "atg"
    ],
    "plain": [
      "",
      "text",
      "txt",
      "plain",
      "plaintext",
      "none"
    ]
  }
}
]==])
