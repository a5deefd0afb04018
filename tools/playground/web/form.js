// The playground: a form, and the links that carry it.

/** @typedef {{ name: string, verbs: string[], dialects?: Record<string, string>, texts: string[] }} Language */

const GRAMMAR = ["Grammar", "Text"];
const PROGRAM = ["Program", "Input"];

/** @type {Record<string, Language>} */
const LANGUAGES = {
  smal: { name: "SMAL", verbs: ["run"], dialects: { "--gier": "The GIER of 1973" }, texts: PROGRAM },
  snobol1: { name: "SNOBOL I", verbs: ["run"], texts: PROGRAM },
  snobol4: {
    name: "SNOBOL4",
    verbs: ["run"],
    dialects: {
      "--spitbol": "Written for SPITBOL",
      "--exact": "Exactly CSNOBOL4",
      "--exact --spitbol": "Exactly SPITBOL",
    },
    texts: PROGRAM,
  },
  pattern: { name: "A SNOBOL4 match", verbs: ["run"], texts: ["Pattern", "Subject"] },
  bnf: { name: "BNF", verbs: ["parse", "generate"], texts: GRAMMAR },
  ebnf: { name: "EBNF", verbs: ["parse", "generate"], texts: GRAMMAR },
  abnf: { name: "ABNF", verbs: ["parse", "generate"], texts: GRAMMAR },
  table: { name: "Transition table", verbs: ["parse", "generate"], texts: ["Table", "Text"] },
  irons: { name: "Irons's rules", verbs: ["translate", "parse", "generate"], texts: GRAMMAR },
  rules: { name: "Rule file", verbs: ["translate", "parse"], texts: GRAMMAR },
};

/** @type {Record<string, Side[]>} */
const SIDES = { both: ["fast", "reference"], fast: ["fast"], reference: ["reference"] };

/**
 * Gives a list its choices, each a value and its text. It keeps its value if that is one of them.
 * @param {HTMLSelectElement} list
 * @param {[string, string][]} choices
 */
function offer(list, choices) {
  const kept = list.value;
  list.replaceChildren(...choices.map(([value, text]) => new Option(text, value, false, value === kept)));
  list.disabled = choices.length < 2;
}

function makeFields() {
  const plain = { spellcheck: "false", autocapitalize: "off", autocomplete: "off" };
  const fields = {
    lang: element("select", {}),
    verb: element("select", {}),
    dialect: element("select", {}),
    engine: element("select", {}),
    options: element("input", plain),
    program: element("textarea", { ...plain, wrap: "off" }),
    input: element("textarea", { ...plain, wrap: "off" }),
  };
  offer(
    fields.lang,
    Object.entries(LANGUAGES).map(([lang, { name }]) => [lang, name]),
  );
  return fields;
}

/** @param {Element} place */
function playground(place) {
  const fields = makeFields();
  const starters = element("select", {});
  const titles = PROGRAM.map(() => element("span", {}));
  /** @returns {Form & { engine: string }} */
  const read = () => ({
    lang: fields.lang.value,
    verb: fields.verb.value,
    dialect: fields.dialect.value,
    engine: fields.engine.value,
    options: fields.options.value,
    program: fields.program.value,
    input: fields.input.value,
  });
  const { button, results } = control(() => runOn(read(), SIDES[fields.engine.value]));

  /** Offers what the language has. */
  function adapt() {
    const { verbs, dialects = {}, texts } = LANGUAGES[fields.lang.value];
    offer(
      fields.verb,
      verbs.map((verb) => [verb, verb]),
    );
    offer(fields.dialect, [["", "Default"], ...Object.entries(dialects)]);
    /** @type {[string, string][]} */
    const sides = [["both", "Both"], ...Object.entries(SIDE_NAMES)];
    offer(fields.engine, fields.lang.value === "pattern" ? [["reference", SIDE_NAMES.reference]] : sides);
    titles.forEach((title, index) => title.replaceChildren(texts[index]));
  }

  /**
   * What is missing, or is no choice of its list, becomes the default.
   * @param {Record<string, string | undefined>} values
   */
  function fill(values) {
    for (const [name, field] of Object.entries(fields)) {
      field.value = values[name] ?? "";
      if (field instanceof HTMLSelectElement) {
        field.selectedIndex = Math.max(field.selectedIndex, 0);
        adapt();
      } else if (field instanceof HTMLTextAreaElement) {
        field.rows = Math.min(Math.max(field.value.split("\n").length + 1, 3), 22);
      }
    }
    results.replaceChildren();
  }

  /** @type {Replies["starters"]} */
  let offered = [];
  /** Fills the form from the address: with a case, with what a link carries, or with the first example. */
  async function follow() {
    stopRun();
    starters.value = "";
    const carried = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    if (carried.lang) {
      fill(carried);
    }
    if (!offered.length) {
      offered = await ask("starters", {});
      offer(starters, [
        ["", "Choose…"],
        ...offered.map(({ title }) => /** @type {[string, string]} */ ([title, title])),
      ]);
    }
    if (carried.case) {
      const { form, machine } = await ask("case", { id: carried.case });
      fill({ ...form, engine: machine ? "fast" : "both" });
    } else if (!carried.lang && !fields.program.value) {
      fill({ ...offered[0].form });
    }
  }

  const link = element("input", { readonly: "", "aria-label": "The link", hidden: "" });
  const share = element("button", { type: "button" }, "Link");
  share.onclick = () => {
    const given = Object.entries(read()).filter(([, value]) => value);
    history.replaceState(null, "", `#${new URLSearchParams(given)}`);
    [link.value, link.hidden] = [location.href, false];
    link.select();
  };
  starters.onchange = () => {
    const chosen = offered.find(({ title }) => title === starters.value);
    if (chosen) {
      stopRun();
      fill({ ...chosen.form });
    }
  };
  fields.lang.onchange = adapt;

  /** @type {(title: Node | string, field: HTMLElement) => HTMLElement} */
  const labelled = (title, field) => element("label", {}, title, field);
  const form = element(
    "div",
    { class: "run-form" },
    element(
      "div",
      { class: "run-choices" },
      labelled("Example", starters),
      labelled("Language", fields.lang),
      labelled("Command", fields.verb),
      labelled("Dialect", fields.dialect),
      labelled("Run by", fields.engine),
      labelled("Options", fields.options),
    ),
    labelled(titles[0], fields.program),
    labelled(titles[1], fields.input),
    element("div", { class: "run-buttons" }, button, share, link),
  );
  Object.entries(fields).forEach(([name, field]) => (field.name = name));
  form.oninput = () => (link.hidden = true);
  form.onkeydown = (event) => {
    // The book would turn the page at an arrow key.
    event.stopPropagation();
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
      button.click();
    }
  };
  adapt();
  place.replaceChildren(form, results);
  window.onhashchange = () =>
    follow().catch((trouble) => trouble instanceof Stopped || results.replaceChildren(complaint(trouble)));
  window.dispatchEvent(new HashChangeEvent("hashchange"));
}
