// Making parts of a page. Every text goes in as a text node, so nothing that a program writes becomes markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string>} attributes
 * @param {(Node | string)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, attributes, ...children) {
  const made = document.createElement(tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

/**
 * @param {Node | string} title
 * @param {HTMLElement} field
 */
function labelled(title, field) {
  return element("label", {}, title, field);
}

/**
 * @param {string} text
 * @param {"good" | "bad" | "plain"} mood
 */
function remark(text, mood) {
  return element("p", { class: `run-remark ${mood}` }, text);
}

/** @param {unknown} trouble */
function complaint(trouble) {
  const cause = trouble instanceof Error ? trouble.message : String(trouble);
  return remark(`${cause.charAt(0).toUpperCase()}${cause.slice(1)}.`, "bad");
}
