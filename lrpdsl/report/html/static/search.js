// Finding anything by name. Enter takes the one exact match, or the only match, and never guesses.

const MOST_MATCHES = 12;
// The letters that Unicode does not split into a plain one and a mark.
const PLAIN = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i" };

const finder = one("input", controls);
const matches = one("#matches");

function fold(text) {
  const letters = text.normalize("NFKD").toLowerCase().replace(/[\p{M}'’]/gu, "");
  return letters.replace(/[^ -~]/g, (letter) => PLAIN[letter] ?? letter).replace(/[\s\p{Pd}_.,]+/gu, " ").trim();
}

const detailsOf = ({ facet, value }) => (facet === "place" || facet === "depot" ? places[value].details : "");

let index; // made at the first search

function find(typed) {
  index ??= choices.map((choice) => ({ choice, name: fold(choice.name), full: fold(`${label(choice)} ${detailsOf(choice)}`) }));
  const wanted = fold(typed);
  const words = wanted.split(" ");
  const isExact = ({ choice, name }) => name === wanted || `${choice.word} ${name}` === wanted;
  const isPart = ({ choice, full }) =>
    choice.facet !== "route" && words.every((word) => full.includes(word, choice.word.length));
  const exact = index.filter(isExact);
  const partial = wanted ? index.filter((each) => !isExact(each) && isPart(each)) : [];
  const starting = partial.filter(({ name }) => name.startsWith(wanted));
  const found = [...new Set([...exact, ...starting, ...partial])].map(({ choice }) => choice);
  return { found, sure: exact.length === 1 || found.length === 1 };
}

function showMatches() {
  const typed = finder.value.trim();
  matches.hidden = !typed;
  if (!typed) return;
  const { found } = find(typed);
  const links = found.slice(0, MOST_MATCHES).map((choice) => {
    const link = linkTo(choice);
    link.append(" ", make("small", {}, [choice.word, detailsOf(choice)].filter(Boolean).join(", ")));
    return link;
  });
  const rest = found.length > links.length ? " Type more to see the rest." : "";
  const summary = found.length > 1 ? `${count(found.length)} matches.${rest}` : found.length ? "" : `Nothing is called "${typed}".`;
  matches.replaceChildren(...links, make("p", {}, summary));
}

function closeMatches() {
  finder.value = "";
  matches.hidden = true;
}

finder.addEventListener("input", showMatches);
controls.addEventListener("submit", (event) => {
  event.preventDefault();
  if (!finder.value.trim()) return;
  const { found, sure } = find(finder.value);
  if (sure) select(selection.with(found[0].facet, found[0].value));
});
one(".finder").addEventListener("keydown", (event) => {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (matches.hidden || !(step || event.key === "Escape")) return;
  event.preventDefault();
  const stops = [finder, ...all("a", matches)];
  stops.at(step ? (stops.indexOf(event.target) + step) % stops.length : 0).focus();
  if (!step) closeMatches();
});
document.addEventListener("pointerdown", ({ target }) => target.closest(".finder") || closeMatches());
watchers.push(closeMatches);
