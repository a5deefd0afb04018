// Every conformance case, by its Run button in the book: on the engine, and on the definition if that has a
// method of its own and the case is not the machine's.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { open, root } from "./book.mjs";

/** Runs in the page. It gives each case's id, its title and what is said of its results. */
async function pressEveryButton() {
  const said = [];
  // Laying out a long page after each result would take longer than the runs.
  document.body.style.display = "none";
  for (const example of document.querySelectorAll("[data-case]")) {
    const results = /** @type {Element} */ (example.querySelector(".run-results"));
    await new Promise((resolve) => {
      new MutationObserver(resolve).observe(results, { childList: true });
      example.querySelector(".run-buttons")?.querySelector("button")?.click();
    });
    const remarks = [...results.querySelectorAll(".run-remark:not(.plain)")];
    said.push({
      id: example.getAttribute("data-case"),
      isMachine: example.firstElementChild?.textContent?.includes("machine only"),
      passes: remarks.every((remark) => remark.matches(".good")),
      remarks: remarks.map((remark) => remark.textContent).join(" "),
    });
  }
  return said;
}

/** docs/architecture.md lists what the two sides share. results.test.mjs checks which jobs have one method. */
const MAY_HAVE_ONE_METHOD = ["analysis", "routines", "snobol1"];

const suite = join(root, "conformance");
for (const folder of readdirSync(suite, { withFileTypes: true }).filter((entry) => entry.isDirectory())) {
  test(`the cases of ${folder.name} pass`, { timeout: 600_000 }, async (t) => {
    const page = await open(t, `cases/${folder.name}.html`);
    await page.locator(".run-results").last().waitFor({ state: "attached" });
    const said = await page.evaluate(pressEveryButton);
    const wrong = said.filter(({ isMachine, passes, remarks }) => {
      const ranOnEach = /engine/.test(remarks) && (isMachine || /definition/.test(remarks));
      const ranOnOne = MAY_HAVE_ONE_METHOD.includes(folder.name) && /^Only one method ran/.test(remarks);
      return !passes || !(ranOnEach || ranOnOne);
    });
    assert.deepEqual(
      wrong.map(({ id, remarks }) => `${id}: ${remarks}`),
      [],
    );

    const files = readdirSync(join(suite, folder.name)).map((name) => join(suite, folder.name, name));
    // A browser has no files, so the cases that open some have no button.
    const runnable = files.filter((file) => file !== join(suite, "snobol4", "files.toml"));
    const written = runnable.flatMap((file) => readFileSync(file, "utf8").match(/^\[\[case\]\]/gm) ?? []);
    assert.equal(said.length, written.length);
    t.diagnostic(`${said.length} cases, ${said.filter((one) => one.isMachine).length} for the machine alone`);
  });
}
