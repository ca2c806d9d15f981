// Finding steps. A goal is found by its short name or its whole text, however it is spaced.

class Search {
  constructor() {
    this.matches = [];
    this.isActive = false;
  }

  find(typed) {
    // As in many editors, a capital letter makes the search exact: `C` and `c` are different goals.
    const fold = typed === typed.toLowerCase() ? (text) => text.toLowerCase() : (text) => text;
    // What `trace` left out of a name, and the holes of a family such as `Map<_, _>`, may be anything.
    const parts = typed.split(/…|\.\.\.|(?<!\w)_(?!\w)/).map((part) => part.replace(/\s+/g, "")).filter(Boolean);
    const known = new Map();
    const has = (text = "") => {
      if (!known.has(text)) known.set(text, hasInOrder(fold(text).replace(/\s+/g, ""), parts));
      return known.get(text);
    };
    const isMatch = ({ event, sentence, goal }) => has(event) || has(sentence) || has(wholes.get(goal));
    this.isActive = parts.length > 0;
    this.matches = this.isActive ? [...steps.keys()].filter((index) => isMatch(steps[index])) : [];
  }

  show(step) {
    const position = this.matches.indexOf(step) + 1;
    const found = position ? `${position} of ${this.matches.length}` : `${this.matches.length} found`;
    byId("matches").textContent = this.isActive ? found : "";
  }

  next(current, direction) {
    const ordered = direction > 0 ? this.matches : this.matches.toReversed();
    return ordered.find((step) => (step - current) * direction > 0) ?? ordered[0] ?? current;
  }
}

function hasInOrder(text, parts) {
  let end = 0;
  return parts.every((part) => {
    const start = text.indexOf(part, end);
    end = start + part.length;
    return start >= 0;
  });
}
