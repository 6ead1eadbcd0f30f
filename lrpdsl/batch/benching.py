"""A benchmark set: every file of a folder, with several seeds."""

import math
from collections.abc import Callable, Mapping
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path
from typing import Any

from attrs import evolve

from lrpdsl.batch.running import Batch, PlannedRun, check_size
from lrpdsl.io import read_rows
from lrpdsl.problem import Diagnostic, Problem, SpecError
from lrpdsl.report.bench import Bench, BenchedFile
from lrpdsl.report.folder import JSON_MARK, check_folder
from lrpdsl.run.back_ends import catalog
from lrpdsl.run.settings import settle

REFERENCES = "best_known.csv"


def run_bench(
    folder: Path,
    pattern: str,
    seeds: int,
    load: Callable[[Path], Problem],
    batch: Batch,
    options: Mapping[str, Any],
    warn: Callable[[str], object],
) -> Bench:
    known = {name: cost for name, cost in _references(folder).items() if fnmatch(name, pattern)}
    if not known:
        raise SpecError(f"no file in {folder / REFERENCES} matches '{pattern}'")
    check_size(len(known) * seeds)
    jobs = []
    for name in known:
        problem = load(folder / name)
        settings = settle(problem, catalog(), usual_threads=1, **options)
        for seed in range(settings.seed, settings.seed + seeds):
            label = f"{name}, seed={seed}"
            jobs.append(PlannedRun(label, problem, evolve(settings, seed=seed)))
    if batch.out is not None:
        check_folder(batch.out, {"bench.json": JSON_MARK})
    for unused in dict.fromkeys(each for job in jobs for each in job.settings.unused()):
        warn(f"warning: {unused}")
    by_seed = zip((job.settings.seed for job in jobs), batch.run(jobs), strict=True)
    return Bench(
        tuple(BenchedFile(name, known[name], dict(islice(by_seed, seeds))) for name in known)
    )


def _references(folder: Path) -> dict[str, float | None]:
    """The files of the set, each with its best known cost, if any."""
    rows = read_rows(folder / REFERENCES, wanted=("file", "best_known"))
    if not (rows.has("file") and rows.has("best_known")):
        raise SpecError(f"{folder / REFERENCES} needs the columns 'file' and 'best_known'")
    references: dict[str, float | None] = {}
    for row, (name, text) in enumerate(
        zip(rows.texts("file"), rows.texts("best_known"), strict=True)
    ):
        try:
            references[name] = cost = float(text) if text else None
        except ValueError:
            cost = math.nan
        if cost is not None and not math.isfinite(cost):
            raise SpecError(Diagnostic(f"'{text}' is not a cost", rows.locate(row, "best_known")))
    return references
