// The scenario, with the clause or impl that is being tried. Only the lines near it are in the document.

const SOURCE_REACH = 80;

const shortPath = (file) => file.replace(/^.+(?=(?:[\\/][^\\/]+){2}$)/, "…");

class SourceView {
  constructor() {
    const texts = Object.entries(run.sources).filter(([, text]) => text);
    this.files = new Map(texts.map(([file, text]) => [file, text.replace(/\n$/, "").split("\n")]));
    this.box = byId("source");
    byId("source-section").hidden = !this.files.size;
  }

  /** `problem` is the error whose search is shown, if any. The lines of its cause are marked. */
  show({ file, line }, problem) {
    this.place = { file, line };
    this.causes = (problem?.trail ?? []).filter((each) => each.line);
    const links = this.causes.map((each) => {
      const link = stepLink(each.step, each, each.file ? `${shortPath(each.file)}:${each.line}` : `line ${each.line}`);
      link.title = each.text;
      link.classList.toggle("current", each.file === file && each.line === line);
      return link;
    });
    byId("trail").replaceChildren(...(links.length > 1 ? [element("small", "", "from the error to its cause:"), ...links.flatMap((each) => [" ", each])] : []));
    this.draw(Math.max(0, line - SOURCE_REACH));
    keepInView(this.box, this.box.querySelector(".current"));
  }

  draw(first) {
    const { file, line } = this.place;
    const lines = this.files.get(file);
    if (!lines) {
      byId("source-note").textContent = "";
      this.box.replaceChildren(element("p", "empty", file ? `${file} is not at hand.` : "No line is known to ask for this."));
      return;
    }
    const shown = lines.slice(first, first + 2 * SOURCE_REACH).map((text, offset) => {
      const number = first + offset + 1;
      const states = [
        number === line && "current",
        this.causes.slice(1).some((each) => each.file === file && each.line === number) && "cause",
        /^\s*(#(?![[!])|\/\/)/.test(text) && "comment",
      ];
      return element("div", `source-line ${states.filter(Boolean).join(" ")}`, element("span", "number", number), element("span", "", text));
    });
    const more = (count, which, start) => (count > 0 ? [button("more", `${counted(count)} ${which} lines`, () => {
      this.draw(start);
      this.box.scrollTop = which === "later" ? 0 : this.box.scrollHeight;
      this.box.focus();
    })] : []);
    byId("source-note").textContent = shortPath(file);
    this.box.replaceChildren(
      ...more(first, "earlier", Math.max(0, first - 2 * SOURCE_REACH)),
      ...shown,
      ...more(lines.length - first - shown.length, "later", first + shown.length),
    );
  }
}
