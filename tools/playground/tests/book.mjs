// Chromium with the built book, which SMAL_BOOK names if it is not spec/book. CHROMIUM names the browser if it is not on the path.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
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

/**
 * Opens a page of the book. The test fails if a script there throws, or asks for anything outside the book.
 * @param {import("node:test").TestContext} test
 * @param {string} path
 * @param {{ top?: string, width?: number }} options `top` is the address of the book.
 */
export async function open(test, path, { top = asFiles, width = 1280 } = {}) {
  const page = await browser.newPage({ viewport: { width, height: 800 } });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(String(error)));
  page.on("request", (request) => {
    if (![top, "blob:", "data:"].some((start) => request.url().startsWith(start))) {
      faults.push(`it asks for ${request.url()}`);
    }
  });
  test.after(async () => {
    await page.close();
    assert.deepEqual(faults, []);
  });
  page.setDefaultTimeout(60_000);
  await page.goto(top + path);
  return page;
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
