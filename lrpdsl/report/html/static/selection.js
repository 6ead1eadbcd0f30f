// The one selection that filters the page. It lives in the address, as in #depot=North&vehicle=van.
// Its facets are numbers: of a period, a vehicle type or a route, or the node of a depot or other place.

const data = JSON.parse(one("#data").textContent);
const places = data.places.map(([x, y, kind, name, note, details]) => ({ x, y, kind, name, note, details }));
const routes = new Map(data.routes.map((route) => [route.route, route]));
const FACETS = ["period", "depot", "vehicle", "route", "place"];

const routesAt = places.map(() => []);
for (const route of routes.values()) for (const node of new Set(route.course)) routesAt[node].push(route);

// All that can be chosen. `word` and `name` are what the address calls it.
const choices = [
  ...data.periods.flatMap(({ name }, value) => (name ? { facet: "period", word: "period", name, value } : [])),
  ...places.map(({ kind, name }, value) => ({ facet: kind === "depot" ? kind : "place", word: kind, name, value })),
  ...data.vehicles.map((name, value) => ({ facet: "vehicle", word: "vehicle", name, value })),
  ...[...routes.keys()].map((value) => ({ facet: "route", word: "route", name: String(value), value })),
];
const choiceOf = (facet, value) => choices.find((each) => each.facet === facet && each.value === value);
const addressOf = (...chosen) => `#${new URLSearchParams(chosen.map(({ word, name }) => [word, name]))}`;

class Selection {
  constructor(facets = {}) {
    this.facets = facets;
    this.chosen = FACETS.filter((facet) => facet in facets).map((facet) => choiceOf(facet, facets[facet]));
    const { period, depot, vehicle, route, place } = facets;
    const visits = routesAt[place] ?? [];
    const visited = visits.find((each) => each.period === data.busiest) ?? visits[0];
    // A route belongs to one period, and a place is shown in one.
    if (data.periods[0].name) this.period = period ?? routes.get(route)?.period ?? visited?.period;
    this.periodDrawn = this.period ?? data.busiest;
    const calling = new Set(visits.map((each) => each.route));
    const fits = (own, wanted) => wanted === undefined || own === wanted || own?.includes?.(wanted);
    this.entries = data.ledger.filter(
      ([keys]) =>
        fits(keys.period, this.period) && fits(keys.depot, depot) && fits(keys.vehicle, vehicle) && fits(keys.route, route) &&
        (place === undefined || keys.site === place || calling.has(keys.route)),
    );
    this.reach = this.chosen.some(({ facet }) => facet !== "period") ? this.involved() : {};
    if (this.period !== undefined) this.reach.period = new Set([this.period]);
    // A customer's row names its depots, but not its routes.
    if (this.chosen.some(({ facet }) => facet !== "depot")) this.reach.customer = this.reach.place ?? this.involved().place;
  }

  // By key, all that the selected entries involve.
  involved() {
    const reach = {};
    for (const key of ["depot", "vehicle", "route", "site"]) {
      reach[key] = new Set(this.entries.flatMap(([keys]) => keys[key] ?? []));
    }
    reach.place = new Set([...reach.route].flatMap((number) => routes.get(number).course));
    for (const { facet, value } of this.chosen) reach[facet] = new Set([value]);
    if ("place" in this.facets) reach.site.add(this.facets.place);
    return reach;
  }

  passes(keys) {
    for (const key in keys) {
      const reach = this.reach[key];
      if (reach && !(Array.isArray(keys[key]) ? keys[key].some((each) => reach.has(each)) : reach.has(keys[key]))) return false;
    }
    return true;
  }

  // The map and the timeline show one period at a time.
  draws(keys) {
    return (keys.period ?? this.periodDrawn) === this.periodDrawn && this.passes(keys);
  }

  without(...facets) {
    return new Selection(Object.fromEntries(Object.entries(this.facets).filter(([facet]) => !facets.includes(facet))));
  }

  // A new choice replaces a route or a place, and whatever else would leave nothing to show.
  with(facet, value) {
    const adding = (rest) => new Selection({ ...rest.facets, [facet]: value });
    const rest = this.without("route", "place", facet);
    const tries = [[], ["vehicle"], ["depot"], ["vehicle", "depot"], ["period"], FACETS];
    const dropped = tries.find((facets) => adding(rest.without(...facets)).entries.length);
    return adding(rest.without(...(dropped ?? ["vehicle", "depot"])));
  }
}

let selection = new Selection();
const watchers = [];

// `still` keeps the map where it is.
function select(next, { still = false, remember = true } = {}) {
  selection = next;
  document.documentElement.dataset.chosen = next.chosen.map(({ facet }) => facet).join(" ");
  document.documentElement.classList.toggle("selecting", next.chosen.length > 0 && Boolean(one("#selected")));
  document.documentElement.classList.toggle("one-period", next.period !== undefined);
  one("#unknown").hidden = true;
  for (const watcher of watchers) watcher({ still });
  const address = addressOf(...next.chosen);
  if (remember && address !== (location.hash || "#")) history.pushState(null, "", location.href.split("#")[0] + address);
}

// Each pair of a fragment, with the choice that it names if there is one.
function named(fragment) {
  const pairs = fragment.includes("=") ? [...new URLSearchParams(fragment.slice(1))] : [];
  return pairs.map(([word, name]) => ({ word, name, ...choices.find((each) => each.word === word && each.name === name) }));
}

function followAddress() {
  const pairs = named(location.hash);
  const known = pairs.filter(({ facet }) => facet).map(({ facet, value }) => [facet, value]);
  select(new Selection(Object.fromEntries(known)), { remember: false });
  const unknown = pairs.filter(({ facet }) => !facet).map(({ word, name }) => `This page has no ${word} "${name}".`);
  Object.assign(one("#unknown"), { textContent: unknown.join(" "), hidden: !unknown.length });
}

addEventListener("popstate", followAddress);
