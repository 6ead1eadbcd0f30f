import lark
import pytest

from lrpdsl.io import limits
from lrpdsl.language import load, loads
from lrpdsl.language.syntax.parser import build, compose, parser_for
from tests.language.helpers import BASE, CUSTOMERS, DEPOTS, error, errors


def test_the_composed_grammar_has_no_conflict():
    assert build(compose()).options.strict
    with pytest.raises(lark.GrammarError):
        build(compose('%extend statement: "windows" "hard" -> again'))


def test_the_grammar_is_built_once_and_again_if_its_cache_is_damaged(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("LRPDSL_CACHE", str(tmp_path))
    expected = parser_for.__wrapped__("").keywords
    (stored,) = tmp_path.iterdir()
    whole, written = stored.read_bytes(), stored.stat().st_mtime_ns
    assert parser_for.__wrapped__("").keywords == expected
    assert stored.stat().st_mtime_ns == written
    stored.write_bytes(whole[: len(whole) // 2])
    assert parser_for.__wrapped__("").keywords == expected
    assert stored.stat().st_size > len(whole) // 2
    monkeypatch.setenv("LRPDSL_CACHE", str(stored / "no folder"))
    assert parser_for.__wrapped__("").keywords == expected
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("opening", ["no statement starts with 'opening'", "--extension"]),
        ("windowshard", ["no statement starts with 'windowshard'"]),
        ("vehcle lorry", ["did you mean 'vehicle'?"]),
        ("windows hrad", ["'hard', 'none' or 'soft'", "did you mean 'hard'?"]),
        ("travel euclidian", ["did you mean 'euclidean'?"]),
        ("reload at facility", ["did you mean 'facilities'?"]),
        ("vehicle v { capacity = }", ["expected a value, but found '}'"]),
        ("vehicle v { capacity: 3 }", ["write name = value"]),
        ("vehicle v { capacity = 3 count = 2 }", ["commas or new lines"]),
        ("vehicle v { capacity = 3,5 }", ["1250.5"]),
        ("vehicle v { max_duration = 8 hours }", ["the units are"]),
        ("vehicle v { capacity = (3 }", ["')'"]),
        ("problem 'title'", ["straight double quotes"]),
        ('problem "title', ["close the quotes"]),
        ("plants from plants.csv", ["double quotes"]),
        ('plants from "p.csv" where region = "a"', ["=="]),
        ("plants { capacity = Pallets per day }", ["backticks"]),
        ("open North Yard", ["in quotes"]),
        ("open D-1", ["in quotes"]),
        ("vehicle 7.5t", ["in quotes"]),
        ("param file = shops.csv", ["double quotes"]),
        ("windows hard // note", ["starts with #"]),
        ("language 2", ["language 1", "upgrade"]),
    ],
)
def test_a_syntax_error_gives_its_line_cause_and_remedy(statement, words):
    message = error(f"# first\n{statement}\n{BASE}")
    assert message.startswith("<spec>:2:")
    for word in words:
        assert word in message


def test_independent_errors_are_all_reported_in_order():
    text = f"windows hrad\nvehicle a {{ capacity = 1\nvehicle b {{ cont = 2 }}\nopen Z\n{BASE}"
    assert [(e.location.line, e.location.column) for e in errors(text)] == [
        (1, 9),
        (2, 11),
        (3, 13),
        (4, 6),
    ]


def test_an_error_of_meaning_comes_with_the_others():
    found = errors(BASE + "customers { earliest = 9, latest = 2 }\nwindows hard\nopen Z")
    assert any("earliest" in e.message for e in found)
    assert any("'Z'" in e.message for e in found)


def test_what_follows_from_an_unread_statement_is_not_reported():
    assert "expected a value" in error(f"param size = \nvehicle v {{ capacity = size }}\n{BASE}")
    assert "no file" in error('use "nowhere.lrp"\nopen A\nvehicle v { capacity = size }')


def test_the_errors_shown_are_capped():
    for count in (30, 3000):
        found = errors("".join(f"oops{n}\n" for n in range(count)))
        assert len(found) == limits.ERRORS_SHOWN + 1
        assert "more errors" in found[-1].message


def test_a_statement_may_run_over_lines():
    problem = loads(f"""{DEPOTS}{CUSTOMERS}
        vehicle van
        {{
          capacity = max(1,   # a comment
                         7),

          fixed_cost = 1 +
                       2
        }}
        open A,
             B""")
    assert (problem.vehicles.capacity[0], problem.vehicles.fixed_cost[0]) == (7, 3)
    assert problem.opening.forced_open == {0, 1}


def test_a_row_that_lacks_its_first_bar_is_explained():
    assert "start each row with |" in error(BASE.replace("| B", "B"))


def test_a_row_below_a_comment_or_an_empty_line_is_found_at_its_own_line():
    assert error(BASE.replace(" | B | 9", " # far\n\n | B | nine")).startswith("<spec>:6:8: ")


def test_a_hash_starts_no_comment_in_quotes():
    assert loads(BASE + 'problem "Plan #2 {" # draft').title == "Plan #2 {"


def test_a_setting_stated_twice_shows_both_places():
    message = error(f"windows none\nwindows hard\n{BASE}")
    assert "<spec>:2:1" in message
    assert "<spec>:1:1" in message
    assert "twice" in error(BASE + "vehicle van { capacity = 3 }")
    assert "twice" in error(BASE + "open A\nclose A")
    assert "twice" in error(BASE + "open exactly 1 depot\nopen at most 2 depots")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_spec_may_be_saved_by_a_windows_editor(write, encoding):
    write("data/plants.csv", "id,x,y\nP,0,0\n")
    text = f'problem "Café"\n{BASE}plants from "data\\plants.csv"\nsupply direct'
    problem = load(write("spec.lrp", text.replace("\n", "\r\n").encode(encoding)))
    assert (problem.title, problem.plants.ids) == ("Café", ("P",))


@pytest.mark.parametrize(
    "value",
    ["(" * 5000 + "1" + ")" * 5000, "-" * 5000 + "1", "1+" * 5000 + "1", "1" * 600_000],
    ids=["parentheses", "signs", "sum", "length"],
)
def test_input_past_a_limit_is_refused(value):
    assert "limit" in error(f"{BASE}param deep = {value}")
