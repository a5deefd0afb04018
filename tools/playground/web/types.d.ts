// What passes between the page, the worker and the module. ../src has the module's side.

/** The way from this page to the top of the book, which mdBook gives each page. */
declare const path_to_root: string;
/** The module as Base64, once run/module.js has been loaded. */
declare const smalModule: string;

type Side = "fast" | "reference" | "formulas";

interface Form {
  lang: string;
  verb: string;
  dialect: string;
  options: string;
  program: string;
  input: string;
}

/** The fields of the playground by name, as a link or a draft has them. Any may be missing. */
type Values = Record<string, string>;

/** A form that the reader has edited. It is stored as `{ time, values }`, which later versions must still read. */
interface Draft {
  id: string;
  /** When it was last edited, in milliseconds since 1970. */
  time: number;
  values: Values;
}

interface Replies {
  starters: { title: string; form: Form }[];
  case: { form: Form; machine: boolean };
  run: Result;
}

interface Requests {
  starters: object;
  case: { id: string };
  run: { form: Form; engine: Side; case?: string };
}

interface Clause {
  id: string;
  /** From the top of the book. */
  address: string;
}

interface Told {
  text: string;
  isWarning: boolean;
  clause: Clause | null;
}

interface Result {
  diagnostics: Told[];
  output?: string;
  /** A hash of the output, standard error, the error's name, `&CODE` and all variables, but not of times in traces. */
  digest?: string;
  /** Whether the definition and the engine do this job by the same code. */
  isOneMethod?: boolean;
  /** Whether a limit ended the run, or cut what it wrote. */
  isAtLimit?: boolean;
  terminal?: string;
  /** How many bytes of standard error came after `terminal`. */
  terminalLeftOut?: number;
  /** Null if an error ended the run. */
  exitStatus?: number | null;
  variables?: [string, string][];
  variablesLeftOut?: number;
  /** Whether this is what the case expects. */
  passed?: boolean;
  /** The clauses whose formulas the run has used, in the order of the book. Only the formulas give them. */
  clauses?: Clause[];
  /** A match as a page of its own. */
  steps?: string | null;
}

interface Order {
  request: string;
  /** The module as Base64. Only a worker's first order has it. */
  module?: string;
}

/** The part of `WebAssembly` that is called JavaScript Promise Integration. */
interface StackSwitching {
  Suspending: new (work: (argument: number) => Promise<void>) => WebAssembly.ImportValue;
  promising: (entry: (argument: number) => void) => (argument: number) => Promise<void>;
}

interface Control {
  button: HTMLButtonElement;
  results: HTMLElement;
}
