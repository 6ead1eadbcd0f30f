"""Writes year.xlsx: a week of order lines, their shops, and sites to rent.

The towns are real. The shops, orders, sites and rents are invented.

    python examples/data/make_year.py
"""

import random
from datetime import date, datetime, time, timedelta
from pathlib import Path

import xlsxwriter

TOWNS = {
    "Banbury": (52.06, -1.34),
    "Bedford": (52.14, -0.47),
    "Birmingham": (52.48, -1.90),
    "Burton": (52.81, -1.64),
    "Cambridge": (52.21, 0.12),
    "Cheltenham": (51.90, -2.08),
    "Chesterfield": (53.24, -1.42),
    "Corby": (52.49, -0.70),
    "Coventry": (52.41, -1.51),
    "Crewe": (53.10, -2.44),
    "Derby": (52.92, -1.48),
    "Grantham": (52.91, -0.64),
    "Hereford": (52.06, -2.72),
    "Huntingdon": (52.33, -0.18),
    "Leicester": (52.64, -1.13),
    "Lincoln": (53.23, -0.54),
    "Mansfield": (53.14, -1.20),
    "Milton Keynes": (52.04, -0.76),
    "Northampton": (52.24, -0.90),
    "Nottingham": (52.95, -1.15),
    "Oxford": (51.75, -1.26),
    "Peterborough": (52.57, -0.24),
    "Rugby": (52.37, -1.26),
    "Shrewsbury": (52.71, -2.75),
    "Stafford": (52.81, -2.12),
    "Stoke": (53.00, -2.18),
    "Stratford": (52.19, -1.71),
    "Telford": (52.68, -2.45),
    "Wolverhampton": (52.59, -2.13),
    "Worcester": (52.19, -2.22),
}
CITIES = ["Birmingham"] * 4 + ["Coventry", "Leicester", "Nottingham", "Stoke", "Oxford", "Derby"]
QUARTERS = ["Centre", "North", "South", "East", "West", "Station", "Market", "Park", "Bridge"]
GOODS = ["Groceries", "Drinks", "Household", "Pet food"]
MONDAY = date(2026, 3, 2)
ORDERING = [0.8, 0.55, 0.6, 0.7, 0.85]  # by weekday, the share of the shops that order

Row = list[object]


def near(chance: random.Random, town: str, spread: float) -> Row:
    lat, lon = TOWNS[town]
    return [round(chance.gauss(lat, spread), 4), round(chance.gauss(lon, 1.6 * spread), 4)]


def sheets(chance: random.Random) -> dict[str, list[Row]]:
    sites: list[Row] = [["Site", "Latitude", "Longitude", "Rent"]]
    for town in TOWNS:
        rent = 1000 * chance.randint(95, 150) + 30_000 * (town in CITIES)
        sites.append([town, *near(chance, town, 0.015), rent])
    shops: list[Row] = [["Ship to", "Name", "Town", "Latitude", "Longitude"]]
    for number, town in enumerate(sorted([*TOWNS] * 3 + CITIES), 1001):
        name = f"{town} {QUARTERS[sum(shop[2] == town for shop in shops)]}"
        shops.append([number, name, town, *near(chance, town, 0.035)])
    lines: list[Row] = [["Order", "Date", "Ship to", "Goods", "Pallets", "Status"]]
    for weekday, share in enumerate(ORDERING):
        day = MONDAY + timedelta(weekday)
        for shop in [shop for shop in shops[1:] if chance.random() < share]:
            order = f"SO-{len(lines):05}"
            for goods in chance.sample(GOODS, chance.randint(1, 4)):
                status = "Cancelled" if chance.random() < 0.04 else "Delivered"
                lines.append([order, day, shop[0], goods, chance.randint(1, 5) / 2, status])
    return {"Lines": lines, "Shops": shops, "Sites": sites}


def main() -> None:
    path = Path(__file__).with_name("year.xlsx")
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy"}) as book:
        book.set_properties(
            {"created": datetime.combine(MONDAY, time())}
        )  # the same file each time
        for name, rows in sheets(random.Random(1)).items():
            sheet = book.add_worksheet(name)
            sheet.set_column(0, len(rows[0]), 16)
            sheet.freeze_panes(1, 0)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row, None if number else book.add_format({"bold": True}))


if __name__ == "__main__":
    main()
