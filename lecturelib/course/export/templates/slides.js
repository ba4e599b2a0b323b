// Starts the deck once its formulas are set.
"use strict";

// A slide with little on it gets larger type. One with too much gets smaller, and is never cut off.
function fit(slide) {
  const body = slide.querySelector(".body");
  const spills = (box) =>
    box.scrollHeight > box.clientHeight + 1 || box.scrollWidth > box.clientWidth + 1;
  for (const code of body.querySelectorAll("pre")) {
    code.innerHTML = code.innerHTML.replaceAll("\n\n\n", "\n\n");
    const longest = Math.max(...code.textContent.split("\n").map((line) => line.length));
    code.style.setProperty("--columns", Math.min(longest, code.matches(".output") ? 84 : 120));
  }
  for (const group of body.querySelectorAll(".pictures")) {
    const { naturalWidth, naturalHeight } = group.querySelector("img");
    if (naturalWidth > 2 * naturalHeight) group.style.flexDirection = "column";
  }
  for (let percent = body.querySelector(".picture") ? 100 : 120; percent >= 30; percent -= 2) {
    slide.style.setProperty("--fit", percent / 100);
    body.style.marginBottom = percent > 100 ? "40px" : "0";
    if (!spills(body)) break;
  }
}

// The speaker's window shows a second copy of the deck. A move in either shows in both.
const copies = new BroadcastChannel(`lecturelib ${location.pathname}`);
const explorers = [...document.querySelectorAll(".slides .explorer")].map((root, i) =>
  playExplorer(root, (frame) => copies.postMessage([i, frame])));
copies.onmessage = ({ data: [i, frame] }) => explorers[i]?.(frame);

// The arrows belong to a control that has the focus, but a presenter's clicker must still work.
document.addEventListener("keydown", (event) => {
  if (!event.target.closest?.(".settings")) return;
  const turn = { PageDown: Reveal.next, PageUp: Reveal.prev, Escape: () => {} }[event.key];
  event.stopPropagation();
  if (turn) {
    event.preventDefault();
    event.target.blur();
    turn();
  }
}, true);

window.MathJax = formulas(async () => {
  document.querySelectorAll(".slides > section").forEach(fit);
  // The deck prints as it is, so reveal.js's own print view is not needed.
  if (/print-pdf/i.test(location.search)) history.replaceState(null, "", "?" + location.hash);
  await Reveal.initialize({
    width: 1280, height: 720, margin: 0, maxScale: 4, center: false, display: "flex",
    hash: true, controls: false, transition: "none", scrollActivationWidth: null,
    plugins: [RevealNotes],
  });
  Reveal.on("slidechanged", () => document.activeElement?.blur());
}, false);
