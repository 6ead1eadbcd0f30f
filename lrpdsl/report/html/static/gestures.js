// Moving and zooming the map. The wheel alone, and one finger on the whole map, scroll the page.

const DRAG_PIXELS = 4;
const HINT_MILLISECONDS = 1200;

function listen(view) {
  const { canvas, svg } = view;
  const hint = one(".hint", canvas);
  const pointers = new Map();
  let hintTimer, travelled;

  // The middle of the pointers that are down, and how far they are apart.
  function grip() {
    const [first, second = first] = pointers.values();
    const apart = Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY);
    return { clientX: (first.clientX + second.clientX) / 2, clientY: (first.clientY + second.clientY) / 2, apart };
  }

  for (const button of all("[data-zoom]", canvas)) {
    button.addEventListener("click", () => view.zoomBy(Number(button.dataset.zoom)));
  }
  svg.addEventListener("dblclick", (event) => view.zoomBy(2, view.pointOf(event)));
  svg.addEventListener("wheel", (event) => {
    // A pinch on a trackpad arrives as a wheel with Ctrl.
    hint.hidden = event.ctrlKey || event.metaKey;
    clearTimeout(hintTimer);
    hintTimer = setTimeout(() => (hint.hidden = true), HINT_MILLISECONDS);
    if (!hint.hidden) return;
    event.preventDefault();
    view.zoomBy(2 ** (-clamp(event.deltaY * (event.deltaMode ? 40 : 1), -50, 50) / 70), view.pointOf(event));
  });
  // Otherwise the browser takes two fingers for scrolling.
  svg.addEventListener("touchmove", (event) => event.touches.length > 1 && event.cancelable && event.preventDefault(), { passive: false });
  svg.addEventListener("pointerdown", (event) => {
    if (!pointers.size) [travelled, view.dragged] = [0, false];
    pointers.set(event.pointerId, event);
    view.gripped = true;
    svg.setPointerCapture(event.pointerId);
  });
  for (const ending of ["pointerup", "pointercancel"]) {
    svg.addEventListener(ending, (event) => {
      pointers.delete(event.pointerId);
      view.gripped = pointers.size > 0;
    });
  }
  svg.addEventListener("pointermove", (event) => {
    if (!pointers.has(event.pointerId)) return;
    const before = grip();
    pointers.set(event.pointerId, event);
    const after = grip();
    const move = [before.clientX - after.clientX, before.clientY - after.clientY];
    travelled += Math.hypot(...move);
    view.dragged = travelled > DRAG_PIXELS;
    if (before.apart) view.zoomBy(after.apart / before.apart, view.pointOf(before));
    view.moveBy(...move);
  });
  canvas.addEventListener("keydown", (event) => {
    const factor = { "+": 2, "=": 2, "-": 0.5, 0: 0 }[event.key];
    const move = { ArrowLeft: [-80, 0], ArrowRight: [80, 0], ArrowUp: [0, -80], ArrowDown: [0, 80] }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (factor !== undefined) view.zoomBy(factor);
    else if (move && view.zoom > 1) {
      event.preventDefault();
      view.moveBy(...move);
    }
  });
}
