// The data, and the one way that it reaches the document: as text nodes, never as markup.

const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);
const textOf = (index) => run.texts[index];

const steps = run.steps.map(([number, entry, ...texts]) => {
  const [event, sentence, goal, under] = texts.map(textOf);
  return { number, entry, event, sentence, goal, under };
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
