// The part of the map that is in view: zooming, moving, the scale bar and the places' names.

const MOST_ZOOM = 1000;
const DRAG_PIXELS = 4;
const MOST_NAMES = 40;
const MOST_FULL_PINS = 60;

class View {
  constructor(canvas, km) {
    Object.assign(this, { canvas, km, svg: canvas.querySelector("svg"), x: 0, y: 0, zoom: 1 });
    const { width, height } = this.svg.viewBox.baseVal;
    this.whole = { width, height };
    // The pins that matter most are drawn last, and get their names first.
    this.pins = [...canvas.querySelectorAll(".pins > g")].reverse().map((pin) => {
      const { e: x, f: y } = pin.transform.baseVal[0].matrix;
      return { x, y, name: pin.querySelector("text") };
    });
    this.listen();
    this.draw();
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  // The length of a screen pixel on the map.
  get pixel() {
    return this.whole.width / this.zoom / (this.svg.clientWidth || this.whole.width);
  }

  pointOf(event) {
    const { left, top } = this.svg.getBoundingClientRect();
    return [this.x + (event.clientX - left) * this.pixel, this.y + (event.clientY - top) * this.pixel];
  }

  show(x, y, zoom) {
    const { width, height } = this.whole;
    this.zoom = zoom;
    this.x = clamp(x, 0, width - width / zoom);
    this.y = clamp(y, 0, height - height / zoom);
    this.draw();
  }

  // Zoom while `point`, or else the middle, stays where it is.
  zoomBy(factor, point) {
    const { width, height } = this.whole;
    const [x, y] = point ?? [this.x + width / this.zoom / 2, this.y + height / this.zoom / 2];
    const zoom = clamp(this.zoom * factor, 1, MOST_ZOOM);
    const shrink = this.zoom / zoom;
    this.show(x - (x - this.x) * shrink, y - (y - this.y) * shrink, zoom);
  }

  frame(points) {
    const { width, height } = this.whole;
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => {
      const values = points.map((point) => point[axis]);
      return [Math.min(...values), Math.max(...values)];
    });
    const fit = 0.75 * Math.min(width / (right - left), height / (bottom - top));
    const zoom = Number.isFinite(fit) ? clamp(fit, 1, MOST_ZOOM) : Math.max(this.zoom, 4);
    this.show((left + right - width / zoom) / 2, (top + bottom - height / zoom) / 2, zoom);
  }

  draw() {
    const { svg, zoom, whole } = this;
    svg.setAttribute("viewBox", [this.x, this.y, whole.width / zoom, whole.height / zoom].join(" "));
    const pixel = this.pixel;
    // Restyling thousands of routes is slow, so they grow in a few steps only.
    svg.style.setProperty("--grow", Math.min(Math.round(Math.sqrt(zoom)), 4));
    for (const { style } of svg.querySelectorAll(".pins, .numbers")) {
      style.setProperty("--pixel", pixel);
      style.setProperty("--pin", clamp(Math.sqrt((MOST_FULL_PINS * zoom) / this.pins.length), 0.45, 1));
    }
    this.canvas.classList.toggle("zoomed", zoom > 1);
    this.placeNames(pixel);
    if (this.km) this.drawScale(this.km * pixel);
  }

  drawScale(kmPerPixel) {
    const most = 120 * kmPerPixel;
    const decade = 10 ** Math.floor(Math.log10(most));
    const km = decade * [5, 2, 1].find((step) => step * decade <= most);
    const bar = this.canvas.querySelector(".scale");
    // A share of the map stays true when the map is printed at another size.
    bar.style.width = `${(100 * km * this.zoom) / this.km / this.whole.width}%`;
    bar.textContent = km < 1 ? `${+(km * 1000).toPrecision(1)} m` : `${count(km)} km`;
  }

  // Put each name on a side of its pin where it covers nothing else, or leave it out.
  placeNames(pixel) {
    const [width, height] = [this.whole.width, this.whole.height].map((side) => side / this.zoom / pixel);
    const inside = ([x, y, w, h]) => x >= 0 && y >= 0 && x + w <= width && y + h <= height;
    const clear = (a, b) => a[0] > b[0] + b[2] || b[0] > a[0] + a[2] || a[1] > b[1] + b[3] || b[1] > a[1] + a[3];
    const seen = this.pins
      .map(({ x, y, name }) => ({ x: (x - this.x) / pixel, y: (y - this.y) / pixel, name }))
      .filter(({ x, y }) => inside([x, y, 0, 0]));
    const named = seen.length > 3 * MOST_NAMES ? [] : seen.slice(0, MOST_NAMES);
    const taken = named.map(({ x, y }) => [x - 7, y - 7, 14, 14]);
    const sides = new Map();
    for (const { x, y, name } of named) {
      const w = 7 * name.textContent.length;
      const boxes = {
        right: [x + 11, y - 7, w, 14],
        left: [x - 11 - w, y - 7, w, 14],
        above: [x - w / 2, y - 24, w, 14],
        below: [x - w / 2, y + 11, w, 14],
      };
      const free = Object.entries(boxes).find(([, box]) => inside(box) && taken.every((other) => clear(box, other)));
      if (!free) continue;
      sides.set(name, free[0]);
      taken.push(free[1]);
    }
    for (const name of this.svg.querySelectorAll(".pin text[class]")) name.removeAttribute("class");
    for (const [name, side] of sides) name.setAttribute("class", side);
  }

  listen() {
    const { canvas, svg } = this;
    for (const button of canvas.querySelectorAll("[data-zoom]")) {
      button.addEventListener("click", () => this.zoomBy(Number(button.dataset.zoom)));
    }
    svg.addEventListener("dblclick", (event) => this.zoomBy(2, this.pointOf(event)));
    svg.addEventListener("wheel", (event) => {
      // With nothing left to zoom out of, the wheel scrolls the page.
      if (this.zoom === 1 && event.deltaY >= 0) return;
      event.preventDefault();
      this.zoomBy(2 ** (-clamp(event.deltaY * (event.deltaMode ? 40 : 1), -150, 150) / 200), this.pointOf(event));
    });
    svg.addEventListener("pointerdown", (event) => {
      this.grip = { x: this.x, y: this.y, left: event.clientX, top: event.clientY };
      this.dragged = false;
      svg.setPointerCapture(event.pointerId);
    });
    svg.addEventListener("lostpointercapture", () => (this.grip = null));
    svg.addEventListener("pointermove", (event) => {
      if (!this.grip) return;
      const [across, down] = [event.clientX - this.grip.left, event.clientY - this.grip.top];
      this.dragged ||= Math.hypot(across, down) > DRAG_PIXELS;
      if (this.dragged) this.show(this.grip.x - across * this.pixel, this.grip.y - down * this.pixel, this.zoom);
    });
    canvas.addEventListener("keydown", (event) => {
      const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
      const move = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (factor !== undefined) this.zoomBy(factor);
      else if (move && this.zoom > 1) {
        event.preventDefault();
        this.show(this.x + move[0] * 80 * this.pixel, this.y + move[1] * 80 * this.pixel, this.zoom);
      }
    });
  }
}

function clamp(value, low, high) {
  return Math.min(Math.max(value, low), high);
}

