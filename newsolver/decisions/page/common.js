// The data, and the one way that it reaches the document: as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);
const textOf = (index) => run.texts[index];
const wholes = new Map(Object.entries(run.wholes));
const counted = (count) => count.toLocaleString("en");

const steps = run.steps.map(([number, entry, line, ...texts]) => {
  const [file, event, sentence, goal, under] = texts.map(textOf);
  return { number, entry, file, line, event, sentence, goal, under };
});

const withoutPaths = (text) => text.replace(/\b[a-z_0-9]+::(?!\{)/g, "");

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function button(className, words, onClick) {
  const made = element("button", className, words);
  made.type = "button";
  made.addEventListener("click", onClick);
  return made;
}

/** With `place`, the source shows that line and not the step's own. */
function addressOf(step, place) {
  return `#step=${step}${place ? `&line=${place.line}&file=${encodeURIComponent(place.file)}` : ""}`;
}

function stepLink(step, place, ...words) {
  const link = element("a", "", ...words);
  link.href = addressOf(step, place);
  link.addEventListener("click", (click) => {
    if (click.ctrlKey || click.metaKey) return;
    click.preventDefault();
    history.pushState(null, "", link.href);
    byId("overview").open = false;
    goTo(step, place);
    byId(place && !byId("source-section").hidden ? "source-section" : "decision").scrollIntoView({ block: "nearest" });
  });
  return link;
}

/** Appends the first `size` of `items`, and a button for the next ones. */
function appendSome(list, items, size, itemOf) {
  list.append(...items.slice(0, size).map(itemOf));
  if (items.length <= size) return;
  const more = element("li", "", button("more", `and ${counted(items.length - size)} more`, () => {
    more.remove();
    appendSome(list, items.slice(size), 10 * size, itemOf);
  }));
  list.append(more);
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
    box.scrollTop += inner.top - outer.top - Math.max(heading, (box.clientHeight + heading - inner.height) / 2);
  }
  if (inner.width > box.clientWidth) box.scrollLeft = 0;
  else if (inner.left < outer.left || inner.right > outer.left + box.clientWidth) {
    box.scrollLeft += inner.left - outer.left - (box.clientWidth - inner.width) / 2;
  }
}
