// On every page: marks what scrolls sideways, and keeps a link's target in view while equations are set.
addEventListener("DOMContentLoaded", () => {
  "use strict";
  const article = document.querySelector("article");
  if (!article) return;
  const BOXES = "div.math, mjx-container[display], pre, table, .pst-scrollable-table-container, .output, dt";
  const ROUNDING = 1; // pixels

  function markEnd(box) {
    box.classList.toggle("at-end", box.scrollLeft > 0 && box.scrollLeft + box.clientWidth >= box.scrollWidth - ROUNDING);
  }

  function markAll() {
    const boxes = [...article.querySelectorAll(BOXES)];
    for (const box of boxes) box.classList.remove("scrolls"); // the mark takes room itself
    const scrolling = boxes.filter((box) =>
      box.scrollWidth > box.clientWidth + ROUNDING && ["auto", "scroll"].includes(getComputedStyle(box).overflowX));
    for (const box of scrolling) {
      box.classList.add("scrolls");
      markEnd(box);
    }
  }

  new ResizeObserver(() => requestAnimationFrame(markAll)).observe(article);
  document.fonts.addEventListener("loadingdone", markAll);
  article.addEventListener("scroll", ({ target }) => markEnd(target), { capture: true });

  // Equations and marks change the height of the page after the browser has found its place.
  let readerMoved = performance.getEntriesByType("navigation")[0]?.type !== "navigate";
  for (const event of ["wheel", "pointerdown", "keydown"]) addEventListener(event, () => (readerMoved = true), { passive: true });
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    await document.fonts.ready;
    markAll();
    if (!readerMoved) article.querySelector(":target")?.scrollIntoView({ behavior: "instant" });
  });
});
