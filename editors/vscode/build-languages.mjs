// Writes the language configuration and the TextMate grammar of each format in formats.json.
// The server gives the colours. The grammar only marks comments and literals, so that VS Code
// matches no brackets in them.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const read = (path) => JSON.parse(readFileSync(path, "utf8"));
const escaped = (text) => text.replace(/\W/g, "\\$&");

function patterns({ comments: { lineComment, blockComment }, literals }) {
  const found = [{ name: "comment.line", match: `${escaped(lineComment)}.*` }];
  if (blockComment) {
    const [begin, end] = blockComment.map(escaped);
    found.push({ name: "comment.block", begin, end });
  }
  for (const delimiters of literals) {
    const [open, close] = [...delimiters].map(escaped);
    found.push({ name: "string.quoted", match: `${open}(?:\\\\.|[^\\\\${close}])*${close}` });
  }
  return found;
}

export function buildLanguages(folder) {
  const write = (name, value) => writeFileSync(`${folder}/${name}`, JSON.stringify(value));
  const shared = read("language/configuration.json");
  mkdirSync(folder, { recursive: true });
  for (const [name, format] of Object.entries(read("language/formats.json"))) {
    write(`${name}-configuration.json`, {
      ...shared,
      comments: format.comments,
      wordPattern: undefined, // BNF's takes a quote for a prime, as in E'.
    });
    write(`${name}.tmLanguage.json`, {
      scopeName: `source.grammar-ls-${name}`,
      patterns: patterns(format),
    });
  }
}
