// Chromium with the built book, which SMAL_BOOK names if it is not spec/book. CHROMIUM names the browser if it is not on the path.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { delimiter, extname, join, resolve } from "node:path";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../../..", import.meta.url));
export const book = resolve(root, process.env.SMAL_BOOK ?? "spec/book");
export const asFiles = `${pathToFileURL(book)}/`;

const onPath = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
assert.ok(executablePath, "there is no chromium on the path");
const browser = await chromium.launch({ executablePath });
after(() => browser.close());

/** @typedef {import("playwright-core").Page} Page */

/**
 * Opens a page of the book in a new browser profile. The test fails if a script in any tab of that profile throws, or
 * asks for anything outside the book.
 * @param {import("node:test").TestContext} test
 * @param {string} path
 * @param {{ top?: string, width?: number, prepare?: (page: Page) => Promise<unknown> }} options `top` is the address
 * of the book. `prepare` is called before the page loads, and the page's scripts may then still be loading on return.
 */
export async function open(test, path, { top = asFiles, width = 1280, prepare } = {}) {
  const profile = await browser.newContext({ viewport: { width, height: 800 } });
  /** @type {string[]} */
  const faults = [];
  profile.on("weberror", (fault) => faults.push(String(fault.error())));
  profile.on("request", (request) => {
    if (![top, "blob:", "data:"].some((start) => request.url().startsWith(start))) {
      faults.push(`it asks for ${request.url()}`);
    }
  });
  test.after(async () => {
    await profile.close();
    assert.deepEqual(faults, []);
  });
  profile.setDefaultTimeout(60_000);
  const page = await profile.newPage();
  await prepare?.(page);
  await page.goto(top + path, { waitUntil: prepare ? "domcontentloaded" : "load" });
  return page;
}

/**
 * Waits until the playground has its examples from the module.
 * @param {Page} page
 */
export async function ready(page) {
  await page.locator("option", { hasText: "swap names" }).waitFor({ state: "attached" });
  return page;
}

/**
 * Opens the playground with a form, which is for SNOBOL4 unless it names a language.
 * @param {import("node:test").TestContext} t
 * @param {Record<string, string>} form
 */
export async function filled(t, form) {
  return ready(await open(t, `playground.html#${new URLSearchParams({ lang: "snobol4", ...form })}`));
}

/** @type {(results: import("playwright-core").Locator) => Promise<string | null>} */
export const output = (results) => results.getByLabel("Output").textContent();

/**
 * Serves the book on a port of this machine, under a folder, and gives its address.
 * @param {import("node:test").TestContext} t
 * @param {string} [missing] The start of paths to answer with 404.
 */
export async function served(t, missing) {
  /** @type {Record<string, string>} */
  const types = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };
  const server = createServer(async (request, response) => {
    const path = new URL(request.url ?? "", "http://localhost").pathname.replace("/smal/", "");
    const body =
      missing && path.startsWith(missing) ? null : await readFile(join(book, path)).catch(() => null);
    response.writeHead(body ? 200 : 404, {
      "content-type": types[extname(path)] ?? "application/octet-stream",
    });
    response.end(body);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", () => resolve(null)));
  t.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}/smal/`;
}

/**
 * Presses Run within `place`, and gives the results when they are there.
 * @param {import("playwright-core").Page | import("playwright-core").Locator} place
 */
export async function run(place) {
  await place.getByRole("button", { name: "Run" }).click();
  const results = place.locator(".run-results:not([aria-busy])");
  await results.locator(".run-remark").first().waitFor();
  return results;
}
