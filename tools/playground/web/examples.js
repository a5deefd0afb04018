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
  example.append(
    element("div", { class: "run-buttons" }, button, element("a", { href: address }, "Edit")),
    results,
  );
}
