// Drafts: the forms that the reader has edited, kept in the browser.
//
// Each draft has a key of its own in two stores. localStorage outlasts the tab and is shared by all tabs.
// sessionStorage holds the drafts that this tab has written, so no other tab can change what a reload shows.
// A browser may refuse either store, and either may be full.

const DRAFT_KEY = "smal-playground.draft.";

/** @typedef {"localStorage" | "sessionStorage"} StoreName */

/** The drafts that this page has written or recovered, whether or not a store took them. @type {Map<string, Draft>} */
const inMemory = new Map();
/** The ids of those that localStorage did not take. @type {Set<string>} */
const unsaved = new Set();

/**
 * Gives the result of `use`, or undefined if it fails. Even reading `window.localStorage` can throw.
 * @template T
 * @param {StoreName} name
 * @param {(store: Storage) => T} use
 */
function withStore(name, use) {
  try {
    return use(window[name]);
  } catch {
    return undefined;
  }
}

/**
 * A damaged entry counts as missing.
 * @param {StoreName} name
 * @param {string} id
 * @returns {Draft | undefined}
 */
function storedDraft(name, id) {
  return withStore(name, (store) => {
    const { time, values } = JSON.parse(store.getItem(DRAFT_KEY + id) ?? "");
    const isSound =
      Number.isFinite(time) && Object.values(values).every((value) => typeof value === "string");
    return isSound ? { id, time, values } : undefined;
  });
}

/**
 * Says whether the store took the draft.
 * @param {StoreName} name
 * @param {Draft} draft
 */
function storeDraft(name, { id, time, values }) {
  const isStored = withStore(name, (store) => {
    store.setItem(DRAFT_KEY + id, JSON.stringify({ time, values }));
    return true;
  });
  return isStored ?? false;
}

/** @type {(name: StoreName, id: string) => void} */
const unstoreDraft = (name, id) => withStore(name, (store) => store.removeItem(DRAFT_KEY + id));

/** @type {(name: StoreName) => string[]} */
const storedIds = (name) =>
  (withStore(name, Object.keys) ?? [])
    .filter((key) => key.startsWith(DRAFT_KEY))
    .map((key) => key.slice(DRAFT_KEY.length));

/** @type {(drafts: (Draft | undefined)[]) => Draft[]} */
const newestFirst = (drafts) => drafts.filter((draft) => draft !== undefined).sort((a, b) => b.time - a.time);

/** The draft as this tab last wrote it. @type {(id: string) => Draft | undefined} */
const ownDraft = (id) => newestFirst([inMemory.get(id), storedDraft("sessionStorage", id)])[0];

/** @type {(id: string) => Draft | undefined} */
const findDraft = (id) => ownDraft(id) ?? storedDraft("localStorage", id);

function allDrafts() {
  const ids = new Set([...inMemory.keys(), ...storedIds("sessionStorage"), ...storedIds("localStorage")]);
  return newestFirst([...ids].map(findDraft));
}

/** The draft that this tab edited last, or else the one that any tab did. @returns {Draft | undefined} */
function latestDraft() {
  const drafts = allDrafts();
  return drafts.find(({ id }) => ownDraft(id)) ?? drafts[0];
}

/** Whether the stores are too full or refused to give this draft back after a reload. @param {Draft} draft */
function isOnlyInMemory({ id, time }) {
  return inMemory.has(id) && storedDraft("sessionStorage", id)?.time !== time;
}

/** Whether a tab that was duplicated from this one has written a later version. @param {Draft} draft */
function isOvertaken({ id, time }) {
  return (storedDraft("localStorage", id)?.time ?? 0) > time;
}

/** Makes the draft one of this tab's, and writes it wherever it can. @param {Draft} draft */
function keepDraft(draft) {
  inMemory.set(draft.id, draft);
  if (!storeDraft("sessionStorage", draft)) {
    // Otherwise a reload would show an older version.
    unstoreDraft("sessionStorage", draft.id);
  }
  if (isOvertaken(draft) || storeDraft("localStorage", draft)) {
    unsaved.delete(draft.id);
  } else {
    unsaved.add(draft.id);
  }
}

/**
 * Saves an edit. It goes into a new draft unless `edited` belongs to this tab alone.
 * @param {Values} values
 * @param {Draft | undefined} edited The draft that the form showed before the edit.
 * @returns {Draft}
 */
function saveEdit(values, edited) {
  const isOwn = edited && ownDraft(edited.id)?.time === edited.time;
  const isContinued = isOwn && !isOvertaken(edited);
  if (isOwn && !isContinued) {
    disownDraft(edited.id);
  }
  const id = isContinued ? edited.id : crypto.getRandomValues(new Uint32Array(2)).join("-");
  const draft = { id, time: Math.max(Date.now(), (edited?.time ?? 0) + 1), values };
  keepDraft(draft);
  return draft;
}

/** @param {string} id */
function disownDraft(id) {
  inMemory.delete(id);
  unsaved.delete(id);
  unstoreDraft("sessionStorage", id);
}

/** @param {string} id */
function deleteDraft(id) {
  disownDraft(id);
  unstoreDraft("localStorage", id);
}
