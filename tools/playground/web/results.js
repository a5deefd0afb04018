// A button that runs and stops, and the results under it.

const SIDE_NAMES = { reference: "The definition", fast: "The engine", formulas: "The formulas" };

/** @type {(clause: Clause) => HTMLElement} */
const clauseLink = ({ id, address }) => element("a", { href: path_to_root + address }, id);

/** @param {Told} told */
function diagnostic({ text, isWarning, clause }) {
  const shown = element(
    "div",
    { class: isWarning ? "run-warning" : "run-error" },
    element("pre", { tabindex: "0" }, text),
  );
  if (clause) {
    shown.append(element("p", {}, "See ", clauseLink(clause)));
  }
  return shown;
}

/** @param {Result} result */
function resultParts(result) {
  const { output, terminal, terminalLeftOut, variables = [], variablesLeftOut, diagnostics, steps } = result;
  const lines = variables.map(([name, value]) => `${name} = ${value}`);
  if (variablesLeftOut) {
    lines.push(`… and ${variablesLeftOut} more`);
  }
  /** @type {(title: string, text: string | undefined) => HTMLElement[]} */
  const titled = (title, text) =>
    text
      ? [
          element("p", { class: "run-title" }, title),
          element("pre", { "aria-label": title, tabindex: "0" }, text),
        ]
      : [];
  const parts = [
    ...titled("Output", output),
    ...titled("Standard error", terminal),
    ...(terminalLeftOut ? [element("p", {}, `… and ${terminalLeftOut} more bytes of standard error`)] : []),
    ...diagnostics.map(diagnostic),
    ...(result.exitStatus ? [element("p", {}, `The exit status is ${result.exitStatus}.`)] : []),
    ...titled("Variables", lines.join("\n")),
    ...(steps ? [element("iframe", { title: "The steps of the match", sandbox: "", srcdoc: steps })] : []),
  ];
  return parts.length ? parts : [remark("No output, and no error.", "plain")];
}

/** @param {Result} result */
function clausesUsed({ clauses = [] }) {
  const title = "Clauses used";
  const items = clauses.map((clause) => element("li", {}, clauseLink(clause)));
  const list = element("ul", { class: "run-clauses", "aria-label": title }, ...items);
  return items.length ? [element("p", { class: "run-title" }, title), list] : [];
}

/**
 * A result under a line that says who gave it.
 * @param {string} who
 * @param {Result} result
 * @param {"good" | "plain"} mood The mood of that line, unless a case judges the result.
 */
function headed(who, result, mood = "plain") {
  const heading =
    result.passed === undefined
      ? remark(`${who}:`, mood)
      : remark(`${who}, ${result.passed ? "" : "not "}as expected:`, result.passed ? "good" : "bad");
  return [heading, ...resultParts(result), ...clausesUsed(result)];
}

/**
 * One result if the sides have given the same, and otherwise each under its name.
 * @param {[Side, Result | Error][]} results In the order of the runs.
 */
function compared(results) {
  const [[, first], [, last]] = [results[0], results[results.length - 1]];
  if (first instanceof Error) {
    if (last instanceof Error && last.message === first.message) {
      return [complaint(first)];
    }
  } else if (!(last instanceof Error)) {
    if (last.isOneMethod) {
      return headed("Only one method ran", first);
    }
    if (results.length > 1 && first.digest === last.digest && first.passed === last.passed) {
      // Nothing is known of what either side would have done past a limit.
      return first.isAtLimit || last.isAtLimit
        ? headed("The definition and the engine both reached a limit", first)
        : headed("The definition and the engine agree", first, "good");
    }
  }
  return [...results]
    .reverse()
    .flatMap(([side, result]) =>
      result instanceof Error
        ? [remark(`${SIDE_NAMES[side]}:`, "plain"), complaint(result)]
        : headed(SIDE_NAMES[side], result),
    );
}

/**
 * Runs `form` on each side in turn. A side that is refused, or stopped, loses nothing of the one before.
 * @param {Form} form
 * @param {Side[]} sides
 * @param {string} [id] The case to judge by.
 */
async function runOn(form, sides, id) {
  /** @type {[Side, Result | Error][]} */
  const results = [];
  for (const engine of sides) {
    const result = await ask("run", { form, engine, case: id }).catch((/** @type {Error} */ cause) => cause);
    results.push([engine, result]);
    if (result instanceof Error ? result instanceof Stopped : result.isOneMethod) {
      break;
    }
  }
  return compared(results);
}

/**
 * @param {() => Promise<HTMLElement[]>} run
 * @returns {Control}
 */
function control(run) {
  const button = element("button", { type: "button" }, "Run");
  const results = element("div", { class: "run-results", "aria-live": "polite" });
  button.onclick = async () => {
    if (results.ariaBusy) {
      return stopRun();
    }
    [button.textContent, results.ariaBusy] = ["Stop", "true"];
    results.replaceChildren(...(await run().catch((trouble) => [complaint(trouble)])));
    [button.textContent, results.ariaBusy] = ["Run", null];
  };
  return { button, results };
}
