// The fields of the playground's form, and the choices that each language offers in them.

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
const SIDES = {
  both: ["fast", "reference"],
  fast: ["fast"],
  reference: ["reference"],
  formulas: ["formulas"],
};
const SIDE_CHOICES = { both: "Definition and engine", ...SIDE_NAMES };

/**
 * The choices of "Run by" for a language. The module refuses a dialect that the formulas do not define.
 * @param {string} lang
 */
function sidesOf(lang) {
  const hasFormulas = LANGUAGES[lang].texts === PROGRAM;
  return Object.entries(SIDE_CHOICES).filter(([side]) =>
    lang === "pattern" ? side === "reference" : side !== "formulas" || hasFormulas,
  );
}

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
  const lists = {
    lang: element("select", { name: "lang", autocomplete: "off" }),
    verb: element("select", { name: "verb", autocomplete: "off" }),
    dialect: element("select", { name: "dialect", autocomplete: "off" }),
    engine: element("select", { name: "engine", autocomplete: "off" }),
  };
  const options = element("input", { name: "options", ...plain });
  const program = element("textarea", { name: "program", ...plain, wrap: "off" });
  const input = element("textarea", { name: "input", ...plain, wrap: "off" });
  const texts = { options: exactText(options), program: exactText(program), input: exactText(input) };
  const titles = PROGRAM.map(() => element("span", {}));

  /** Offers the commands, dialects and sides that the language has. */
  function adapt() {
    const { verbs, dialects = {}, texts } = LANGUAGES[lists.lang.value];
    offer(
      lists.verb,
      verbs.map((verb) => [verb, verb]),
    );
    offer(lists.dialect, [["", "Default"], ...Object.entries(dialects)]);
    offer(lists.engine, sidesOf(lists.lang.value));
    titles.forEach((title, index) => title.replaceChildren(texts[index]));
  }

  offer(
    lists.lang,
    Object.entries(LANGUAGES).map(([lang, { name }]) => [lang, name]),
  );
  adapt();
  // This runs before the event reaches the form, which then saves the adapted choices.
  lists.lang.oninput = adapt;
  return {
    choices: [
      labelled("Language", lists.lang),
      labelled("Command", lists.verb),
      labelled("Dialect", lists.dialect),
      labelled("Run by", lists.engine),
      element("div", {}, labelled("Options", options), texts.options.note),
    ],
    texts: [labelled(titles[0], program), texts.program.note, labelled(titles[1], input), texts.input.note],
    /** @returns {Form & Values} */
    read: () => ({
      lang: lists.lang.value,
      verb: lists.verb.value,
      dialect: lists.dialect.value,
      engine: lists.engine.value,
      options: texts.options.read(),
      program: texts.program.read(),
      input: texts.input.read(),
    }),
    /**
     * A value that is missing, or that its list does not offer, becomes the default.
     * @param {Values} values
     */
    write(values) {
      for (const [name, list] of Object.entries(lists)) {
        list.value = values[name] ?? "";
        list.selectedIndex = Math.max(list.selectedIndex, 0);
        adapt();
      }
      Object.entries(texts).forEach(([name, text]) => text.write(values[name] ?? ""));
    },
  };
}
