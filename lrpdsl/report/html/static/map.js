// The map under the selection and under the pointer.

const REACH_PIXELS = 10;

const map = one("#map");
const view = new View(one(".canvas", map));
const [tip, card, panel, focus, numbers] = [".tip", ".place", ".chosen", ".focus", ".numbers"].map((name) => one(name, map));
const marks = all(".network [data-keys]", map).map((element) => ({ element, keys: keysOf(element) }));
for (const { element, keys } of marks) if (keys.route) routes.get(keys.route).drawing = element;
listen(view);

let drawn = []; // the routes that can be pointed at
let reachable = []; // the nodes that can
let shown; // the route in the panel
let held; // the same, while the pointer is on no other
let framed = false; // whether the view was moved to the selection

const isCustomer = (node) => places[node].kind === "customer";
const titleOf = (node) => [places[node].name, places[node].details].filter(Boolean).join(", ");
const pointOf = (node) => [places[node].x, places[node].y];

// The points of each of a route's legs, which may follow roads.
function linesOf(route) {
  const legs = () => all(".approach, .round", route.drawing).flatMap((path) => path.getAttribute("d").split("M").slice(1));
  return (route.lines ??= legs().map((leg) => leg.split("L").map((point) => point.split(" ").map(Number))));
}

// The item that is nearest by `distance`, if any is within reach.
function nearest(items, distance) {
  let [best, least] = [undefined, REACH_PIXELS * view.pixel];
  for (const item of items) {
    const length = distance(item);
    if (length < least) [best, least] = [item, length];
  }
  return best;
}

function distanceToLine([x, y], line) {
  let least = Infinity;
  for (let end = 1; end < line.length; end++) {
    const [[x0, y0], [x1, y1]] = [line[end - 1], line[end]];
    const [across, down] = [x1 - x0, y1 - y0];
    const along = clamp(((x - x0) * across + (y - y0) * down) / (across ** 2 + down ** 2) || 0, 0, 1);
    least = Math.min(least, Math.hypot(x0 + along * across - x, y0 + along * down - y));
  }
  return least;
}

function pointedAt(event) {
  const point = view.pointOf(event);
  const away = (node) => Math.hypot(places[node].x - point[0], places[node].y - point[1]);
  // A pin lies on top of the customers around it.
  const node = nearest(reachable, (each) => away(each) - (isCustomer(each) ? 0 : 3 * view.pixel));
  if (node !== undefined) return { node, route: isCustomer(node) ? routesAt[node].find((each) => drawn.includes(each)) : undefined };
  return { route: nearest(drawn, (route) => Math.min(...linesOf(route).map((line) => distanceToLine(point, line)))) };
}

function badge(node, text, fill) {
  const face = shape("g", { class: node === selection.facets.place ? "number found" : "number" }, shape("circle", { r: 9, fill }), shape("text", {}, text));
  return shape("g", { transform: `translate(${pointOf(node).join(" ")})` }, face);
}

function showRoute(route) {
  shown = route;
  view.svg.classList.toggle("focused", Boolean(route));
  for (const part of [focus, numbers, panel]) part.replaceChildren();
  const { place } = selection.facets;
  if (place !== undefined && isCustomer(place) && !route?.course.includes(place)) numbers.append(badge(place, "", "#66717e"));
  if (!route) return;
  const details = unpacked(one(`#route-${route.route}`));
  const colour = route.drawing.getAttribute("stroke");
  focus.append(shape("g", { stroke: colour }, ...[...route.drawing.children].map((path) => path.cloneNode(true))));
  const isNumbered = (node) => isCustomer(node) || (places[node].kind === "depot" && node !== route.depot);
  route.course.forEach((node, order) => isNumbered(node) && numbers.append(badge(node, order, colour)));

  const title = make("h3", {}, linkTo(choiceOf("route", route.route), `Route ${route.route}`), `: ${data.vehicles[route.vehicle]} from ${places[route.depot].name}`);
  panel.style.cssText = `${one("#routes").style.cssText};--colour:${colour}`;
  panel.append(title, ...all(".facts, .captions, .stops", details).map((part) => part.cloneNode(true)));
  all("li", panel).forEach((stop, order) => stop.classList.toggle("found", route.course[order + 1] === place));
}

