// What the page and the engine say to each other. src/web has the engine's side.

export type Language = "logic" | "prolog" | "ailog" | "aima" | "rust";

/** What `export web` writes into the page. */
export interface Handout {
  course: string;
  assignment: string;
  language: Language;
  files: { name: string; starter: string | null }[];
  example: string | null;
  showsRepairs: boolean;
  handout: Record<string, string>;
  worker: string;
  /** The module is WebAssembly, gzipped and in Base64. */
  module: string;
}

export interface Diagnostic {
  severity: "error" | "warning";
  file: string;
  line: number;
  message: string;
  help?: string;
  is_cause?: boolean;
  /** A part of the line, and the bytes of it that are meant. */
  excerpt?: { text: string; start: number; end: number };
}

export interface Test {
  status: "pass" | "fail" | "error";
  unsupported?: boolean;
  mistake?: string;
  feedback: string;
  lines: number[];
  places?: { file: string; line: number }[];
  caret?: { line: number; start: number; end: number };
}

export interface Question {
  name: string;
  score: number;
  max_score: number;
  manual_points?: number;
  lead?: number;
  tests: Test[];
}

/** As `grader check --format json` prints it. */
export interface Report {
  file: string;
  score: number;
  max_score: number;
  tests_withheld: number;
  diagnostics: Diagnostic[];
  questions: Question[];
}

export interface Checked {
  report: Report;
  shown: { explanation: string; picture: string | null; repair: string | null }[];
}

export interface Query {
  query: string;
  search?: string;
  picture?: string;
  answer?: number;
  boxes: number;
}

export interface Answered {
  /** The clauses with these errors were left out of the program. */
  errors: Diagnostic[];
  output: string;
  /** The last `answers` lines are the answers, where those have values. */
  lines: string[];
  answers: number;
  steps: number;
  remark: string | null;
  picture: string | null;
  isFolded: boolean;
  undrawn: string | null;
}

export interface Exchanges {
  open: [{ assignment: string; handout: Record<string, string> }, object];
  check: [{ texts: string[]; repair: boolean }, Checked];
  ask: [{ texts: string[]; question: Query }, Answered];
  unify: [{ left: string; right: string; occurs_check: boolean }, { picture: string }];
}
