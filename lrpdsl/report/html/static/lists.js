// Long lists show the start of what is selected, until asked for the rest.

const MOST_ROWS = 30;

class List {
  constructor(element) {
    this.element = element;
    this.rows = [...element.children].map((item) => ({ item, keys: keysOf(item) }));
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
    for (const { item, keys } of this.rows) {
      const fits = this.passes(keys) && (selected++ < this.most || whole || item.classList.contains("kept"));
      item.toggleAttribute("hidden", !fits);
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
    for (const item of items) item.open = open;
  });
}
