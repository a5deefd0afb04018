// What a reader does with the book's examples and with the playground.

import assert from "node:assert/strict";
import { test } from "node:test";

import { asFiles, filled, open, output, run, served } from "./book.mjs";

for (const from of ["files", "a server"]) {
  test(`an example runs, and is edited, in a book from ${from}`, async (t) => {
    const page = await open(t, "smal/matching.html", { top: from === "files" ? asFiles : await served(t) });
    const example = page.locator('[data-case="smal/matching/leftmost-before-shortest"]').first();
    const results = await run(example);
    assert.match(await results.innerText(), /The definition and the engine agree, as expected/);
    assert.equal(await output(results), "(a");
    assert.equal(await page.locator(".case").count(), await page.getByRole("link", { name: "Edit" }).count());

    await example.getByRole("link", { name: "Edit" }).click();
    await page.waitForFunction(() => document.querySelector("textarea")?.value);
    const program = page.locator("[name=program]");
    await program.fill((await program.inputValue()).replace("((a))", "f(edited)"));
    assert.equal(await output(await run(page)), "edited");
    assert.match(await page.getByLabel("Variables").innerText(), /^x = "edited"$/m);
  });
}

test("an endless loop leaves the page alive, and is stopped", async (t) => {
  const page = await filled(t, { program: "AGAIN :(AGAIN)\nEND" });
  await page.getByRole("button", { name: "Run" }).click();
  await page.waitForTimeout(500);
  await page.locator("[name=program]").fill(" OUTPUT = 6 * 7\nEND");
  await page.getByRole("button", { name: "Stop" }).click();
  assert.equal(await page.locator(".run-results:not([aria-busy])").innerText(), "Stopped.");
  assert.equal(await output(await run(page)), "42\n");
});

test("markup stays text in output, variables, errors, options and steps", async (t) => {
  const markup = "</pre><img src=x onerror=document.title=1><b>bold</b>";
  const program = ` OUTPUT = TERMINAL = $INPUT = '${markup}'\n X = '${markup}' + 1\nEND`;
  const page = await filled(t, { program, input: `${markup}\n` });
  const results = await run(page);
  assert.equal(await output(results), `${markup}\n`);
  for (const part of [
    page.getByLabel("Standard error"),
    page.getByLabel("Variables"),
    page.locator(".run-error"),
  ]) {
    assert.ok((await part.innerText()).includes(markup));
  }
  assert.equal(await page.locator("#playground-form :is(img, b)").count(), 0);

  await page.locator("[name=options]").fill(`'${markup}'`);
  assert.ok((await (await run(page)).innerText()).includes(markup));
  assert.equal(await page.locator("#playground-form :is(img, b)").count(), 0);

  const match = await filled(t, { lang: "pattern", program: "REM . X", input: markup });
  await run(match);
  const steps = match.frameLocator("iframe");
  assert.ok((await steps.locator("section:visible").innerText()).includes(markup));
  assert.equal(await steps.locator("img").count(), 0);
});

