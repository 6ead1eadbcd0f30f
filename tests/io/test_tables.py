import pytest

from lrpdsl.io import limits, read_rows
from lrpdsl.problem import SpecError
from lrpdsl.problem.values import Ambiguous, Quantity

WANTED = {"id", "demand", "latest"}
CLEAN = "id,demand\n007,2.5\nCafé,1200\n"


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "t.csv").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return read_rows(tmp_path / "t.csv", WANTED)

    return read


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")),
        *(CLEAN.replace(",", separator) for separator in "\t;| "),
        *(CLEAN.replace("\n", ending) for ending in ("\r\n", "\r", "\r\r\n", "\n\n")),
        CLEAN + "\x1a",
        "sep=:\n" + CLEAN.replace(",", ":"),
        "Orders, week 12, by id\n\n" + CLEAN,
        ",,,\n, ID ,,Demand\n,007,,2.5\n,,,\n,Café,,1200\n",
        'id, demand\n"007", "2.5"\nCafe\u0301,"1,200"',
        "id;demand\n007;2,5\nCafé;1.200\n",
        "id;demand\n007;2,50 €\nCafé;1\u00a0200,00 €\n",
        'id,demand\n007,"2,5"\nCafé,1\'200\n',
        'id,demand,note\n007,2.5,"two\nlines"\nCafé,1.2e3\n',
    ],
)
def test_a_file_as_people_save_it_gives_the_clean_files_values(read, content):
    rows = read(content)
    assert (rows.texts("id"), rows.values("demand")) == (["007", "Café"], [2.5, 1200])


@pytest.mark.parametrize(("name", "encoding"), [("Москва", "cp1251"), ("Wrocław", "cp1250")])
def test_other_windows_code_pages_are_recognised(read, name, encoding):
    assert read(f"id,demand\n{name},1\n".encode(encoding)).texts("id") == [name]


@pytest.mark.parametrize(
    ("content", "value"),
    [
        ("id,demand\na,1.250", 1.25),
        ('id,demand\na,"1,250"', 1250),
        ("id;demand\na;1,250", 1.25),
        ("id;demand\na;1.250", Ambiguous("1.250")),
        ("id\tdemand\na\t1,250", Ambiguous("1,250")),
        ("id;demand;x\na;1.250;0,5", 1250),
        ("id,demand\na,5 PM", Quantity(1020, "clock")),
        ("id,demand\na,8h30", Quantity(510, "clock")),
        ("id,demand\na,1 h 5 min", Quantity(65, "duration")),
        ("id,demand\na,1h5", "1h5"),
        ("id;demand;x\na;1.250;0.5", 1.25),
        ("id;demand;x\na;1,250;0.5", Ambiguous("1,250")),
        ("id;demand\na;1.250\nb;0,5\nc;4000", Ambiguous("1.250")),
        ("id;demand\na;0.250", 0.25),
        ("id,demand\na,(22)", -22),
        ("id,demand\na,1:30 PM", Quantity(810, "clock")),
        ("id;demand\na;1,5 h", Quantity(90, "duration")),
        ("id,demand\na,NA", None),
        ("id,demand\na,1_0", "1_0"),
        ("id,demand\na,12%", "12%"),
        ("id,demand\na,10²", "10²"),
    ],
)
def test_a_number_is_read_by_what_the_file_shows(read, content, value):
    assert read(content).values("demand")[0] == value


def test_a_cell_is_located_in_its_own_line(read):
    place = read('title\n\nid;demand\n"a;\nb";1\n"c;d"; 22\n').locate(1, "demand")
    assert (place.line, place.column, place.length) == (6, 8, 2)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "is empty"),
        ("id,demand\na,1,5\n", r"t.csv:2:5: this row has 3 cells"),
        ('id,demand\n"a,1\nb,2\n', "t.csv:2:1: this quote is never closed"),
        ('id,demand\n"a,1\nb,2\n"c",3\n', "t.csv:2:1: this quote is never closed"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"PK\x03\x04 and no more", "workbook is damaged"),
    ],
)
def test_an_unreadable_file_is_explained(read, content, words):
    with pytest.raises(SpecError, match=words):
        read(content)


def test_a_file_past_the_limit_is_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 10)
    with pytest.raises(SpecError, match="limit"):
        read(CLEAN)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_an_accent_far_down_a_file_is_read(read, encoding):
    rows = read(("id,demand\n" + "007,2.5\n" * 30_000 + "Müller,1").encode(encoding))
    assert rows.texts("id")[-1] == "Müller"
    assert rows.grid.code_page.startswith("Windows") == (encoding == "cp1252")
