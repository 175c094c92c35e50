// The files that the extension works in. It does not import `vscode`, so plain Node can test it.
// Other extensions may give the files of these formats a language, such as their `otherLanguages`.
import FENCES from "../language/fences.json";
import FORMATS from "../language/formats.json";

export const OWN_LANGUAGES = ["bnf", "ebnf", "abnf", "peg"];
export const PLAIN_TEXT = "plaintext";

// Without the prefix, VS Code would merge our language with another extension's `antlr`.
const FALLBACK_PREFIX = "grammar-ls-";

function enabledFormats(disabled: readonly string[]) {
  return Object.entries(FORMATS)
    .filter(([name]) => !disabled.includes(name))
    .map(([name, format]) => ({ ...format, fallback: FALLBACK_PREFIX + name }));
}

/** The language for the files of each format, where nothing else gives them one. */
export function fallbackLanguages(disabled: readonly string[]) {
  return enabledFormats(disabled).map(({ fallback, suffixes }) => ({
    language: fallback,
    pattern: globOf(suffixes),
  }));
}

/** The server knows a language by its usual name. It tells the format of an untitled file. */
export function usualName(language: string): string {
  return language.startsWith(FALLBACK_PREFIX) ? language.slice(FALLBACK_PREFIX.length) : language;
}

export type Filter = { scheme: string; language: string } | { scheme: string; pattern: string };

// Not the old side of a diff, whose findings would be listed beside those of the file itself.
const inLanguages = (languages: string[]): Filter[] =>
  languages.flatMap((language) => ["file", "untitled"].map((scheme) => ({ language, scheme })));

function globOf(suffixes: string[]): string {
  return `**/*.{${suffixes.flatMap((suffix) => [suffix, suffix.toUpperCase()]).join(",")}}`;
}

function withSuffixes(suffixes: string[]): Filter[] {
  return suffixes.length ? [{ scheme: "file", pattern: globOf(suffixes) }] : [];
}

const MARKDOWN = withSuffixes(["md", "markdown"]);

export function selectors(disabled: readonly string[]) {
  const formats = enabledFormats(disabled);
  const own = inLanguages([...OWN_LANGUAGES, ...formats.map((format) => format.fallback)]);
  const files = withSuffixes(formats.flatMap((format) => format.suffixes));
  return {
    grammars: [
      ...own,
      ...files,
      ...inLanguages(formats.flatMap((format) => format.otherLanguages)),
    ],
    /** The grammars whose language no other extension gives. */
    unclaimed: [...own, ...files.map((filter) => ({ ...filter, language: PLAIN_TEXT }))],
    markdown: disabled.includes("markdown") ? [] : MARKDOWN,
  };
}

const FENCE = /^[\s>]*(?:(?:[-*+]|\d+[.)]) +)?(`{3,}(?!.*`)|~{3,})\s*\{?\.?([\w+-]*)/;

/** Whether a document is worth starting the server for. The server has the last word. */
export function mayHoldGrammar(markdown: string): boolean {
  let fence: { signs: string; tag: string; defines?: boolean; chooses?: boolean } | undefined;
  for (const line of markdown.split("\n")) {
    const [, signs, written = ""] = FENCE.exec(line) ?? [];
    const tag = written.toLowerCase();
    if (!fence) {
      if (FENCES.grammar.includes(tag)) return true;
      if (signs) fence = { signs, tag };
    } else if (signs?.startsWith(fence.signs) && !tag) {
      fence = undefined;
    } else if (FENCES.plain.includes(fence.tag)) {
      fence.defines ||= /[=:→⟶←⟵]|->|<-/.test(line);
      fence.chooses ||= /::=|\||\s\/\s|=\/|%x/.test(line);
      if (fence.defines && fence.chooses) return true;
    }
  }
  return false;
}
