// The reader's text survives reloads, Back, other examples, other tabs, a slow module and storage that fails.

import assert from "node:assert/strict";
import { test } from "node:test";

import { asFiles, filled, open, output, ready, run, served } from "./book.mjs";

/** @typedef {import("./book.mjs").Page} Page */

const MINE = " OUTPUT = 'mine'\nEND";
const OTHER = " OUTPUT = 'other'\nEND";
const CASE = "smal/matching/leftmost-before-shortest";
const NAMES = ["lang", "verb", "dialect", "engine", "options", "program", "input"];

/** @type {(page: Page, name: string) => import("playwright-core").Locator} */
const field = (page, name) => page.locator(`.run-form [name=${name}]`);
/** @type {(page: Page) => Promise<string>} */
const program = (page) => field(page, "program").inputValue();
/** @type {(page: Page) => Promise<Record<string, string>>} */
const form = async (page) =>
  Object.fromEntries(
    await Promise.all(NAMES.map(async (name) => [name, await field(page, name).inputValue()])),
  );
/** @type {(page: Page, text: string) => Promise<unknown>} */
const shows = (page, text) =>
  page.waitForFunction((text) => document.querySelector("textarea")?.value.includes(text), text);
/** @type {(page: Page) => Promise<string[]>} */
const drafts = async (page) =>
  (await page.locator(".run-drafts option").allTextContents()).slice(1).map((title) => title.split(" · ")[0]);

/** @param {Page} page */
async function reloaded(page) {
  await page.reload();
  return ready(page);
}

/** Opens the playground in another tab of the same profile. @param {Page} page */
async function secondTab(page) {
  const tab = await page.context().newPage();
  await tab.goto(page.url().split("#")[0]);
  return ready(tab);
}

