// The part of the map that is in view, its scale bar, and the names that fit into it.

const MOST_ZOOM = 1000;
const MOST_NAMES = 40;
const TOWN_GAP = 12; // pixels from its middle to its name, since customers crowd there
const ENOUGH_TOWNS = 4; // in view, for hamlets and suburbs to go unnamed
const MOST_FULL_PINS = 60;

class View {
  constructor(canvas) {
    Object.assign(this, { canvas, svg: one("svg", canvas), zoom: 1, watchers: [] });
    const { width, height } = this.svg.viewBox.baseVal;
    this.whole = [width, height];
    this.middle = [width / 2, height / 2];
    // The pins that matter most are drawn last, and get their names first.
    this.pins = [...all(".pins > g", canvas).reverse(), ...all(".towns > g", canvas)].map((pin) => {
      const { e: x, f: y } = pin.transform.baseVal[0].matrix;
      return { x, y, pin, name: one("text", pin) };
    });
    this.sites = all(".pins > g", canvas).length;
    this.measure();
    new ResizeObserver(() => {
      this.measure();
      this.draw();
    }).observe(canvas);
  }

  measure() {
    const { width, height } = this.svg.getBoundingClientRect();
    this.screen = width && height ? [width, height] : this.whole;
  }

  // The length of a screen pixel on the map.
  get pixel() {
    return Math.max(this.whole[0] / this.screen[0], this.whole[1] / this.screen[1]) / this.zoom;
  }

  get size() {
    return this.screen.map((side) => side * this.pixel);
  }

  get corner() {
    return this.size.map((side, axis) => this.middle[axis] - side / 2);
  }

  pointOf({ clientX, clientY }) {
    const { left, top } = this.svg.getBoundingClientRect();
    return [clientX - left, clientY - top].map((offset, axis) => this.corner[axis] + offset * this.pixel);
  }

  onScreen({ x, y }) {
    const [corner, pixel] = [this.corner, this.pixel];
    return [(x - corner[0]) / pixel, (y - corner[1]) / pixel];
  }

  show(middle, zoom = this.zoom) {
    this.zoom = zoom;
    this.middle = middle.map((at, axis) => clamp(at, this.whole[axis] / 2 / zoom, this.whole[axis] * (1 - 0.5 / zoom)));
    this.draw();
  }

  moveBy(...pixels) {
    this.show(this.middle.map((at, axis) => at + pixels[axis] * this.pixel));
  }

  // Zoom while `point` stays where it is.
  zoomBy(factor, point = this.middle) {
    const zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
    this.show(point.map((at, axis) => at + ((this.middle[axis] - at) * this.zoom) / zoom), zoom);
  }

  frame(points) {
    const spans = [0, 1].map((axis) =>
      points.reduce(([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])], [Infinity, -Infinity]),
    );
    const fit = 0.8 * this.zoom * Math.min(...spans.map(([low, high], axis) => this.size[axis] / (high - low)));
    this.show(spans.map(([low, high]) => (low + high) / 2), Number.isFinite(fit) ? clamp(fit, 1, MOST_ZOOM) : 3);
  }

  draw() {
    const { svg, zoom, pixel } = this;
    svg.setAttribute("viewBox", [...this.corner, ...this.size].join(" "));
    // Restyling thousands of routes is slow, so they grow in a few steps only.
    svg.style.setProperty("--grow", Math.min(Math.round(Math.sqrt(zoom)), 4) * (this.screen[0] < 500 ? 0.65 : 1));
    for (const { style } of all(".pins, .numbers, .towns", svg)) {
      style.setProperty("--pixel", pixel);
      style.setProperty("--pin", clamp(Math.sqrt((MOST_FULL_PINS * zoom) / this.sites), 0.45, 1));
    }
    this.canvas.classList.toggle("zoomed", zoom > 1);
    this.placeNames();
    if (data.globe) this.drawScale(data.globe);
    for (const watcher of this.watchers) watcher();
  }

  // True in the middle of the view.
  drawScale({ corner, scale, radius, unit }) {
    const north = Math.PI * (1 - 2 * (corner[1] + this.middle[1] / scale));
    const perPixel = ((2 * Math.PI * radius) / Math.cosh(north) / scale) * this.pixel;
    const decade = 10 ** Math.floor(Math.log10(120 * perPixel));
    const length = decade * [5, 2, 1].find((step) => step * decade <= 120 * perPixel);
    const bar = one(".scale", this.canvas);
    // A share of the map stays true when the map is printed at another size.
    bar.style.width = `${(100 * length) / perPixel / this.screen[0]}%`;
    bar.textContent = length < 1 && unit === "km" ? `${+(length * 1000).toPrecision(1)} m` : `${count(length)} ${unit}`;
  }

  // Put each name on a side of its pin where it covers nothing else, or leave it out.
  placeNames() {
    const inside = ([x, y, w, h]) => x >= 0 && y >= 0 && x + w <= this.screen[0] && y + h <= this.screen[1];
    const clear = (a, b) => a[0] > b[0] + b[2] || b[0] > a[0] + a[2] || a[1] > b[1] + b[3] || b[1] > a[1] + a[3];
    const seen = this.pins
      .filter(({ pin }) => !pin.classList.contains("outside"))
      .map((each) => ({ ...each, at: this.onScreen(each), town: !each.pin.dataset.node }))
      .filter(({ at }) => inside([...at, 0, 0]));
    const sites = seen.filter(({ town }) => !town);
    const named = sites.length > 3 * MOST_NAMES ? sites.filter(({ pin }) => one(".open, .closing", pin)) : sites;
    const taken = named.slice(0, MOST_NAMES).map(({ at: [x, y] }) => [x - 8, y - 8, 16, 16]);
    const places = seen.filter(({ town }) => town);
    const large = places.filter(({ pin }) => one(".rank0, .rank1, .rank2", pin));
    const towns = large.length >= ENOUGH_TOWNS ? large : places;
    const sides = new Map();
    for (const { at: [x, y], name, town } of [...named.slice(0, MOST_NAMES), ...towns]) {
      const w = 7 * name.textContent.length;
      const boxes = town
        ? { left: [x - TOWN_GAP - w, y - 11, w, 22], right: [x + TOWN_GAP, y - 11, w, 22] }
        : { right: [x + 11, y - 7, w, 14], left: [x - 11 - w, y - 7, w, 14], above: [x - w / 2, y - 24, w, 14], below: [x - w / 2, y + 11, w, 14] };
      const free = Object.entries(boxes).find(([, box]) => inside(box) && taken.every((other) => clear(box, other)));
      if (!free) continue;
      sides.set(name, free[0]);
      taken.push(free[1]);
      if (sides.size >= MOST_NAMES) break;
    }
    for (const name of all(":is(.pin, .town) text[class]", this.svg)) name.removeAttribute("class");
    for (const [name, side] of sides) name.setAttribute("class", side);
  }
}
