// The list of drafts above the form, its Delete button, and the warning that a draft could not be saved.

/** The start of the program, with its language and the time of the last edit. @param {Draft} draft */
function draftTitle({ time, values }) {
  const text = [values.program, values.input, values.options].find((text) => text?.trim()) ?? "(empty)";
  const start = text.trim().slice(0, 200).replace(/\s+/g, " ").slice(0, 40);
  const when = new Date(time).toLocaleString([], { dateStyle: "short", timeStyle: "short" });
  return `${start} · ${LANGUAGES[values.lang]?.name ?? values.lang} · ${when}`;
}

/**
 * @param {(draft: Draft) => void} open Called when the reader chooses a draft.
 * @param {() => void} close Called when the reader has deleted the draft that the form shows.
 */
function makeShelf(open, close) {
  const list = element("select", { autocomplete: "off" });
  const discard = element("button", { type: "button" }, "Delete");
  const warning = element("p", { class: "run-unsaved", role: "alert" });
  /** @type {Draft | undefined} */
  let shown;

  /** @param {Draft | undefined} draft The draft that the form shows now. */
  function select(draft) {
    shown = draft;
    const drafts = allDrafts();
    const choices = drafts.map((one) => new Option(draftTitle(one), one.id, false, one.id === draft?.id));
    list.replaceChildren(new Option(drafts.length ? "Choose…" : "None yet", ""), ...choices);
    [list.disabled, discard.disabled] = [!drafts.length, !draft];
    const text = unsaved.size
      ? "Your text cannot be saved, because the browser's storage is full or turned off. " +
        "Copy the text or its link before you close this tab."
      : "";
    if (warning.textContent !== text) {
      warning.textContent = text;
    }
    window.onbeforeunload = unsaved.size ? (event) => event.preventDefault() : null;
  }

  list.onchange = () => {
    const draft = findDraft(list.value);
    return draft ? open(draft) : select(shown);
  };
  discard.onclick = () => {
    if (shown && confirm("Delete this draft? This cannot be undone.")) {
      deleteDraft(shown.id);
      close();
    }
  };
  window.addEventListener("storage", () => select(shown));
  select(undefined);
  const row = element("div", { class: "run-drafts run-buttons" }, labelled("Drafts", list), discard);
  return { row, warning, select };
}
