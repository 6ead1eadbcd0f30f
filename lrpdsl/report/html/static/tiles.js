// An online map under the routes. Nothing is fetched until the reader presses its button.

const TILE_PIXELS = 256;
const DEEPEST_LEVEL = 18;
const SETTLE_MILLISECONDS = 200; // so that a zoom does not fetch every level on its way

const online = one(".online", map);
const tileLayer = one(".tiles-layer", map);
const tileTrouble = one(".bad", online);
let tileHost, tileTimer;

function tile(address, x, y, side) {
  const image = shape("image", { href: address, x, y, width: side, height: side });
  image.addEventListener("error", () => {
    image.remove();
    tileTrouble.hidden = false;
  });
  return image;
}

function drawTiles() {
  const { corner, scale } = data.globe;
  const level = clamp(Math.round(Math.log2(scale / view.pixel / TILE_PIXELS)), 0, DEEPEST_LEVEL);
  const [across, side] = [2 ** level, scale / 2 ** level];
  const [columns, rows] = corner.map((start, axis) => {
    const [first, last] = [0, view.size[axis]].map((offset) => Math.floor((start * scale + view.corner[axis] + offset) / side));
    return Array.from({ length: last - first + 1 }, (_, step) => first + step);
  });
  const present = new Map([...tileLayer.children].map((image) => [image.getAttribute("href") + image.getAttribute("x"), image]));
  const wanted = rows.filter((row) => row >= 0 && row < across).flatMap((row) =>
    columns.map((column) => {
      const address = `https://${tileHost}/${level}/${((column % across) + across) % across}/${row}.png`;
      const [x, y] = [column * side - corner[0] * scale, row * side - corner[1] * scale];
      return present.get(address + x) ?? tile(address, x, y, side);
    }),
  );
  tileLayer.replaceChildren(...wanted);
}

function useTiles(host) {
  tileHost = host;
  clearTimeout(tileTimer);
  tileTrouble.hidden = true;
  one(".credit", map).hidden = !host;
  one("button", online).textContent = host ? "Hide the online map" : "Show an online map";
  if (host) drawTiles();
  else tileLayer.replaceChildren();
}

one("button", online).addEventListener("click", () => useTiles(tileHost ? undefined : one("select", online).value));
one("select", online).addEventListener("change", () => useTiles());
view.watchers.push(() => {
  clearTimeout(tileTimer);
  if (tileHost) tileTimer = setTimeout(drawTiles, SETTLE_MILLISECONDS);
});
