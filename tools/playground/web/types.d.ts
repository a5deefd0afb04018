// What passes between the page, the worker and the module. ../src has the module's side.

/** The way from this page to the top of the book, which mdBook gives each page. */
declare const path_to_root: string;
/** The module as Base64, once run/module.js has been loaded. */
declare const smalModule: string;

type Side = "fast" | "reference";

interface Form {
  lang: string;
  verb: string;
  dialect: string;
  options: string;
  program: string;
  input: string;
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

interface Told {
  text: string;
  isWarning: boolean;
  clause: { id: string; address: string } | null;
}

interface Result {
  /** The name of the first error. */
  error: string | null;
  diagnostics: Told[];
  output?: string;
  /** The output without times, which no two runs share. */
  comparable?: string;
  terminal?: string;
  variables?: [string, string][];
  variablesLeftOut?: number;
  /** Whether this is what the case expects. */
  passed?: boolean;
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
