"""A large file is read in bulk, and must give what the usual reader gives."""

import random
import re

import numpy as np
import pytest

from lrpdsl.io import limits, matrix, matrix_bulk
from lrpdsl.io.matrix import MatrixFile
from lrpdsl.io.matrix_forms import Labels
from lrpdsl.problem import SpecError

IDS = [f"c{n}" for n in range(23)] + ["007", "Bäck"]
LABELS = Labels({"customer": IDS})
UNITS = {"distance": "km", "time": "s"}


def number(source):
    return f"{source.uniform(0, 2000):.{source.choice([0, 1, 3])}f}"


def long_form(cell=number, separator=",", quote=""):
    source = random.Random(1)
    rows = [["No", "To", "From", "Distance (km)", "time"]]
    for a in [*IDS, "stranger"]:
        rows += [["1", quote + a + quote, b.upper(), cell(source), number(source)] for b in IDS]
    return "".join(separator.join(row) + "\n" for row in rows)


def square(corner="no,id,"):
    source = random.Random(1)
    rows = [
        f"{'x,' * bool(corner)}{a},{','.join(number(source) + '001' for _ in IDS)}" for a in IDS
    ]
    return "\n".join([corner + ",".join(IDS), *rows])


def odd(source):
    return (
        source.choice(["", "inf", "N/A", "1e2", " 5 "])
        if source.random() < 0.05
        else number(source)
    )


def read(tmp_path, monkeypatch, text, bulk):
    monkeypatch.setattr(matrix, "LEAST_BULK_BYTES", 0 if bulk else 10**9)
    monkeypatch.setattr(matrix_bulk, "HEAD", re.compile(r"(?:.*\n){12}"))
    monkeypatch.setattr(matrix_bulk, "BLOCK_CHARACTERS", 500)
    (path := tmp_path / "m.csv").write_text(text, "utf-8")
    try:
        file = MatrixFile(path, LABELS, [*UNITS], None)
        found = [file.read(measure, unit) for measure, unit in UNITS.items()]
    except SpecError as error:
        return str(error)
    return [(m.amounts.round(9).tobytes(), m.bare, m.locate(24, 20)) for m in found]


REGULAR = {
    "plain": long_form,
    "decimal commas": lambda: long_form(separator=";").replace(".", ","),
    "semicolons and points": lambda: long_form(separator=";"),
    "a title, tabs and quotes": lambda: "\ufeffRoads\n\n" + long_form(separator="\t", quote='"'),
    "a declaration": lambda: "sep=|\n" + long_form(separator="|"),
    "blank and short rows": lambda: long_form().replace("\n1,c19,", "\r\n\n,,,,\n1\n1,c19,"),
    "odd cells": lambda: long_form(odd),
    "a clock": lambda: long_form() + "1,stranger,C1,oops,0:12:30\n",
    "a square": square,
    "a square with no corner": lambda: square(corner=""),
    "a word": lambda: long_form() + "1,c1,C2,far,1\n",
    "a negative": lambda: long_form().replace("\n1,c20,C3,", "\n1,c20,C3,-"),
    "a pair twice": lambda: long_form() + "1,c1,C2,1,1\n",
}
IRREGULAR = {
    "thousands": lambda: long_form() + '1,stranger,C2,"1,234.5",1\n',
    "a long row": lambda: long_form() + "1,c1,C2,1,5,1\n",
    "an open quote": lambda: long_form() + '1,"c1,C2,1,1\n',
}


@pytest.mark.parametrize("name", REGULAR)
def test_a_regular_file_never_needs_the_usual_reader(tmp_path, monkeypatch, name):
    usual = read(tmp_path, monkeypatch, text := REGULAR[name](), bulk=False)
    assert isinstance(usual, str) == (name in ("a word", "a negative", "a pair twice"))
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    assert read(tmp_path, monkeypatch, text, bulk=True) == usual


@pytest.mark.parametrize("name", IRREGULAR)
def test_an_irregular_file_is_left_to_it_within_its_limit(tmp_path, monkeypatch, name):
    usual = read(tmp_path, monkeypatch, text := IRREGULAR[name](), bulk=False)
    assert read(tmp_path, monkeypatch, text, bulk=True) == usual
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    refusal = read(tmp_path, monkeypatch, text, bulk=True)
    assert f"m.csv:{text.count(chr(10))}:1: a matrix of more than" in refusal


def test_the_limit_admits_the_largest_matrix_with_long_ids():
    row = f"{'x' * 25},{'y' * 25},{np.pi * 100},{np.pi * 100}\r\n"
    assert len(row) * limits.MATRIX_PLACES**2 <= limits.MATRIX_BYTES
