// The page shows what `smal run` prints, and says that the two sides agree only if it has compared them.

import assert from "node:assert/strict";
import { test } from "node:test";

import { filled, open, output, run } from "./book.mjs";

/** @type {(results: import("playwright-core").Locator) => Promise<string[]>} */
const headings = (results) => results.locator(".run-remark").allTextContents();

/** @type {(results: import("playwright-core").Locator) => Promise<string | null>} */
const standardError = (results) => results.getByLabel("Standard error").textContent();

const LIST = "<S> ::= a | a <S>";
const WITH_EMPTY_RULE = '<S> ::= "" | a <S>';

/** @type {Record<string, Record<string, string>>} */
const ONE_METHOD = {
  generate: { lang: "bnf", verb: "generate", options: "--max-length 2", program: LIST },
  "generate, run by the definition": {
    lang: "bnf",
    verb: "generate",
    engine: "reference",
    options: "--max-length 2",
    program: LIST,
  },
  "a named method": { lang: "bnf", options: "--method top-down", program: LIST, input: "aa" },
  "a tree under an empty rule": { lang: "bnf", program: WITH_EMPTY_RULE, input: "aa" },
  "endless derivations": { lang: "ebnf", program: 's = s | "a", { "b" } ;', input: "a" },
  "a faulty grammar": { lang: "bnf", program: "<S> ::= <T", input: "a" },
  "a SNOBOL I program that is rejected": { lang: "snobol1", program: "* * ?" },
  "a wrong variable name": { lang: "smal", options: "--set +=a", program: "START FINISH" },
};
for (const [name, form] of Object.entries(ONE_METHOD)) {
  test(`no agreement is claimed for ${name}`, async (t) => {
    assert.deepEqual(await headings(await run(await filled(t, form))), ["Only one method ran:"]);
  });
}

test("no agreement is claimed for a table, Irons's rules or a rule file", async (t) => {
  const page = await filled(t, {});
  for (const label of ["Table: times of day", "Irons: code for an accumulator", "Rule file: a calculator"]) {
    await page.getByLabel("Example").selectOption({ label });
    assert.deepEqual(await headings(await run(page)), ["Only one method ran:"], label);
  }
});

test("no agreement is claimed under an example that has one method", async (t) => {
  const page = await open(t, "cases/routines.html");
  const results = await run(page.locator('[data-case="routines/files/raw-bytes"]'));
  assert.deepEqual(await headings(results), ["Only one method ran, as expected:"]);
});

/** @type {Record<string, Record<string, string>>} */
const TWO_METHODS = {
  "the two-tape machine": { lang: "bnf", program: LIST, input: "aa" },
  "a text that is no phrase": { lang: "bnf", program: LIST, input: "b" },
  "a count under an empty rule": { lang: "bnf", options: "--count", program: WITH_EMPTY_RULE, input: "aa" },
  "a repetition": { lang: "ebnf", program: 's = { "a" } ;', input: "aa" },
  "SNOBOL I": { lang: "snobol1", options: "--set $NAME=Ján", program: "$NAME ? * $INITIAL \\ 1 *" },
};
for (const [name, form] of Object.entries(TWO_METHODS)) {
  test(`the two sides are compared for ${name}`, async (t) => {
    assert.deepEqual(await headings(await run(await filled(t, form))), [
      "The definition and the engine agree:",
    ]);
  });
}

test("no agreement is claimed for runs that a limit has ended", async (t) => {
  const page = await filled(t, { options: "--max-steps 10", program: "AGAIN :(AGAIN)\nEND" });
  assert.deepEqual(await headings(await run(page)), ["The definition and the engine both reached a limit:"]);
});

/** Each program puts the date somewhere other than in its output. */
const HIDDEN_DIFFERENCES = {
  "standard error": " TERMINAL = DATE()\n TERMINAL =",
  "the end of a long value": " X = DUPL('a', 3000) DATE()",
  "a variable that is not listed": "L $('A' (I = I + 1)) = 1 LT(I, 1100) :S(L)\n Z = DATE()",
};
for (const [name, statements] of Object.entries(HIDDEN_DIFFERENCES)) {
  test(`a difference in ${name} is no agreement`, async (t) => {
    const page = await filled(t, { program: `${statements}\nEND` });
    // The worker reads the date once for each request, so the two sides run on different days.
    await page.workers()[0].evaluate("{ let day = 10000; Date.now = () => (day += 2) * 86400000; } 0");
    assert.deepEqual(await headings(await run(page)), ["The definition:", "The engine:"]);
  });
}

/** @type {[string, Record<string, string>, RegExp[]][]} */
const WARNINGS = [
  ["SMAL", { lang: "smal", program: "START\nGO TO nowhere\nFINISH" }, [/^warning\[-label\]/]],
  ["SNOBOL I", { lang: "snobol1", program: "$A ⇐ x T L\nL" }, [/^warning\[spelling\]/]],
  ["a control line", { program: "-NOSUCH\n OUTPUT = 1\nEND" }, [/^warning\[unsupported\].*`-NOSUCH`/]],
  [
    "an error that -ERRORS tolerates",
    { dialect: "--spitbol", program: "-ERRORS\n :(END)\n X = (\nEND" },
    [/^error\[syntax\]/],
  ],
  ["SNOBOL4 that only `smal check` warns of", { program: " OUTPUT = UNSET :F(NOWHERE)\nEND" }, []],
];
for (const [name, form, expected] of WARNINGS) {
  test(`the warnings are those of \`smal run\` for ${name}`, async (t) => {
    const results = await run(await filled(t, form));
    const shown = await results.locator(":is(.run-warning, .run-error) > pre").allTextContents();
    assert.equal(shown.length, expected.length, shown.join("\n"));
    expected.forEach((pattern, index) => assert.match(shown[index], pattern));
  });
}

test("standard error is shown as it was written", async (t) => {
  const page = await filled(t, { program: " TERMINAL = 'a, time = 5'\n TERMINAL = 'b, time = 5.'\nEND" });
  assert.equal(await standardError(await run(page)), "a, time = 5\nb, time = 5.\n");
});

test("an exit status that the program sets is shown", async (t) => {
  const results = await run(await filled(t, { program: " &CODE = 3\nEND" }));
  assert.match(await results.innerText(), /The exit status is 3\./);
});

test("a trace keeps its times, and they do not count as a difference", async (t) => {
  const program = " &TRACE = 1\n TRACE('X')\nWAIT LT(TIME(), 5) :S(WAIT)\n X = 1\nEND";
  const results = await run(await filled(t, { program }));
  assert.match((await standardError(results)) ?? "", /X = 1, time = \d+\.\n$/);
  assert.deepEqual(await headings(results), ["The definition and the engine agree:"]);
});

test("standard error is whole up to 1 MiB, and the rest is counted", async (t) => {
  const program = ` TERMINAL = DUPL('a', ${2 ** 20 + 9})\n OUTPUT = 'done'\nEND`;
  const page = await filled(t, { program });
  const results = await run(page);
  assert.equal(await output(results), "done\n");
  assert.equal(await results.getByText("… and 10 more bytes of standard error").count(), 1);
  assert.equal((await standardError(results))?.length, 2 ** 20);
  assert.deepEqual(await headings(results), ["The definition and the engine both reached a limit:"]);
});
