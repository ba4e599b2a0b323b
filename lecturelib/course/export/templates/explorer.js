// Plays an explorer from the frames that display/flipbook.py rendered ahead.
"use strict";

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// Text in which `names` are set as code.
function words(text) {
  return text.split("`").map((part, i) => (i % 2 ? element("code", {}, part) : part));
}

// Each maker returns a control's element, and a function that shows a stop on it.
const makers = {
  slider(control, move) {
    const input = element("input", { type: "range", min: 0, max: control.stops.length - 1 });
    const readout = element("output");
    readout.style.minWidth = `${Math.max(...control.stops.map((text) => text.length)) * 0.55}em`;
    input.oninput = () => move(input.valueAsNumber);
    const show = (stop) => {
      input.value = stop;
      readout.textContent = input.ariaValueText = control.stops[stop];
    };
    return [element("label", {}, element("span", {}, control.label), input, readout), show];
  },
  choice(control, move) {
    const inputs = control.stops.map((_, stop) =>
      element("input", { type: "radio", name: control.label, onchange: () => move(stop) }));
    return [group(control.label, inputs, control.stops), (stop) => (inputs[stop].checked = true)];
  },
  ticks(control, move) {
    const onchange = () =>
      move(control.ticked.findIndex((row) => row.every((on, i) => on === inputs[i].checked)));
    const inputs = control.options.map(() => element("input", { type: "checkbox", onchange }));
    const show = (stop) => inputs.forEach((input, i) => (input.checked = control.ticked[stop][i]));
    return [group(control.label, inputs, control.options), show];
  },
  sample(control, move) {
    const button = element("button", { type: "button" }, control.label);
    const show = (stop) => (button.onclick = () => move((stop + 1) % control.stops.length));
    return [element("div", {}, button), show];
  },
};

function group(label, inputs, texts) {
  const options = inputs.map((input, i) => element("label", {}, input, texts[i]));
  return element("div", { role: "group", ariaLabel: label }, element("span", {}, label), ...options);
}

// Of the frames with this control at this stop, the one that leaves most of the others alone.
function nearest(frames, now, control, stop) {
  const agree = (a, b) => a.at.filter((each, i) => each === b.at[i]).length;
  const score = (frame) => 100 * agree(frame, now) + agree(frame, frames[0]);
  const possible = frames.filter((frame) => frame.at[control] === stop);
  return possible.sort((a, b) => score(b) - score(a))[0] ?? now;
}

// Returns a function that shows a frame, given its number. `moved` hears of the reader's moves.
function playExplorer(root, moved = () => {}) {
  const { controls, frames } = JSON.parse(root.querySelector("script").textContent);
  const [form, image, reading] = [".settings", "img", ".reading"].map((x) => root.querySelector(x));
  let now = frames[0];

  const shows = controls.map((control, i) => {
    const [field, show] = makers[control.kind](control, (stop) => {
      const next = nearest(frames, now, i, stop);
      const reset = controls.filter((other, j) =>
        j !== i && other.kind !== "sample" && next.at[j] !== now.at[j]);
      display(next, reset.map((other) => other.label));
      moved(frames.indexOf(next));
    });
    field.className = `control ${control.kind}`;
    form.append(field);
    return show;
  });

  function display(frame, reset = []) {
    now = frame;
    shows.forEach((show, i) => show(frame.at[i]));
    image.src = frame.image;
    const numbers = frame.numbers.map(([name, value]) =>
      element("span", {}, ...words(name), " ", element("b", {}, value)));
    const notice = reset.length ? ` Reset, as this page holds only some positions: ${reset.join("; ")}.` : "";
    reading.replaceChildren(
      element("div", { className: "numbers" }, ...numbers),
      element("div", {}, ...words(frame.sentence), element("small", {}, notice)),
    );
  }

  form.onsubmit = (event) => event.preventDefault();
  display(now);
  return (number) => display(frames[number]);
}

// A line may break after a formula, which would leave its full stop alone on the next.
function keepPunctuation(formula) {
  const after = formula.nextSibling;
  if (after?.nodeType !== Node.TEXT_NODE || !/^[.,;:?)']/.test(after.data)) return;
  after.splitText(1);
  const both = element("span", { style: "white-space: nowrap" });
  formula.replaceWith(both);
  both.append(formula, after);
}

// MathJax's settings. It leaves explorers alone, and its menu, which could fetch files, is off.
function formulas(done, forScreenReaders) {
  const menuOptions = { settings: { assistiveMml: forScreenReaders } };
  return {
    tex: { inlineMath: [["$", "$"], ["\\(", "\\)"]] },
    svg: { fontCache: "local", scale: 0.96 },
    options: { enableMenu: false, menuOptions, ignoreHtmlClass: "explorer" },
    startup: {
      pageReady: async () => {
        await Promise.all(["", "italic ", "600 "].map((f) => document.fonts.load(`${f}1em Course`)));
        await MathJax.startup.defaultPageReady();
        document.querySelectorAll("mjx-container:not([display])").forEach(keepPunctuation);
        await done();
        document.documentElement.classList.add("ready");
      },
    },
  };
}
