// Loads the scripts that run the examples. A book that was built without them has no such file, and only reads.

if (document.querySelector("[data-case], #playground-form")) {
  document.head.append(
    Object.assign(document.createElement("script"), { src: `${path_to_root}run/page.js` }),
  );
}
