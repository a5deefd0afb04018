// Finds what this page has to run.

for (const example of document.querySelectorAll("[data-case]")) {
  equip(example, example.getAttribute("data-case") ?? "");
}
document.querySelectorAll("#playground-form").forEach(playground);
