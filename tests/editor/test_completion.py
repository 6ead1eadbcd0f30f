"""Completion, hover and going to a definition, over the protocol."""

import random

import pytest

from lrpdsl.language.resources import model_paths
from lrpdsl.language.syntax.parser import parser_for
from tests.editor.client import CURSOR, ROOT, edited, marked
from tests.editor.conftest import BASE

USE = 'use "base.lrp"\n'
BOOK = f'"{(ROOT / "examples" / "shops" / "network.xlsx").as_posix()}"'


def offered(editor, spec, text):
    return {item["label"]: item for item in editor.at_cursor("completion", spec, text) or ()}


def test_a_new_line_offers_every_statement_with_its_form(editor, spec):
    items = offered(editor, spec, USE + "ve‸")
    assert set(items) == parser_for("").keywords
    assert all(word in item["documentation"] and item["detail"] for word, item in items.items())
    assert items["windows"]["documentation"] == "windows (hard | soft | none)"


@pytest.mark.parametrize(
    ("text", "wanted", "unwanted"),
    [
        ("windows ‸", "hard soft none", "growth"),
        ("use ‸", "clrp electric", "min"),
        ('use "‸', "base.lrp", "shops.csv"),
        ('depots from "sh‸"', "shops.csv", "growth"),
        (f'depots from {BOOK} sheet "‸"', "Sites Shops", "shops.csv"),
        ('customers from "shops.csv" ‸', "where sheet", "from"),
        ("vehicle van { ‸", "capacity max_duration", "demand growth"),
        ("vehicle van {\n  count = = 1\n  cap‸\n}", "capacity", "demand"),
        ("measure weight\nvehicle van { count = 1, ‸ }", "max_weight", "weight"),
        ("measure weight\ncustomers {\n  | id | ‸", "weight demand lat", "capacity"),
        ("vehicle van { count = 2 * ‸ }", "growth min inf", "Town capacity"),
        ("vehicle ‸", "van", "growth"),
        ("param ‸", "growth", "van"),
        ("close ‸", "North", "van"),
        ("supply routed by ‸", "van", "North"),
        ("travel { ‸", "scale speed", "rate"),
        ("travel { rounding = ‸", "up nearest", "km"),
        ("solve { formulation = ‸", "default wu2002", "milp"),
        ("pipeline mine = race\nsolve { pipeline = ‸", "default mine", "milp"),
        ("pipeline mine = race -> ‸", "race evolve", "sets"),
        ("pipeline mine = race(‸", "sets", "plans"),
        ("size small { ‸", "capacity", "demand"),
        ("size small { capacity = ‸", "region", "Town"),
        ("customers { service = ‸", "Town growth", "region"),
        ("customers where ‸", "Town growth", "region"),
        ("customers { service = `‸` }", "Town", "growth"),
        (f'depots from {BOOK} sheet "Sites" {{\n  id = ‸\n  x = ', "Site Running", "Opens region"),
        ('param f = "shops.csv"\nstations from f { id = ‸', "Town", "region"),
        ("candidates at customers where ‸", "Town", "region"),
        ("candidates at customers { ‸", "opening_cost", "demand"),
        ("travel roads { profile = ‸", "car truck", "km"),
        ("periods by ‸", "Town", "region"),
        ("periods {\n  | id | ‸", "weight growth", "demand"),
        (f'depots from "shops.csv" join {BOOK} sheet "Sites" on ‸', "Town Site", "growth"),
        ('customers from "shops.csv" group by id, ‸', "Town", "growth"),
        ('customers from "shops.csv" group by id { demand = ‸', "Town sum count", "region"),
        ("require ‸ per leg", "distance time load charge to. growth", "elapsed duration sum Town"),
        ("require ‸ per stop", "elapsed Town demand is_station vehicle.", "distance to."),
        ("cost c = 1 per depot where ‸", "open routes region", "charge Town vehicle."),
        ("require ‸", "sum elapsed distance", "hard"),
        ("require sum(‸) per route", "stops legs", "depots"),
        ("require sum(stops, max(1, ‸)) < 2 per route", "elapsed Town", "duration"),
        ("require sum(stops, 1) < ‸ per route", "duration", "elapsed"),
        ("require vehicle.‸ per route", "range capacity id", "Town growth"),
        ("require to.T‸ per leg", "Town region", "range"),
        ("require 1 < 2 per ‸", "leg route region", "growth"),
        ("track t { ‸", "start leg stop", "distance"),
        ("track t { start = 1, leg = ‸", "t distance", "elapsed"),
    ],
)
def test_completion_offers_what_fits(editor, spec, text, wanted, unwanted):
    labels = offered(editor, spec, USE + text).keys()
    assert (set(wanted.split()) - labels, set(unwanted.split()) & labels) == (set(), set())


