// The playground's address and its entries in the browser's history, which say what a reload or Back shows.
//
// An address carries a form (`#lang=…&program=…`) or names a case (`#case=…`) only until the form changes. From then
// on the state of the history entry says what the form holds.

/**
 * `draft` is the id of a draft. `copy` is the draft itself, given only if sessionStorage did not take it. `values`
 * is a form that is no draft, such as an example.
 * @typedef {{ draft?: string, copy?: Draft, values?: Values }} Entry
 */

/** The form that the address carries, or the case that it names. @returns {Values | undefined} */
function linked() {
  const values = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return values.lang || values.case ? values : undefined;
}

/** The part of a link from its `#`. Readers have stored such links, so the format is fixed. @param {Values} values */
function fragmentOf(values) {
  return `#${new URLSearchParams(Object.entries(values).filter(([, value]) => value))}`;
}

/** The address of this page with `fragment`. */
function pageAddress(fragment = "") {
  return location.href.split("#")[0] + fragment;
}

/** @type {(draft: Draft) => Entry} */
const entryOf = (draft) => ({ draft: draft.id, copy: isOnlyInMemory(draft) ? draft : undefined });

/**
 * Records what the form holds, and takes any link out of the address.
 * @param {Entry} entry
 * @param {"replaceState" | "pushState"} how
 */
function record(entry, how = "replaceState") {
  const { draft, copy } = history.state ?? {};
  const isRecorded = entry.draft && entry.draft === draft && !entry.copy && !copy && !linked();
  // A browser allows only so many changes of the history in a second, so a keystroke makes none if it can.
  if (how === "pushState" || !isRecorded) {
    changeHistory(how, entry, linked() ? pageAddress() : location.href);
  }
}

/**
 * @param {"replaceState" | "pushState"} how
 * @param {Entry | null} entry
 * @param {string} address
 */
function changeHistory(how, entry, address) {
  try {
    history[how](entry, "", address);
  } catch {
    // The browser refuses too many changes, or too long an address. The drafts are still in their list.
  }
}

/** What the current history entry has recorded. @returns {{ draft?: Draft, values?: Values }} */
function recorded() {
  /** @type {Entry} */
  const { draft: id, copy, values } = history.state ?? {};
  if (copy && copy.time > (ownDraft(copy.id)?.time ?? 0)) {
    keepDraft(copy);
  }
  const draft = id === undefined ? undefined : findDraft(id);
  return { draft, values: draft?.values ?? values };
}
