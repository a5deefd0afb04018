// A text field that gives back exactly the text that it was given.
//
// A browser turns each carriage return in a <textarea> into a line feed, and drops both characters from an <input>.
// The field therefore shows a visible symbol in their place, and a note says so.

/** Each character that a field may lose, with its name and its symbol in Unicode's Control Pictures. */
const LINE_ENDS = [
  { character: "\r", name: "a carriage return", picture: 0x240d },
  { character: "\n", name: "a line feed", picture: 0x240a },
];

/** @param {HTMLInputElement | HTMLTextAreaElement} field */
function exactText(field) {
  const note = element("small", { class: "run-note" });
  /** Each symbol in use, and the character that it stands for. @type {[string, string][]} */
  let symbols = [];
  return {
    note,
    read: () =>
      symbols.reduce((text, [symbol, character]) => text.replaceAll(symbol, character), field.value),
    /** @param {string} text */
    write(text) {
      symbols = [];
      note.replaceChildren();
      for (const { character, name, picture } of LINE_ENDS) {
        if (text.includes(character) && (character === "\r" || field instanceof HTMLInputElement)) {
          // A symbol that the text itself contains must go on meaning itself.
          let code = picture;
          while (text.includes(String.fromCodePoint(code))) {
            code += 1;
          }
          const symbol = String.fromCodePoint(code);
          symbols.push([symbol, character]);
          text = text.replaceAll(character, symbol);
          note.append(`${symbol} stands for ${name}. `);
        }
      }
      field.value = text;
      if (field instanceof HTMLTextAreaElement) {
        field.rows = Math.min(Math.max(text.split("\n").length + 1, 3), 22);
      }
    },
  };
}