@pytest.mark.parametrize("text", ["# vehicle van { ‸", "depots {\n| id |\n| ‸", "use clrp # ‸"])
def test_comments_and_data_get_no_offers(editor, spec, text):
    assert offered(editor, spec, text) == {}


@pytest.mark.parametrize(
    ("text", "label", "result"),
    [
        ("customers { x = Pal‸ }", "Pallets / day", "customers { x = `Pallets / day` }"),
        ("customers { x = `Pal‸` }", "Pallets / day", "customers { x = `Pallets / day` }"),
        ("customers { x = `Pal‸ }", "Pallets / day", "customers { x = `Pallets / day` }"),
        ("close S‸", "South yard", 'close "South yard"'),
        ('problem "🚚" + gr‸ow', "growth", 'problem "🚚" + growth'),
        ('depots from "./s‸"', "./shops.csv", 'depots from "./shops.csv"'),
        ("depots {\n| id | cap‸ | x |", "capacity", "depots {\n| id | capacity | x |"),
    ],
)
def test_a_choice_is_written_as_the_language_needs_it(editor, spec, text, label, result):
    edit = offered(editor, spec, USE + text)[label]["textEdit"]
    assert edited(USE + text.replace(CURSOR, ""), edit) == USE + result


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("vehicle v { capa‸city = 1 }", "the most load on a trip\nTakes: load\nDefault: none"),
        ("depots { capa‸city = 1 }", "the most load that it handles"),
        ("depots {\n| id | Opening C‸ost |\n}", "Takes: money\nDefault: 0"),
        ("customers { ‸service = 1 }", "Takes: a duration, such as 10 min"),
        ("vehicle v { count = growth‸ }", "growth: a parameter: 1.5"),
        ("customers { id = to‸wn }", "Town: a column of shops.csv: 'Ely', 'Diss'"),
        ("require lo‸ad < 3 per stop", "load: of a stop: what is on board on leaving"),
        ("use elec‸tric", "Electric vehicles"),
        ("mea‸sure weight", "measure NAME"),
    ],
)
def test_hover_tells_what_a_word_means_there(editor, spec, text, told):
    assert told in editor.at_cursor("hover", spec, USE + text)["contents"]["value"]


@pytest.mark.parametrize(
    ("text", "file", "words"),
    [
        ("vehicle v { count = gro‸wth }", "base.lrp", "growth"),
        ("vehicle v { count = gro‸wth }\nparam growth = 2", "new.lrp", "growth"),
        ("require cha‸rge > 1 per stop", "base.lrp", "track charge"),
        ("customers { id = To‸wn }", "shops.csv", "Town"),
        ("open No‸rth", "base.lrp", "North"),
        ('use "ba‸se.lrp"', "base.lrp", ""),
        ("use cl‸rp", model_paths()["clrp"], ""),
    ],
)
def test_a_name_leads_to_where_it_is_stated(editor, spec, text, file, words):
    place, target = editor.at_cursor("definition", spec, USE + text), spec.parent / file
    content = target.read_text() if target.exists() else USE + text.replace(CURSOR, "")
    assert (place["uri"], marked(content, place["range"])) == (target.as_uri(), words)


def test_no_half_written_text_fails_a_request(editor, spec):
    draw = random.Random(0)
    for _ in range(60):
        cut, cursor = sorted(draw.sample(range(len(BASE)), 2))
        text = BASE[:cut] + draw.choice('"`{}(),|.#= ') + BASE[cursor - draw.randint(0, 9) :]
        text = text[: cut + 1] + CURSOR + text[cut + 1 :]
        editor.at_cursor(draw.choice(["completion", "hover", "definition"]), spec, text)
        assert not any("lrpc failed" in each["message"] for each in editor.diagnostics(spec))
