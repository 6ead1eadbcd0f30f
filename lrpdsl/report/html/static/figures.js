// The figures that follow the selection. They are summed as in ledger.py, and written as in layout.py.

const CENTS = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2, roundingMode: "halfEven" });
const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0, roundingMode: "halfEven" });
const NOISE = 1e-7; // what is left where entries cancel

function money(amount) {
  const size = Math.abs(amount);
  return size < NOISE ? "0.00" : size < 0.1 ? String(+amount.toPrecision(3)) : CENTS.format(amount);
}

const quantity = (amount) => money(amount).replace(/\.00$/, "");

function hoursAndMinutes(length) {
  if (length > 0 && length < 1) return "<1 min";
  const whole = Number(WHOLE.format(length).replaceAll(",", ""));
  const [hours, minutes] = [Math.floor(whole / 60), whole % 60];
  return hours ? `${count(hours)} h ${String(minutes).padStart(2, "0")}` : `${minutes} min`;
}

const FORMS = {
  quantity,
  money,
  duration: data.inMinutes ? hoursAndMinutes : quantity,
  share: (share) => make("span", { class: "meter", style: `--share:${share}` }, `${WHOLE.format(100 * share)}%`),
};

// By each value of `key`, or all together under `undefined`.
function totals({ amount, per, peak }, key, { entries, period } = selection) {
  const sums = new Map();
  for (const [keys, amounts] of entries) {
    if (!(amount in amounts)) continue;
    const periods = sums.get(keys[key]) ?? sums.set(keys[key], new Map()).get(keys[key]);
    periods.set(keys.period, (periods.get(keys.period) ?? 0) + amounts[amount]);
  }
  const weighted = period === undefined && key !== "period";
  const weigh = ([period, sum]) => sum * (weighted ? (data.periods[period]?.weight ?? 1) : 1);
  const total = (periods) => (peak ? Math.max(...periods.values()) : [...periods].map(weigh).reduce((a, b) => a + b));
  const divisors = per && totals({ amount: per }, key);
  const known = [...sums].filter(([value]) => !per || divisors.get(value));
  return new Map(known.map(([value, periods]) => [value, total(periods) / (per ? divisors.get(value) : 1)]));
}

// What the whole plan shows is kept, to be put back.
const originals = new Map();

function write(cell, form, total) {
  if (!originals.has(cell)) originals.set(cell, [...cell.childNodes]);
  cell.replaceChildren(total === undefined ? "" : FORMS[form](total));
}

function shareOf(whole, share) {
  if (!(share > 0 && share <= 1) || selection.chosen.every(({ facet }) => facet === "period")) return "";
  return `${share < 0.01 ? "under 1" : Math.round(100 * share)}% of the ${whole.chosen.length ? "period" : "plan"}`;
}

function showFigures() {
  if (!selection.chosen.length) {
    for (const [cell, children] of originals) cell.replaceChildren(...children);
    return originals.clear();
  }
  const whole = new Selection(selection.period === undefined ? {} : { period: selection.period });
  for (const holder of all("[data-figure]")) {
    const figure = JSON.parse(holder.dataset.figure);
    if (holder.tagName !== "TH") {
      const total = totals(figure).get(undefined);
      write(holder, figure.form, total);
      if (holder.matches("dd")) holder.nextElementSibling.textContent = shareOf(whole, total / totals(figure, "", whole).get(undefined));
      continue;
    }
    const table = holder.closest("table");
    const sums = totals(figure, table.dataset.by);
    for (const { item, keys } of lists.find(({ element }) => element.parentNode === table).rows) {
      if (selection.passes(keys)) write(item.cells[holder.cellIndex], figure.form, sums.get(keys[table.dataset.by]));
    }
  }
}

watchers.push(showFigures);
