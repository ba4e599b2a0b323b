"use strict";

document.querySelectorAll(".explorer").forEach((root) => playExplorer(root));

// On a phone a picture is small, so a tap enlarges it, to be scrolled sideways.
document.querySelectorAll(".picture").forEach((picture) => {
  picture.onclick = () => picture.classList.toggle("large");
});

const contents = document.querySelector(".contents details");
if (contents) {
  const wide = matchMedia("(min-width: 1200px)");
  (wide.onchange = contents.onclick = (event) => {
    if (event?.target.tagName !== "SUMMARY") contents.open = wide.matches;
  })();
}

// Formulas change the heights above a linked section, so go to it again.
window.MathJax = formulas(() => document.querySelector(":target")?.scrollIntoView(), true);