function showPlace(node) {
  card.replaceChildren();
  if (node === undefined) return;
  const links = routesAt[node].flatMap(({ route, period }, order) => {
    const when = data.periods[period].name;
    return [order ? ", " : "On route ", make("a", { href: `#route=${route}` }, when ? `${route} (${when})` : route)];
  });
  card.append(make("h3", {}, titleOf(node)), make("p", {}, `${places[node].note}. `, ...links));
}

function showTip(node) {
  tip.hidden = node === undefined;
  if (tip.hidden) return;
  const serving = isCustomer(node) ? routesAt[node].filter(({ period }) => period === selection.periodDrawn) : [];
  tip.textContent = `${titleOf(node)}\n${places[node].note}${serving.map(({ route }) => `, route ${route}`).join("")}`;
  const [left, top] = view.onScreen(places[node]);
  tip.style.left = `${clamp(left - tip.offsetWidth / 2, 0, view.screen[0] - tip.offsetWidth)}px`;
  tip.style.top = `${top > tip.offsetHeight + 14 ? top - tip.offsetHeight - 14 : top + 14}px`;
}

function showMap({ still }) {
  // Around one route the others stay, faintly, so that the next can be clicked.
  const { route, place, depot } = selection.facets;
  const single = route !== undefined || place !== undefined;
  const around = single ? selection.without("route", "place") : selection;
  around.periodDrawn = selection.periodDrawn;
  for (const { element, keys } of marks) {
    element.toggleAttribute("hidden", !around.draws(keys));
    element.classList.toggle("outside", !selection.draws(keys));
  }
  drawn = data.routes.filter((each) => !each.drawing.hasAttribute("hidden"));
  const own = drawn.filter((each) => !each.drawing.classList.contains("outside"));
  const nodes = new Set([...own.flatMap(({ course }) => course), ...(selection.reach.depot ?? []), ...(selection.reach.site ?? [])]);
  for (const { pin } of view.pins.filter(({ pin }) => pin.dataset.node)) {
    pin.classList.toggle("outside", Boolean(selection.reach.depot) && !nodes.has(Number(pin.dataset.node)));
  }
  reachable = [...places.keys()].filter((node) => !isCustomer(node) || (around.reach.place?.has(node) ?? true));
  held = single && own.length === 1 ? own[0] : undefined;
  showPlace(place);
  showRoute(held);
  framed = !still && nodes.size > 0;
  if (framed) view.frame([...[...nodes].map(pointOf), ...own.flatMap(linesOf).flat()]);
  else if (still) view.draw();
  else view.zoomBy(0);
  panel.parentNode.scrollTop = (one(".found", panel)?.offsetTop ?? 0) - panel.parentNode.clientHeight + 60;
  if (!still) showTip(place ?? (own.length ? undefined : depot));
}

watchers.push(showMap);
view.watchers.push(() => showTip());

view.svg.addEventListener("pointermove", (event) => {
  if (view.gripped || event.pointerType === "touch") return;
  const { node, route } = pointedAt(event);
  view.canvas.classList.toggle("pointing", Boolean(route) || node !== undefined);
  showTip(node);
  if (!held && route !== shown) showRoute(route);
});
view.svg.addEventListener("pointerleave", (event) => {
  if (event.pointerType === "touch") return;
  showTip();
  if (shown !== held) showRoute(held);
});
view.svg.addEventListener("click", (event) => {
  if (view.dragged || event.detail > 1) return;
  const { node, route } = pointedAt(event);
  if (node !== undefined) select(selection.with(places[node].kind === "depot" ? "depot" : "place", node), { still: true });
  else select(route ? selection.with("route", route.route) : selection.without("route", "place"), { still: true });
  showTip(node);
});
