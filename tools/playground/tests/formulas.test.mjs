// Runs by the book's formulas. tools/formulas tests them on the whole suite, so a sample is enough here.

import assert from "node:assert/strict";
import { test } from "node:test";

import { filled, output, run } from "./book.mjs";

/** @type {(t: import("node:test").TestContext, form: Record<string, string>) => ReturnType<typeof filled>} */
const byFormulas = (t, form) => filled(t, { engine: "formulas", ...form });

/** @type {(results: import("playwright-core").Locator) => Promise<string[]>} */
const texts = (results) => results.locator("pre").allTextContents();

/** An example of the playground, a clause that it uses, and one that it does not. */
const EXAMPLES = [
  ["SMAL: swap names", "smal.match.least-tuple", "snobol1.assign.simple"],
  ["SNOBOL I: reverse a text", "snobol1.replace.first-occurrence", "smal.function.print"],
  ["SNOBOL4: Roman numerals", "snobol4.function.define", "snobol4.limit.sandbox"],
];
for (const [label, used, unused] of EXAMPLES) {
  test(`the formulas run "${label}", and link to the clauses used`, async (t) => {
    const page = await filled(t, {});
    await page.getByLabel("Example").selectOption({ label });
    const expected = await texts(await run(page));
    await page.getByLabel("Run by").selectOption({ label: "The formulas" });
    const results = await run(page);
    assert.match(await results.innerText(), /^The formulas:/);
    assert.deepEqual(await texts(results), expected);

    const clauses = results.getByLabel("Clauses used");
    assert.ok(!(await clauses.getByRole("link").allTextContents()).includes(unused));
    await clauses.getByRole("link", { name: used, exact: true }).click();
    assert.equal(await page.locator(".clause:target").getAttribute("id"), used);
  });
}

test("the formulas show an error with its clause, and all that came before it", async (t) => {
  const program = " OUTPUT = 'out'\n TERMINAL = 'err'\n X = 1\n NOSUCH()\nEND";
  const results = await run(await byFormulas(t, { program }));
  const [written, standardError, error, variables] = await texts(results);
  assert.deepEqual([written, standardError], ["out\n", "err\n"]);
  assert.match(error, /^error\[undefined function\]: program.sno:4: /);
  assert.match(variables, /^X = "1"$/m);
  assert.match(await results.locator(".run-error").getByRole("link").innerText(), /^snobol4\./);
  assert.ok(await results.getByLabel("Clauses used").isVisible());
});

test("the formulas have the options, the exit status and the browser's clock", async (t) => {
  const program = "WAIT LT(TIME(), 20) :S(WAIT)\n OUTPUT = DATE()\n &CODE = N\nEND";
  const results = await run(await byFormulas(t, { options: "--set N=3 --max-tuples 1", program }));
  const date = new Date((await output(results)) ?? "");
  assert.ok(Math.abs(date.getTime() - Date.now()) < 120_000, String(date));
  assert.match(await results.innerText(), /The exit status is 3\./);
});

test("the formulas refuse other dialects and files, and are not offered for a grammar or a match", async (t) => {
  const page = await byFormulas(t, { program: "END" });
  for (const [lang, dialect] of [
    ["snobol4", "--exact"],
    ["snobol4", "--spitbol"],
  ]) {
    await page.locator("[name=lang]").selectOption(lang);
    await page.locator("[name=dialect]").selectOption(dialect);
    const refusal = `The formulas define only SNOBOL4's default dialect, and not \`${dialect}\`.`;
    assert.equal(await (await run(page)).innerText(), refusal);
  }
  await page.locator("[name=dialect]").selectOption("");
  await page.locator("[name=options]").fill("--out a=b");
  assert.match(await (await run(page)).innerText(), /has no files/);
  for (const lang of ["bnf", "pattern"]) {
    await page.locator("[name=lang]").selectOption(lang);
    assert.equal(await page.locator("option[value=formulas]").count(), 0);
  }
});

test("the formulas keep to the sandbox and to the page's limits", async (t) => {
  const page = await byFormulas(t, {});
  for (const [program, said] of Object.entries({
    " HOST(1, 'true')": /error\[sandbox\]/,
    "AGAIN OUTPUT = DUPL('a', 10000) :(AGAIN)": /no more than 1 MiB/,
    " X = DUPL('a', 2 ** 26 + 1)": /error\[too long string\]/,
  })) {
    await page.locator("[name=program]").fill(`${program}\nEND`);
    assert.match(await (await run(page)).locator(".run-error, .bad").innerText(), said);
  }
});

/** Endless recursions, each through other functions of the evaluator. */
const RECURSIONS = [
  " DEFINE('F()')\nF F()",
  " DEFINE('F()')\nF X = SIZE(SIZE(SIZE(SIZE(SIZE(SIZE(SIZE(SIZE(F()))))))))",
  " DEFINE('F()')\nF 'a' *F()",
  " E = 'EVAL(E)'\n EVAL(E)",
];
for (const hasPromiseIntegration of [true, false]) {
  test(`deep recursion is an error, ${hasPromiseIntegration ? "with" : "without"} Promise Integration`, async (t) => {
    const page = await byFormulas(t, {});
    if (!hasPromiseIntegration) {
      await page.workers()[0].evaluate("delete WebAssembly.Suspending, delete WebAssembly.promising");
    }
    for (const program of RECURSIONS) {
      await page.locator("[name=program]").fill(`${program}\nEND`);
      assert.match(
        await (await run(page)).locator(".run-error, .bad").innerText(),
        /^error\[depth\]/,
        program,
      );
    }
    const program = " DEFINE('F(N)')\n OUTPUT = F(25) :(END)\nF F = GT(N, 0) F(N - 1) + 1 :(RETURN)\nEND";
    await page.locator("[name=program]").fill(program);
    assert.equal(await output(await run(page)), "25\n");
  });
}
