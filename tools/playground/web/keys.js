// mdBook turns the page at the left and right arrow keys, which a reader also presses to scroll a wide result.

/**
 * Keeps those two keys from mdBook while the focus is within `region`.
 * @param {HTMLElement} region
 */
function keepArrowKeys(region) {
  region.addEventListener("keydown", (event) => {
    if (event.key === "ArrowLeft" || event.key === "ArrowRight") {
      event.stopPropagation();
    }
  });
}
