// Long lists show the start of what is selected, until asked for the rest.

const MOST_ROWS = 30;

// Of the page's own markup, which a <noscript> has kept as text.
const parsed = (text) => Object.assign(make("template", {}), { innerHTML: text }).content;

function unpacked(element) {
  const packed = one("noscript", element);
  packed?.replaceWith(parsed(packed.textContent));
  return element;
}

document.addEventListener("toggle", ({ target }) => unpacked(target), true);

class List {
  constructor(element) {
    this.element = element;
    this.rows = [...element.children].map((item) => ({ item, keys: keysOf(item) }));
    const rest = element.parentNode.nextElementSibling;
    for (const [text] of rest?.matches("noscript") ? rest.textContent.matchAll(/<tr.*?<\/tr>/gs) : []) {
      this.rows.push({ text, keys: JSON.parse(text.match(/^<tr data-keys='(.*?)'/)?.[1] ?? "{}") });
    }
    this.most = Number(element.dataset.most ?? MOST_ROWS);
    this.tally = make("span", {});
    const button = make("button", {}, "Show all");
    button.addEventListener("click", () => this.unfold());
    this.note = make("p", { class: "more" }, this.tally, button);
    (element.closest(".wide, .timeline") ?? element).after(this.note);
    this.filter(() => true);
    element.classList.add("ready");
  }

  filter(passes) {
    this.passes = passes;
    this.draw();
  }

  unfold() {
    this.unfolded = true;
    this.draw();
  }

  draw(whole = this.unfolded) {
    let [selected, shown] = [0, 0];
    let previous;
    for (const row of this.rows) {
      const fits = this.passes(row.keys) && (selected++ < this.most || whole || Boolean(row.item?.classList.contains("kept")));
      if (fits && !row.item) previous.after((row.item = parsed(row.text).firstChild));
      row.item?.toggleAttribute("hidden", !fits);
      previous = row.item ?? previous;
      shown += fits;
    }
    this.tally.textContent = `Showing ${count(shown)} of ${count(selected)}.`;
    this.note.hidden = shown === selected;
    this.empty = !selected;
  }
}

const lists = all(".long").map((element) => new List(element));

for (const button of all("[data-unfold]")) {
  button.addEventListener("click", () => {
    const items = [...one(button.dataset.unfold).children].filter((item) => !item.hidden);
    const open = items.some((item) => !item.open);
    for (const item of items) unpacked(item).open = open;
  });
}
