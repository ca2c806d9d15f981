// The scenario, with the clause or impl that is being tried. Only the lines near it are in the document.

const SOURCE_REACH = 80;

class SourceView {
  constructor() {
    this.lines = run.source.replace(/\n$/, "").split("\n");
    this.box = byId("source");
    byId("source-section").hidden = !run.source;
  }

  show(step) {
    const { line } = steps[step];
    if (line === this.line) return;
    this.line = line;
    const first = Math.max(0, line - SOURCE_REACH);
    const shown = this.lines.slice(first, first + 2 * SOURCE_REACH).map((text, offset) => {
      const number = first + offset + 1;
      const state = number === line ? "current" : /^\s*(#(?![[!])|\/\/)/.test(text) ? "comment" : "";
      return element("div", `source-line ${state}`, element("span", "number", number), element("span", "", text));
    });
    const range = `lines ${first + 1} to ${first + shown.length} of ${this.lines.length}`;
    byId("source-note").textContent = shown.length < this.lines.length ? range : "";
    this.box.replaceChildren(...shown);
    keepInView(this.box, this.box.querySelector(".current"));
  }
}
