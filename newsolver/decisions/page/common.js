// The data, and the one way that it reaches the document: as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);
const textOf = (index) => run.texts[index];

const steps = run.steps.map(([number, entry, line, ...texts]) => {
  const [event, sentence, goal, under] = texts.map(textOf);
  return { number, entry, line, event, sentence, goal, under };
});

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function verdictClass(result) {
  if (/^(yes|Unique|answer)/.test(result)) return "yes";
  if (/^no\b/i.test(result)) return "no";
  return /^(maybe|ambiguous)/i.test(result) ? "maybe" : "";
}

/** Scrolls `box` alone, and only if `target` is not wholly in it. The page itself stays put. */
function keepInView(box, target) {
  if (!target) return;
  const [outer, inner] = [box, target].map((each) => each.getBoundingClientRect());
  const heading = box.querySelector("th")?.offsetHeight ?? 0;
  if (inner.top < outer.top + heading || inner.bottom > outer.top + box.clientHeight) {
    box.scrollTop += inner.top - outer.top - Math.max(heading, (box.clientHeight - inner.height) / 2);
  }
  if (inner.left < outer.left || inner.right > outer.left + box.clientWidth) {
    box.scrollLeft += inner.left - outer.left - (box.clientWidth - inner.width) / 2;
  }
}
