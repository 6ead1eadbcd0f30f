// Pointing at places and routes. Routes are counted from 0 here, and -1 is none.

const REACH_PIXELS = 10;

const map = document.querySelector("#map");
const { places, customers, routes, km } = JSON.parse(map.querySelector("script").textContent);
const view = new View(map.querySelector(".canvas"), km);
const [tip, panel, focus, numbers] = [".tip", ".chosen", ".focus", ".numbers"].map((name) => map.querySelector(name));

const isCustomer = (node) => node >= customers[0] && node < customers[1];
const routeOf = new Map(routes.flatMap((nodes, route) => nodes.filter(isCustomer).map((node) => [node, route])));

let shown = -1;
let held = -1; // by a click; it stays when the pointer moves on

// The index of the item that is nearest by `distance`, if any is within reach.
function nearest(items, distance) {
  let [best, least] = [-1, REACH_PIXELS * view.pixel];
  items.forEach((item, index) => {
    const length = distance(item);
    if (length < least) [best, least] = [index, length];
  });
  return best;
}

function distanceToLeg([x, y], [x0, y0], [x1, y1]) {
  const [across, down] = [x1 - x0, y1 - y0];
  const along = clamp(((x - x0) * across + (y - y0) * down) / (across ** 2 + down ** 2) || 0, 0, 1);
  return Math.hypot(x0 + along * across - x, y0 + along * down - y);
}

function pointedAt(event) {
  const point = view.pointOf(event);
  const node = nearest(places, ([x, y]) => Math.hypot(x - point[0], y - point[1]));
  if (node >= 0) return { node, route: routeOf.get(node) ?? -1 };
  const legs = (nodes) => nodes.slice(1).map((to, leg) => distanceToLeg(point, places[nodes[leg]], places[to]));
  return { node, route: nearest(routes, (nodes) => Math.min(...legs(nodes))) };
}

function shape(tag, attributes, ...children) {
  const element = document.createElementNS(view.svg.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function badge(node, text, fill) {
  const face = shape("g", { class: "number" }, shape("circle", { r: 9, fill }), shape("text", {}, text));
  return shape("g", { transform: `translate(${places[node][0]} ${places[node][1]})` }, face);
}

function showRoute(route) {
  if (route === shown) return;
  shown = route;
  view.svg.classList.toggle("focused", route >= 0);
  for (const part of [focus, numbers, panel]) part.replaceChildren();
  if (route < 0) return;
  const details = document.getElementById(`route-${route + 1}`);
  const colour = details.style.getPropertyValue("--colour");
  focus.append(shape("path", { stroke: colour, d: `M${routes[route].map((node) => places[node].slice(0, 2)).join("L")}` }));
  const isOtherDepot = (node) => node < customers[0] && node !== routes[route][0];
  routes[route].forEach((node, order) => (isCustomer(node) || isOtherDepot(node)) && numbers.append(badge(node, order, colour)));

  const [depot, vehicle] = [...details.querySelectorAll("summary [data-name]")].map((name) => name.textContent);
  const title = Object.assign(document.createElement("h3"), { textContent: `Route ${route + 1}: ${vehicle} from ${depot}` });
  panel.style.setProperty("--colour", colour);
  panel.append(title, ...[...details.querySelectorAll(".facts, .captions, .stops")].map((part) => part.cloneNode(true)));
}

function showTip(node) {
  tip.hidden = node < 0;
  if (node < 0) return;
  const [x, y, name, note] = places[node];
  const serving = isCustomer(node) ? routes.flatMap((nodes, route) => (nodes.includes(node) ? [`, route ${route + 1}`] : [])) : [];
  tip.textContent = `${name}\n${note}${serving.join("")}`;
  const [left, top] = [(x - view.x) / view.pixel, (y - view.y) / view.pixel];
  tip.style.left = `${clamp(left - tip.offsetWidth / 2, 0, view.svg.clientWidth - tip.offsetWidth)}px`;
  tip.style.top = `${top > tip.offsetHeight + 14 ? top - tip.offsetHeight - 14 : top + 14}px`;
}

function hold(route) {
  held = route;
  showRoute(route);
}

view.svg.addEventListener("pointermove", (event) => {
  if (view.grip) return showTip(-1);
  const { node, route } = pointedAt(event);
  view.canvas.classList.toggle("pointing", route >= 0);
  showTip(node);
  if (held < 0) showRoute(route);
});
view.svg.addEventListener("pointerleave", () => {
  showTip(-1);
  showRoute(held);
});
view.svg.addEventListener("wheel", () => showTip(-1));
view.svg.addEventListener("click", (event) => {
  if (view.dragged) return;
  const { node, route } = pointedAt(event);
  hold(route);
  showTip(node);
});
map.addEventListener("keydown", (event) => {
  showTip(-1);
  if (event.key === "Escape") hold(-1);
});
map.querySelector(".zoom").addEventListener("click", () => showTip(-1));

map.querySelector("form").addEventListener("submit", (event) => {
  event.preventDefault();
  const typed = event.target.elements[0].value.trim();
  const wanted = typed.toLowerCase();
  const names = places.map((place) => place[2].toLowerCase());
  const node = names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
  hold(-1);
  panel.textContent = node < 0 ? `No place is called "${typed}".` : "";
  if (node < 0 || !typed) return;
  hold(routeOf.get(node) ?? -1);
  view.frame((routes[held] ?? [node]).map((stop) => places[stop]));
  showTip(node);
});

document.addEventListener("click", ({ target }) => {
  if (!target.matches("[data-route]")) return;
  hold(Number(target.dataset.route));
  view.frame(routes[held].map((stop) => places[stop]));
});
