// The playground: it puts the form together, and decides what the form shows.
//
// Every edit is saved as a draft at once, so whatever replaces the form's text loses nothing.

/** @param {Element} place */
function playground(place) {
  const fields = makeFields();
  const starters = element("select", { autocomplete: "off", disabled: "" }, new Option("Loading…", ""));
  const shelf = makeShelf(
    (chosen) => choose(chosen.values, chosen),
    () => {
      show({});
      record({ values: {} });
    },
  );
  const status = element("p", { class: "run-status", role: "status" });
  const link = element("input", { readonly: "", "aria-label": "The link", hidden: "" });
  const share = element("button", { type: "button" }, "Link");
  const { button, results } = control(() => runOn(fields.read(), SIDES[fields.read().engine]));

  /** The draft that the form shows, if it shows one. @type {Draft | undefined} */
  let draft;
  /** Counts the changes of the form, so that a late reply of the module can tell that it is too late. */
  let changes = 0;
  /** @type {Replies["starters"]} */
  let examples = [];

  /** @param {unknown} trouble */
  const complain = (trouble) => results.replaceChildren(complaint(trouble));

  /**
   * @param {Values} values
   * @param {Draft} [from] The draft that has these values.
   */
  function show(values, from) {
    changes += 1;
    const before = fragmentOf(fields.read());
    // Writing a field would clear its undo history.
    if (fragmentOf(values) !== before) {
      fields.write(values);
    }
    const after = fragmentOf(fields.read());
    if (after !== before) {
      stopRun();
      results.replaceChildren();
      link.hidden = true;
    }
    const replaced = draft && findDraft(draft.id);
    draft = from ?? allDrafts().find((one) => fragmentOf(one.values) === after);
    // Storage may have had no room when this tab last wrote the draft.
    if (draft && ownDraft(draft.id)?.time === draft.time) {
      keepDraft(draft);
    }
    status.replaceChildren(replaced && replaced.id !== draft?.id ? "Your previous text is in Drafts." : "");
    shelf.select(draft);
  }

  /**
   * Shows an example or a draft that the reader has chosen. Back undoes the choice.
   * @param {Values} values
   * @param {Draft} [from]
   */
  function choose(values, from) {
    const isWorthAnEntry = draft || linked();
    show(values, from);
    record(draft ? entryOf(draft) : { values }, isWorthAnEntry ? "pushState" : "replaceState");
    if (from) {
      starters.value = "";
    }
  }

  function saveForm() {
    changes += 1;
    draft = saveEdit(fields.read(), draft);
    record(entryOf(draft));
    [starters.value, link.hidden] = ["", true];
    shelf.select(draft);
  }

  /** @param {string} id */
  async function openCase(id) {
    const started = (changes += 1);
    const { form, machine } = await ask("case", { id });
    if (changes === started) {
      show({ ...form, engine: machine ? "fast" : "both" });
    } else if (!linked()) {
      const address = element("a", { href: fragmentOf({ case: id }) }, id);
      status.replaceChildren(
        "The form changed while ",
        address,
        " was loading, so that example was not opened.",
      );
    }
  }

  /** Shows what the address or the history entry says. Otherwise the form keeps its text, or gets the latest draft. */
  function follow() {
    const [carried, entry] = [linked(), recorded()];
    starters.value = "";
    if (carried?.case) {
      openCase(carried.case).catch(complain);
    } else if (carried) {
      show(carried);
    } else if (entry.values) {
      show(entry.values, entry.draft);
    } else if (changes) {
      record(draft ? entryOf(draft) : { values: fields.read() });
    } else {
      const latest = latestDraft();
      if (latest) {
        show(latest.values, latest);
        record(entryOf(latest));
      }
    }
  }

  async function loadExamples() {
    examples = await ask("starters", {});
    offer(starters, [
      ["", "Choose…"],
      ...examples.map(({ title }) => /** @type {[string, string]} */ ([title, title])),
    ]);
    if (!changes) {
      show({ ...examples[0].form });
      record({ values: fields.read() });
    }
  }

  starters.onchange = () => {
    const chosen = examples.find(({ title }) => title === starters.value);
    if (chosen) {
      choose({ ...chosen.form });
    }
  };
  share.onclick = () => {
    [link.value, link.hidden] = [pageAddress(fragmentOf(fields.read())), false];
    changeHistory("replaceState", history.state, link.value);
    link.select();
  };

  const form = element(
    "div",
    { class: "run-form" },
    shelf.row,
    status,
    element("div", { class: "run-choices" }, labelled("Example", starters), ...fields.choices),
    ...fields.texts,
    shelf.warning,
    element("div", { class: "run-buttons" }, button, share, link),
  );
  form.oninput = ({ target }) => {
    // Only the fields that make up the form's values have names.
    if (target instanceof Element && target.hasAttribute("name")) {
      saveForm();
    }
  };
  form.onkeydown = (event) => {
    // mdBook has shortcuts on letters and other plain keys.
    event.stopPropagation();
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      button.click();
    }
  };
  // A click beside a field leaves the focus on the body, so no arrow key turns this page.
  keepArrowKeys(document.documentElement);
  place.replaceChildren(form, results);
  window.addEventListener("popstate", follow);
  // A page that the browser has kept in memory may show a draft that a later page has changed.
  window.addEventListener("pageshow", ({ persisted }) => persisted && follow());
  loadExamples().catch((trouble) => {
    offer(starters, [["", "Not available"]]);
    complain(trouble);
  });
  follow();
}
