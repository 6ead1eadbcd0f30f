// The bar of choices, the links that choose, and what the selection does to lists and to the printout.

const controls = one("#controls");
const pageTitle = document.title;
const label = ({ word, name }) => `${word} ${name}`;
const linkTo = (choice, text = choice.name) => make("a", { href: addressOf(choice) }, text);

function showChoices() {
  for (const picker of all("select", controls)) {
    picker.value = (picker.name === "period" ? selection.period : selection.facets[picker.name]) ?? "";
    picker.classList.toggle("set", picker.value !== "");
  }
  const chips = selection.chosen.filter(({ facet }) => !controls.elements[facet]).map((choice) => {
    const chip = make("button", { type: "button", class: "set", title: "Let go" }, label(choice));
    chip.addEventListener("click", () => select(selection.without(choice.facet)));
    return chip;
  });
  one(".chips").replaceChildren(...chips);

  const period = choiceOf("period", selection.period);
  const parts = [...new Set([period, ...selection.chosen])].filter(Boolean);
  const worded = (each) => (each.facet === "place" && selection.reach.route.size ? `the routes to ${label(each)}` : label(each));
  const scope = parts.map(label).join(", ");
  for (const note of all(".scope")) note.textContent = `Only ${parts.map(worded).join(", ")}.`;
  document.title = scope ? `${pageTitle}: ${scope}` : pageTitle;

  const { name, drawn } = data.periods[selection.periodDrawn];
  const note = drawn ? `Routes in period ${name}${period ? "" : ", the busiest"}.` : `The routes in period ${name} are left to the tables beside this page.`;
  for (const element of all(".period-note")) element.textContent = note;
}

function showLists() {
  for (const list of lists) {
    const timeline = list.element.closest("#routes");
    list.filter((keys) => (timeline ? selection.draws(keys) : selection.passes(keys)));
    if (list.element.matches("tbody") || timeline) list.element.closest("section").hidden = list.empty;
  }
  if (selection.reach.route?.size === 1) unpacked(one(`#route-${[...selection.reach.route]}`)).open = true;
}

function showContents() {
  const isShown = (heading) => !heading.closest(`[hidden], ${selection.chosen.length ? ".whole" : ".part"}`);
  const links = all("section h2").filter(isShown).map((heading) => make("a", { href: `#${heading.closest("section").id}` }, heading.textContent));
  one(".contents").replaceChildren(...links);
}

watchers.push(showChoices, showLists, showContents);

controls.addEventListener("change", ({ target }) => {
  if (!target.matches("select")) return;
  const rest = target.name === "period" ? ["route", "place"] : [];
  select(target.value ? selection.with(target.name, Number(target.value)) : selection.without(target.name, ...rest));
});
controls.addEventListener("reset", () => select(new Selection()));

document.addEventListener("click", (event) => {
  const fragment = event.target.closest("a[href^='#']")?.getAttribute("href");
  if (!fragment || event.ctrlKey || event.metaKey || event.shiftKey) return;
  // A link to a section must not push the selection out of the address.
  event.preventDefault();
  const [choice] = named(fragment);
  if (!choice) return one(fragment)?.scrollIntoView();
  select(selection.with(choice.facet, choice.value));
  if (one("#map").getBoundingClientRect().top < 0) one(".headlines").scrollIntoView();
});

document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape" || event.defaultPrevented || !selection.chosen.length) return;
  const held = "route" in selection.facets || "place" in selection.facets;
  select(held ? selection.without("route", "place") : new Selection(), { still: held && !framed });
});

// The printout of a selection is whole.
addEventListener("beforeprint", () => selection.chosen.length && lists.forEach((list) => list.draw(true)));
addEventListener("afterprint", () => lists.forEach((list) => list.draw()));
