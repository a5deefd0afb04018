// "Run" and "Edit" on an example of the book. The page shows a case only in part, so the module supplies it.

/**
 * @param {Element} example
 * @param {string} id
 */
function equip(example, id) {
  const { button, results } = control(async () => {
    const { form, machine } = await ask("case", { id });
    return runOn(form, machine ? ["fast"] : ["fast", "reference"], id);
  });
  const address = `${path_to_root}playground.html#${new URLSearchParams({ case: id })}`;
  const buttons = element("div", { class: "run-buttons" }, button, element("a", { href: address }, "Edit"));
  // With a tabindex, a click on a result puts the focus here and not on the body.
  const region = element("div", { class: "run-example", tabindex: "-1" }, buttons, results);
  keepArrowKeys(region);
  example.append(region);
}
