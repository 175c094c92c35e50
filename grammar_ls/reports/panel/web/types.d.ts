// The data that `reports/panel/` gives the renderer, and what the renderer needs of its host.

/** Start line and column, then end line and column, from 0. */
export type Range = [number, number, number, number];

export interface Status {
  verdict: string;
  tone: "good" | "warning" | "error" | "neutral";
  summary: string;
  notation: string;
  conflicts: number;
  /** What opens a comment in the file's style, and what closes it, if anything. */
  comment: [string, string];
  method: string;
}

export interface Index {
  digest: string;
  rules: string[];
  parserRules: string[];
  conflicted: string[];
  /** Null if there are too many for a grid. */
  columns: string[] | null;
  tableNote: string;
}

export interface Outline {
  status: Status;
  start: string[];
  /** The number of conflicts that the panel lists. */
  listed: number;
  startRules: string[];
  /** It changes when the text does. */
  revision: string;
  sample: string;
  notes: string[];
  /** The searches for examples have not ended. */
  searching: boolean;
  /** Null if its digest is the one that the renderer said it has. */
  index: Index | null;
}

export interface Entry {
  name: string;
  label: string;
  at: Range;
}

export interface TreeNode {
  label: string;
  /** The index of an earlier node in the list. The root has -1. */
  parent: number;
  kind: "rule" | "token" | "empty";
  at?: Range;
  /** It is not in the other tree of an ambiguity. */
  differs?: boolean;
  /** The step of a parse that adds it. */
  step?: number;
  /** The renderer adds the rest. These are the tokens that it spans, without `to` itself. */
  from?: number;
  to?: number;
  /** The rules, from the top, that it stands for once chains are collapsed. */
  chain?: TreeNode[];
  /** How many nested nodes of its rule it stands for. */
  repeats?: number;
}

/** The conflicts of one kind. */
export interface Group {
  kind: string;
  title: string;
  advice: string;
  /** Each with its number of such conflicts. */
  rules: [string, number][];
}

export interface Ranking {
  groups: Group[];
  canMakeLL1: boolean;
}

/** A fix of the conflict that is `at` a range of a rule, or else "make-ll1". */
export interface Fix {
  fix: string;
  rule?: string;
  at?: Range;
}

export interface Preview {
  title: string;
  summary: string;
  warning: string | null;
  notes: string[];
  /** What it means for code that depends on the rules. */
  effects: string[];
  /** The lines of a unified diff. */
  diff: string[];
  /** Of the text that it was made from. A report has neither this nor `action`. */
  revision?: string;
  /** The argument of `grammar-ls.refactor` that applies it. */
  action?: Record<string, unknown>;
}

export interface Setting {
  key: string;
  value: string;
  meaning: string;
  source: "guess" | "default" | "file" | "project" | "editor" | "command";
  /** Empty if the value is free text. */
  choices: { value: string; meaning: string }[];
}

export interface Reading {
  /** A sentence on whether the grammar is LL or LR. */
  classes: string;
  sections: { title: string; settings: Setting[] }[];
  tokens: (Entry & { skipped: boolean; pattern: string; examples: string[] })[];
  moreTokens: number;
  skipped: { text: string; at: Range }[];
  moreSkipped: number;
}

export interface Conflict {
  kind: string;
  code: string;
  /** The lookahead that resolves it. */
  k: number | null;
  fixes: { id: string; title: string }[];
  lines: string[];
  at: Range;
  related: { text: string; at: Range }[];
  ambiguity: { text: string; trees: TreeNode[][] } | null;
}

export interface Box {
  kind: "rule" | "token" | "note";
  text: string;
  x: number;
  y: number;
  width: number;
  rule?: string;
  at?: Range;
}

export interface Production {
  label: string;
  text: string;
  at: Range;
}

/** Members of a set, cut with a count. Pages refer to these by index, as many sets are alike. */
export interface Tokens {
  members: string[];
  more: number;
}

export interface Row {
  label: string;
  note: string;
  at: Range;
  productions: Production[];
  /** The lookaheads that choose the same productions, which are indexes in `productions`. */
  choices: { productions: number[]; tokens: number }[];
  more: number;
}