for (const from of ["files", "a server"]) {
  /** @type {(t: import("node:test").TestContext) => Promise<Page>} */
  const playground = async (t) =>
    ready(await open(t, "playground.html", { top: from === "files" ? asFiles : await served(t) }));

  test(`a reload keeps every field, in a book from ${from}`, async (t) => {
    const page = await playground(t);
    const lists = { lang: "snobol4", dialect: "--spitbol", engine: "reference" };
    const texts = { options: "--set X=č", program: MINE, input: "<b>ž\n" };
    for (const [name, value] of Object.entries(texts)) {
      await field(page, name).fill(value);
    }
    for (const [name, value] of Object.entries(lists)) {
      await field(page, name).selectOption(value);
    }
    assert.deepEqual(await form(await reloaded(page)), { ...lists, ...texts, verb: "run" });
  });

  test(`Back from an error's clause keeps the text, in a book from ${from}`, async (t) => {
    const page = await playground(t);
    await field(page, "lang").selectOption("snobol4");
    await field(page, "program").fill(" NOSUCH()\nEND");
    await (await run(page)).getByRole("link").click();
    await page.waitForURL(/snobol4\//);
    await page.goBack();
    assert.equal(await program(await ready(page)), " NOSUCH()\nEND");
  });

  test(`a new tab has the text of a closed one, in a book from ${from}`, async (t) => {
    const page = await playground(t);
    await field(page, "program").fill(MINE);
    const tab = await secondTab(page);
    await page.close();
    await tab.locator(".run-drafts option", { hasText: "mine" }).waitFor({ state: "attached" });
    assert.equal(await program(await secondTab(tab)), MINE);
  });
}

test("an edit after Link outlasts a reload, and the link still gives the older text", async (t) => {
  const page = await filled(t, {});
  await field(page, "program").fill(OTHER);
  await page.getByRole("button", { name: "Link" }).click();
  const link = await page.getByLabel("The link").inputValue();
  await field(page, "program").fill(MINE);
  assert.equal(await program(await reloaded(page)), MINE);
  assert.equal(new URL(page.url()).hash, "");

  await page.goto(link);
  await shows(page, OTHER);
  await page.goBack();
  await shows(page, MINE);
});

test("a link is no longer offered once the form has another text", async (t) => {
  const page = await filled(t, { program: MINE });
  await page.getByRole("button", { name: "Link" }).click();
  await page.goto(`${asFiles}playground.html#${new URLSearchParams({ lang: "snobol4", program: OTHER })}`);
  await shows(page, OTHER);
  assert.equal(await page.getByLabel("The link").isVisible(), false);
});

test("a link of the first release opens whole, whatever the drafts are", async (t) => {
  const page = await filled(t, {});
  await field(page, "program").fill(MINE);
  await page.goto(
    `${asFiles}playground.html#lang=snobol4&verb=run&dialect=--exact+--spitbol&engine=reference` +
      "&options=--set+%27Y%3Da%26b%3D%23%25%2B+%C4%8D%27" +
      "&program=+OUTPUT+%3D+Y+INPUT+%27%E2%90%8D%27%0AEND&input=%C5%BE%0A",
  );
  await shows(page, "Y INPUT");
  const expected = {
    lang: "snobol4",
    verb: "run",
    dialect: "--exact --spitbol",
    engine: "reference",
    options: "--set 'Y=a&b=#%+ č'",
    program: " OUTPUT = Y INPUT '␍'\nEND",
    input: "ž\n",
  };
  assert.deepEqual(await form(page), expected);
  assert.deepEqual(await form(await reloaded(page)), expected);
  assert.equal(await output(await run(page)), "a&b=#%+ čž␍\n");
});

test("an edited case outlasts a reload, and Edit gives the case itself again", async (t) => {
  const page = await open(t, "smal/matching.html");
  const edit = page.locator(`[data-case="${CASE}"]`).first().getByRole("link", { name: "Edit" });
  await edit.click();
  await shows(page, "((a))");
  await field(page, "program").fill(MINE);
  await reloaded(page);
  await shows(page, "\n");
  assert.equal(await program(page), MINE);

  await page.goBack();
  await edit.click();
  await shows(page, "((a))");
  await page.getByLabel("Drafts").selectOption({ index: 1 });
  assert.equal(await program(page), MINE);
});

test("the text is still there after a heading's link, and after a visit to another page", async (t) => {
  const page = await filled(t, {});
  await field(page, "program").fill(MINE);
  await page.locator("main h2 a").first().click();
  assert.equal(await program(await reloaded(page)), MINE);
  await page.goto(`${asFiles}citing.html`);
  await page.goto(`${asFiles}playground.html`);
  assert.equal(await program(await ready(page)), MINE);
});

test("the text that an example replaces is in Drafts, and Back restores it", async (t) => {
  const page = await filled(t, {});
  await field(page, "program").fill(MINE);
  const mine = await form(page);
  for (const label of ["SNOBOL4: a Lisp", "EBNF: JSON"]) {
    await page.getByLabel("Example").selectOption({ label });
  }
  assert.deepEqual(await drafts(page), ["OUTPUT = 'mine' END"]);
  assert.equal((await form(await reloaded(page))).lang, "ebnf");
  await page.goBack();
  await shows(page, MINE);
  assert.deepEqual(await form(page), mine);

  await page.getByLabel("Example").selectOption({ label: "EBNF: JSON" });
  assert.equal(await page.locator(".run-status").innerText(), "Your previous text is in Drafts.");
  await field(page, "program").fill(OTHER);
  await page.getByLabel("Drafts").selectOption({ index: 2 });
  assert.deepEqual(await form(page), mine);
  assert.deepEqual(await drafts(page), ["OUTPUT = 'other' END", "OUTPUT = 'mine' END"]);
});

test("Delete removes one draft, and only when it is confirmed", async (t) => {
  const page = await filled(t, {});
  await field(page, "program").fill("<img src=x>");
  await page.getByLabel("Example").selectOption({ index: 1 });
  await field(page, "program").fill(MINE);
  assert.deepEqual(await drafts(page), ["OUTPUT = 'mine' END", "<img src=x>"]);
  page.once("dialog", (dialog) => dialog.dismiss());
  await page.getByRole("button", { name: "Delete" }).click();
  assert.equal(await program(page), MINE);
  page.once("dialog", (dialog) => dialog.accept());
  await page.getByRole("button", { name: "Delete" }).click();
  assert.equal(await program(page), "");
  assert.deepEqual(await drafts(await reloaded(page)), ["<img src=x>"]);
});

for (const how of ["opened", "duplicated"]) {
  test(`two tabs keep their own texts if the second was ${how}`, async (t) => {
    const page = await ready(await open(t, "playground.html", { top: await served(t) }));
    await field(page, "program").fill("first");
    // A tab that a page opens gets a copy of its sessionStorage, as a duplicated tab does.
    const duplicate = async () =>
      ready((await Promise.all([page.waitForEvent("popup"), page.evaluate("open(location.href), 0")]))[0]);
    const tab = await (how === "opened" ? secondTab(page) : duplicate());
    await field(tab, "program").fill(OTHER);
    await page.waitForFunction(() => Object.values(localStorage).join().includes("other"));
    assert.equal(await program(await reloaded(page)), "first");
    await field(page, "program").fill(MINE);
    await tab.waitForFunction(() => Object.values(localStorage).join().includes("mine"));
    assert.equal(await program(await reloaded(tab)), OTHER);
    assert.deepEqual(await drafts(await secondTab(page)), ["OUTPUT = 'mine' END", "OUTPUT = 'other' END"]);
  });
}

/** Each runs in the page before its scripts. mdBook's own use of storage is left working. */
const FAILING_STORAGE = {
  refused: () => {
    for (const name of ["localStorage", "sessionStorage"]) {
      const store = Reflect.get(window, name);
      Object.defineProperty(window, name, {
        get() {
          if (new Error().stack?.includes("run/page.js")) {
            throw new DOMException("Access is denied for this document.", "SecurityError");
          }
          return store;
        },
      });
    }
  },
  full: () => {
    for (const store of [localStorage, sessionStorage]) {
      for (let size = 2 ** 23; size >= 1; size /= 2) {
        try {
          store.setItem(String(size), "x".repeat(size));
        } catch {
          // The next, smaller piece may fit.
        }
      }
    }
  },
};
for (const [name, script] of Object.entries(FAILING_STORAGE)) {
  test(`with ${name} storage the page warns, and still keeps the text in this tab`, async (t) => {
    const prepare = (/** @type {Page} */ page) => page.addInitScript(script);
    const page = await ready(await open(t, "playground.html", { top: await served(t), prepare }));
    /** @type {string[]} */
    const dialogs = [];
    page.on("dialog", (dialog) => (dialogs.push(dialog.type()), dialog.accept()));
    await field(page, "program").click();
    await field(page, "program").fill(OTHER);
    await field(page, "program").fill(MINE);
    assert.equal(await program(await reloaded(page)), MINE);
    assert.deepEqual(dialogs, ["beforeunload"]);
    assert.match(await page.getByRole("alert").innerText(), /cannot be saved/);
    await page.getByLabel("Example").selectOption({ index: 1 });
    await page.getByLabel("Drafts").selectOption({ index: 1 });
    assert.equal(await program(page), MINE);
  });
}

test("storage that fills up does not bring back an older text", async (t) => {
  const page = await ready(await open(t, "playground.html", { top: await served(t) }));
  page.on("dialog", (dialog) => dialog.accept());
  await field(page, "program").fill("short");
  await page.evaluate(FAILING_STORAGE.full);
  await field(page, "program").fill(MINE);
  assert.equal(await program(await reloaded(page)), MINE);
  assert.match(await page.getByRole("alert").innerText(), /cannot be saved/);

  await page.evaluate(() => localStorage.clear());
  await field(page, "program").fill(OTHER);
  assert.equal(await page.locator(".run-unsaved").textContent(), "");
});

test("a stored draft keeps opening, and a damaged one is skipped", async (t) => {
  const stored = {
    "1-1": '{"time":1,"values":{"lang":"bnf","verb":"generate","program":"<S> ::= a"}}',
    "1-2": "{",
    "1-3": '{"time":2,"values":{"program":5}}',
    "1-4": '{"time":3}',
  };
  const prepare = (/** @type {Page} */ page) =>
    page.addInitScript((stored) => {
      Object.entries(stored).forEach(([id, text]) =>
        localStorage.setItem(`smal-playground.draft.${id}`, text),
      );
    }, stored);
  const page = await ready(await open(t, "playground.html", { prepare }));
  assert.equal(await program(page), "<S> ::= a");
  assert.deepEqual(await drafts(page), ["<S> ::= a"]);
});

/**
 * Opens the playground and holds its module back until `release` is called.
 * @param {import("node:test").TestContext} t
 * @param {string} fragment
 */
async function withSlowModule(t, fragment) {
  let release = () => {};
  const released = new Promise((resolve) => (release = () => resolve(null)));
  const prepare = (/** @type {Page} */ page) =>
    page.route("**/run/module.js", (route) => released.then(() => route.continue()));
  return { page: await open(t, `playground.html${fragment}`, { top: await served(t), prepare }), release };
}

for (const name of ["options", "input"]) {
  test(`the first example does not replace the ${name} typed while the module loads`, async (t) => {
    const { page, release } = await withSlowModule(t, "");
    await field(page, name).fill("--typed");
    release();
    await ready(page);
    assert.deepEqual([await field(page, name).inputValue(), await program(page)], ["--typed", ""]);
  });
}

test("a case does not replace the program typed while the module loads", async (t) => {
  const { page, release } = await withSlowModule(t, `#case=${CASE}`);
  await field(page, "program").fill(MINE);
  release();
  const offer = page.locator(".run-status a");
  await page.waitForFunction(
    (mine) => document.querySelector(".run-status a") || document.querySelector("textarea")?.value !== mine,
    MINE,
  );
  assert.equal(await program(page), MINE);
  await offer.click();
  await shows(page, "((a))");
});

test("Run while the module loads does not cost the list of examples", async (t) => {
  const { page, release } = await withSlowModule(
    t,
    `#${new URLSearchParams({ lang: "snobol4", program: MINE })}`,
  );
  await page.getByRole("button", { name: "Run" }).click();
  release();
  assert.equal(await output(page.locator(".run-results")), "mine\n");
  assert.equal(await page.locator("option", { hasText: "swap names" }).count(), 1);
});

/**
 * Presses the left and the right arrow key, and says whether mdBook's handler on the document got either.
 * @param {Page} page
 */
async function arrowsReachTheBook(page) {
  await page.evaluate(`
    window.isReached = false;
    document.addEventListener("keydown", () => (isReached = true));
    navigation.onnavigate = (event) => event.preventDefault();
    0`);
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("ArrowLeft");
  return page.evaluate("isReached");
}

test("arrow keys do not turn the playground's page", async (t) => {
  const page = await filled(t, { program: " OUTPUT = DUPL('wide ', 200)\nEND" });
  const results = await run(page);
  for (const place of [results.locator(".run-remark"), page.locator("main p").last()]) {
    await place.click({ position: { x: 5, y: 5 } });
    assert.equal(await arrowsReachTheBook(page), false);
  }
  await results.getByLabel("Output").click();
  await page.keyboard.press("ArrowRight");
  await page.waitForFunction(() => document.querySelector(".run-results pre")?.scrollLeft);
});

test("arrow keys on an example's buttons and results do not turn the page, and elsewhere they do", async (t) => {
  const page = await open(t, "smal/matching.html");
  const results = await run(page.locator(`[data-case="${CASE}"]`).first());
  assert.equal(await arrowsReachTheBook(page), false);
  for (const place of [results.locator(".run-remark"), results.getByLabel("Output")]) {
    await place.click();
    assert.equal(await arrowsReachTheBook(page), false);
  }
  await page
    .locator("main > p")
    .first()
    .click({ position: { x: 2, y: 2 } });
  assert.equal(await arrowsReachTheBook(page), true);
});

test("carriage returns survive Edit, an edit, a reload and Link", async (t) => {
  // The grammar is `lines = *("a" CRLF)`, and the case counts one tree.
  const page = await open(t, "playground.html#case=analysis/abnf/line-ends");
  await shows(page, "CRLF");
  assert.equal(await output(await run(page)), "1\n");
  assert.equal(await field(page, "input").inputValue(), "a␍\na␍\n");
  assert.equal(await page.getByText("␍ stands for a carriage return.").count(), 1);

  await field(page, "input").fill("a␍\n");
  assert.equal(await output(await run(await reloaded(page))), "1\n");
  await page.getByRole("button", { name: "Link" }).click();
  assert.match(await page.getByLabel("The link").inputValue(), /&input=a%0D%0A$/);
});

test("a link keeps line ends in every field, beside the symbols that stand for them", async (t) => {
  const texts = { options: "--set 'X=a\r\n␊'", program: " OUTPUT = SIZE(X)\r\nEND", input: "␍\r␎\n" };
  const page = await filled(t, texts);
  // ␊ has three bytes.
  assert.equal(await output(await run(page)), "6\n");
  await page.getByRole("button", { name: "Link" }).click();
  const carried = new URLSearchParams(new URL(await page.getByLabel("The link").inputValue()).hash.slice(1));
  assert.deepEqual(Object.fromEntries(Object.keys(texts).map((name) => [name, carried.get(name)])), texts);
});
