// The files that the extension works in. It does not import `vscode`, so plain Node can test it.

export const OWN_LANGUAGES = ["bnf", "ebnf", "abnf", "peg"];

// Other extensions may give these files a language, so this one declares none for them.
const FORMATS = {
  antlr: { suffixes: ["g4"], languages: ["antlr", "antlr4"] },
  lark: { suffixes: ["lark"], languages: ["lark"] },
  coco: { suffixes: ["atg"], languages: ["coco"] },
  gbnf: { suffixes: ["gbnf"], languages: ["gbnf"] },
  yacc: { suffixes: ["y", "yy", "ypp", "yacc"], languages: ["yacc", "bison"] },
};

export type Filter = { scheme: string; language: string } | { scheme: string; pattern: string };

// Not the old side of a diff, whose findings would be listed beside those of the file itself.
const inLanguages = (languages: string[]): Filter[] =>
  languages.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));

function withSuffixes(suffixes: string[]): Filter[] {
  const both = suffixes.flatMap((suffix) => [suffix, suffix.toUpperCase()]);
  return both.length ? [{ scheme: "file", pattern: `**/*.{${both.join(",")}}` }] : [];
}

const MARKDOWN = withSuffixes(["md", "markdown"]);

export function selectors(disabled: readonly string[]) {
  const formats = Object.entries(FORMATS).flatMap(([name, format]) =>
    disabled.includes(name) ? [] : format,
  );
  const own = inLanguages(OWN_LANGUAGES);
  const files = withSuffixes(formats.flatMap((format) => format.suffixes));
  return {
    grammars: [...own, ...files, ...inLanguages(formats.flatMap((format) => format.languages))],
    /** The grammars whose language no other extension gives. */
    unclaimed: [...own, ...files.map((filter) => ({ ...filter, language: "plaintext" }))],
    markdown: disabled.includes("markdown") ? [] : MARKDOWN,
  };
}

const FENCE = /^[\s>]*(?:(?:[-*+]|\d+[.)]) +)?(`{3,}(?!.*`)|~{3,})\s*\{?\.?([\w+-]*)/;
const GRAMMAR_TAG = /^(bnf|ebnf|abnf|gbnf|peg|grammar|yacc|bison|antlr|antlr4|g4|lark|coco|atg)$/i;
const NO_TAG = /^(|text|txt|plain|plaintext|none)$/i;

/** Whether a document is worth starting the server for. The server has the last word. */
export function mayHoldGrammar(markdown: string): boolean {
  let fence: { signs: string; tag: string; defines?: boolean; chooses?: boolean } | undefined;
  for (const line of markdown.split("\n")) {
    const [, signs, tag = ""] = FENCE.exec(line) ?? [];
    if (!fence) {
      if (GRAMMAR_TAG.test(tag)) return true;
      if (signs) fence = { signs, tag };
    } else if (signs?.startsWith(fence.signs) && !tag) {
      fence = undefined;
    } else if (NO_TAG.test(fence.tag)) {
      fence.defines ||= /[=:→⟶←⟵]|->|<-/.test(line);
      fence.chooses ||= /::=|\||\s\/\s|=\/|%x/.test(line);
      if (fence.defines && fence.chooses) return true;
    }
  }
  return false;
}