export interface Parts {
  conflicts: Entry & { conflicts: Conflict[]; more: number };
  diagrams: Entry & {
    width: number;
    height: number;
    track: string;
    boxes: Box[];
    usedBy: Entry[];
    moreUsers: number;
  };
  sets: Entry & {
    nullable: boolean;
    first: number;
    follow: number;
    /** The name and members of FIRST_k and FOLLOW_k, if k is set. Null is too many to list. */
    deeper: [string, number | null][];
  };
  table: Entry & { rows: Row[]; more: number };
}

export interface Page<Part extends keyof Parts> {
  rules: Parts[Part][];
  tokens: Tokens[];
}

export interface Why {
  headline: string;
  links: { text: string; at: Range }[];
}

export interface Step {
  stack: string[];
  depth: number;
  position: number;
  text: string;
  at?: Range;
}

export interface Trace {
  input: string;
  accepted: boolean | null;
  summary: string;
  /** All that `hint`, `ambiguity`, `stepsNote` and `caveats` say, for a client that shows text. */
  notes: string[];
  hint: string | null;
  caveats: string[];
  tokens: string[];
  /** Of each token: its place in the input, and the terminals that it can be. */
  ranges: Range[];
  kinds: string[];
  rejectedAt: number | null;
  error: Range | null;
  /** The first part with two trees. `trees` is empty if they are too large to draw. */
  ambiguity: {
    text: string;
    at: Range;
    position: number;
    trees: TreeNode[][];
    bracketed: string[];
  } | null;
  /** In preorder. A node is an index in `productions`, or -1 for the next token. */
  tree: {
    productions: { label: string; at: Range; empty: boolean }[];
    nodes: number[];
    parents: number[];
  };
  steps: Step[];
  /** Why there are no steps, or not all. */
  stepsNote: string;
  /** The part of the tree that the steps build. */
  nodes: TreeNode[];
}

/** What the user chose, which outlives a reload. */
export interface Choices {
  tab?: string;
  filter?: string;
  kind?: string;
  input?: string;
  /** Of the file that the input came from. */
  path?: string;
  start?: string;
  view?: string;
  collapses?: boolean;
}

/** What a host can do only if it has the grammar open in an editor. */
export interface Editing {
  apply(preview: Preview): Promise<unknown>;
  set(key: string, value: string): Promise<unknown>;
  addExample(
    input: string,
    accept: boolean,
    path?: string,
  ): Promise<{ comment: string; line: number }>;
  /** Null if the user chooses no file. */
  openInput(): Promise<{ name: string; path: string; text: string } | null>;
}

export interface Host {
  outline(known: string): Promise<Outline>;
  page<Part extends keyof Parts>(part: Part, rules: string[]): Promise<Page<Part>>;
  why: ((rule: string, set: string, token: string) => Promise<Why>) | null;
  ranking(): Promise<Ranking>;
  reading(): Promise<Reading>;
  canPreview(fix: Fix): boolean;
  preview(fix: Fix, signal: AbortSignal): Promise<Preview>;
  trace(input: string, start: string | undefined, signal: AbortSignal): Promise<Trace>;
  /** The only inputs that can be traced, if there is no server to ask. */
  inputs: string[] | null;
  reveal(range: Range, options?: { keepsFocus: boolean }): void;
  saveDiagram(rule: string, drawing: SVGSVGElement): void;
  /** The address of a rule, if the page has addresses. */
  linkTo?(rule: string): string;
  editor: Editing | null;
  choices: Choices;
  saveChoices?(): void;
}

/** What a tab can ask of the frame around it. */
export interface Frame {
  preview(fix: Fix): void;
  showDiagram(rule: string): Promise<void>;
}

/** Why a rule is followed: the cursor moved, a tab or grammar came into view, or a link was used. */
export type Cause = "cursor" | "view" | "link";

/** One tab. `update` draws what is in view of the newest version. */
export interface Tab {
  element: HTMLElement;
  update(outline: Outline, index: Index, filter: string): Promise<void>;
  /** Marks a rule and brings it into view. Only a tab that lists rules has it, and a filter. */
  follow?: (rule: string | null, cause: Cause) => Promise<void>;
}

/** Some columns of a line of source, with their role and the rule that they name. */
export type Piece = [number, number, string, string | null];

export interface Report {
  title: string;
  source: string;
  colours: Piece[][];
  ranking: Ranking;
  previews: [Fix, Preview][];
  reading: Reading;
  svg: { style: string; names: [string, string][] };
  outline: Outline;
  parts: { [Part in keyof Parts]: Page<Part> };
  whys: [string, string, string, Why][] | null;
  traces: Trace[];
}