test("an error links to its clause", async (t) => {
  const page = await filled(t, { program: " NOSUCH()\nEND" });
  const link = (await run(page)).getByRole("link");
  const id = await link.innerText();
  await link.click();
  await page.waitForURL(/snobol4\//);
  assert.equal(await page.locator(".clause:target").getAttribute("id"), id);
  assert.match(await page.locator(".clause:target .clause-head").innerText(), /undefined function/);
});

test("a link carries the whole form", async (t) => {
  const form = {
    dialect: "--spitbol",
    engine: "reference",
    options: "--set 'Y=a&b=#%+ č'",
    program: " OUTPUT = &TRIM Y INPUT\nEND",
    input: "ž\n",
  };
  const page = await filled(t, {});
  for (const [name, value] of Object.entries(form)) {
    const field = page.locator(`[name=${name}]`);
    await (["dialect", "engine"].includes(name) ? field.selectOption(value) : field.fill(value));
  }
  await page.getByRole("button", { name: "Link" }).click();
  const other = await open(t, (await page.getByLabel("The link").inputValue()).replace(asFiles, ""));
  const results = await run(other);
  assert.equal(await output(results), "1a&b=#%+ čž\n");
  assert.match(await results.innerText(), /^The definition:/);
});

test("a damaged link gives a form that works", async (t) => {
  const page = await filled(t, { lang: "constructor", engine: "x", verb: "x", program: "START FINISH" });
  assert.match(await (await run(page)).innerText(), /agree/);
  await page.goto(`${asFiles}playground.html#case=none`);
  await page.getByText("There is no case `none`.").waitFor();
});

test("each example of the playground runs without an error, and each language has one", async (t) => {
  const page = await filled(t, {});
  const starters = page.getByLabel("Example");
  const languages = new Set();
  for (let index = 1; index < (await starters.locator("option").count()); index += 1) {
    await starters.selectOption({ index });
    const results = await run(page);
    assert.equal(await results.locator(".bad, .run-error").count(), 0, await results.innerText());
    assert.equal(await results.locator(".run-remark").count(), 1, await results.innerText());
    languages.add(await page.locator("[name=lang]").inputValue());
  }
  assert.equal(languages.size, await page.locator("[name=lang] option").count());
});

test("a match is gone through step by step", async (t) => {
  const page = await filled(t, { lang: "pattern", program: "('a' | 'ab') . X 'c'", input: "abc" });
  await run(page);
  const picture = page.frameLocator("iframe").locator("section:visible");
  assert.match(await picture.innerText(), /matches 'a'/);
  await picture.getByText("Result", { exact: true }).click();
  assert.match(await picture.innerText(), /X\s+'ab'/);
});

test("each limit of the page ends a run with its cause", async (t) => {
  /** @type {[string, string, RegExp][]} */
  const programs = [
    ["fast", "AGAIN OUTPUT = 'more' :(AGAIN)", /no more than 1 MiB/],
    ["fast", "AGAIN X = X X 'x' :(AGAIN)", /error\[too long string\]/],
    ["reference", " DEFINE('F()')\nF F()", /error\[depth\]/],
    ["fast", " HOST(1, 'true')", /error\[sandbox\]/],
  ];
  for (const [engine, program, said] of programs) {
    const results = await run(await filled(t, { engine, program: `${program}\nEND` }));
    assert.match(await results.locator(".run-error, .bad").innerText(), said);
  }
});

test("a browser that can make no more stacks runs programs, and says when its stack is too small", async (t) => {
  const page = await filled(t, { engine: "reference", program: " DEFINE('F()')\nF F()\nEND" });
  await page.workers()[0].evaluate("delete WebAssembly.Suspending, delete WebAssembly.promising");
  assert.match(await (await run(page)).innerText(), /no more stack/);
  await page.locator("[name=program]").fill(" OUTPUT = 6 * 7\nEND");
  assert.equal(await output(await run(page)), "42\n");
});

test("a program has the browser's clock", async (t) => {
  const page = await filled(t, {
    engine: "fast",
    program: "WAIT LT(TIME(), 20) :S(WAIT)\n OUTPUT = DATE()\nEND",
  });
  const date = new Date((await output(await run(page))) ?? "");
  assert.ok(Math.abs(date.getTime() - Date.now()) < 120_000, String(date));
});

test("integers of more than 32 bits are whole in a module of 32", async (t) => {
  const big = 2 ** 32;
  const lines = [
    `A = ARRAY('${big}:${big + 1}', 'x')`,
    `OUTPUT = A<${big + 1}> (A<1>, '-') (ARRAY(2, 'x')<${big + 1}>, '-')`,
    `OUTPUT = (SUBSTR('abc', ${big + 1}, 1), '-') ('abc' ? LEN(${big + 1}), '-') DUPL('', ${big})`,
    `OUTPUT = (IDENT(1, ${big + 1}) 'same', '-') (IDENT(1.0, 2.0) 'same', '-')`,
    `OUTPUT = (DUPL('a', 70000) ? LEN(69999) ARB 'a' RPOS(0)) ? 'aa'`,
  ];
  const results = await run(await filled(t, { program: ` ${lines.join("\n ")}\nEND` }));
  assert.match(await results.innerText(), /agree/);
  assert.equal(await output(results), "x--\n--\n--\naa\n");
});

test("keys typed in the form stay there", async (t) => {
  const page = await filled(t, {});
  await page.locator("[name=program]").pressSequentially(" OUTPUT = 's?/'\nEND");
  await page.keyboard.press("ArrowLeft");
  await page.keyboard.press("Control+Enter");
  assert.equal(await output(page.locator(".run-results")), "s?/\n");
});

test("a phone need not scroll sideways", async (t) => {
  const page = await open(t, "playground.html", { width: 360 });
  await page.waitForFunction(() => document.querySelector("textarea")?.value);
  await run(page);
  const edges = await page
    .locator("#playground-form :is(select, input, textarea, button, pre)")
    .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().right));
  assert.ok(edges.length > 8 && Math.max(...edges) <= 360, String(edges));
});

test("without the module the book reads, and says how to add it", async (t) => {
  const top = await served(t, "run/");
  const page = await open(t, "smal/matching.html", { top });
  await page.waitForLoadState("networkidle");
  assert.ok((await page.locator(".case").count()) > 0);
  assert.equal(await page.locator(".run-buttons").count(), 0);
  await page.goto(`${top}playground.html`);
  assert.match(await page.locator("main").innerText(), /rustup target add/);
});
