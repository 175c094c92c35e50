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
}

export interface Conflict {
  code: string;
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
  diagrams: Entry & { width: number; height: number; track: string; boxes: Box[] };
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
  notes: string[];
  tokens: string[];
  rejectedAt: number | null;
  steps: Step[];
  nodes: TreeNode[];
}

/** What the user chose, which outlives a reload. */
export interface Choices {
  tab?: string;
  filter?: string;
  input?: string;
}

export interface Host {
  outline(known: string): Promise<Outline>;
  page<Part extends keyof Parts>(part: Part, rules: string[]): Promise<Page<Part>>;
  why: ((rule: string, set: string, token: string) => Promise<Why>) | null;
  trace(input: string): Promise<Trace>;
  /** The only inputs that can be traced, if there is no server to ask. */
  inputs: string[] | null;
  reveal(range: Range): void;
  choices: Choices;
  saveChoices?(): void;
}

/** One tab. `update` draws what is in view of the newest version. */
export interface Tab {
  element: HTMLElement;
  update(outline: Outline, index: Index, filter: string): Promise<void>;
}

export interface Report {
  title: string;
  source: string;
  outline: Outline;
  parts: { [Part in keyof Parts]: Page<Part> };
  whys: [string, string, string, Why][] | null;
  traces: Trace[];
}
