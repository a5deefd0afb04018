// A button that runs and stops, and the results under it.

const SIDE_NAMES = { reference: "The definition", fast: "The engine" };

/** @param {Told} told */
function diagnostic({ text, isWarning, clause }) {
  const shown = element("div", { class: isWarning ? "run-warning" : "run-error" }, element("pre", {}, text));
  if (clause) {
    shown.append(element("p", {}, "See ", element("a", { href: path_to_root + clause.address }, clause.id)));
  }
  return shown;
}

/** @param {Result} result */
function resultParts({ output, terminal, variables = [], variablesLeftOut, diagnostics, steps }) {
  const lines = variables.map(([name, value]) => `${name} = ${value}`);
  if (variablesLeftOut) {
    lines.push(`… and ${variablesLeftOut} more`);
  }
  /** @type {(title: string, text: string | undefined) => HTMLElement[]} */
  const titled = (title, text) =>
    text ? [element("p", { class: "run-title" }, title), element("pre", { "aria-label": title }, text)] : [];
  const parts = [
    ...titled("Output", output),
    ...titled("Standard error", terminal),
    ...diagnostics.map(diagnostic),
    ...titled("Variables", lines.join("\n")),
    ...(steps ? [element("iframe", { title: "The steps of the match", sandbox: "", srcdoc: steps })] : []),
  ];
  return parts.length ? parts : [remark("No output, and no error.", "plain")];
}

/**
 * One result if the sides have given the same, and else each under its name.
 * @param {[Side, Result | Error][]} results
 */
function compared(results) {
  /** @type {(result: Result | Error) => string} */
  const gist = (result) =>
    result instanceof Error
      ? result.message
      : JSON.stringify([result.comparable, result.error, result.variables, result.passed]);
  const isOne = results.every(([, result]) => gist(result) === gist(results[0][1]));
  return (isOne ? results.slice(-1) : results).flatMap(([side, result]) => {
    const who = isOne && results.length > 1 ? "The definition and the engine agree" : SIDE_NAMES[side];
    if (result instanceof Error) {
      return [...(isOne ? [] : [remark(`${who}:`, "plain")]), complaint(result)];
    }
    const verdict =
      result.passed === undefined
        ? remark(`${who}:`, isOne && results.length > 1 ? "good" : "plain")
        : remark(`${who}, ${result.passed ? "" : "not "}as expected:`, result.passed ? "good" : "bad");
    return [verdict, ...resultParts(result)];
  });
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
    results.unshift([engine, result]);
    if (result instanceof Stopped) {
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
