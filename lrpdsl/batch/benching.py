"""A benchmark set: every file of a folder, with several seeds."""

import json
from collections.abc import Callable, Mapping
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path
from typing import Any

from attrs import evolve

from lrpdsl.batch.running import BatchRunner, PlannedRun, check_size
from lrpdsl.io.best_known import BEST_KNOWN, read_best_known
from lrpdsl.problem import Problem, SpecError
from lrpdsl.report.bench import Bench, BenchedFile
from lrpdsl.report.files import replace_files
from lrpdsl.report.folder import JSON_MARK, check_folder
from lrpdsl.run.back_ends import catalog
from lrpdsl.run.settings import settle


def run_bench(
    folder: Path,
    pattern: str,
    seeds: int,
    load: Callable[[Path], Problem],
    batch: BatchRunner,
    options: Mapping[str, Any],
    warn: Callable[[str], object],
) -> Bench:
    known = {name: cost for name, cost in read_best_known(folder).items() if fnmatch(name, pattern)}
    if not known:
        raise SpecError(f"no file in {folder / BEST_KNOWN} matches '{pattern}'")
    check_size(len(known) * seeds)
    runs = []
    for name in known:
        problem = load(folder / name)
        settings = settle(problem, catalog(), usual_threads=1, **options)
        for seed in range(settings.seed, settings.seed + seeds):
            label = f"{name}, seed={seed}"
            runs.append(PlannedRun(label, problem, evolve(settings, seed=seed)))
    if batch.out is not None:
        check_folder(batch.out, {"bench.json": JSON_MARK})
    for unused in dict.fromkeys(each for run in runs for each in run.settings.unused()):
        warn(f"warning: {unused}")
    results = batch.run(runs)
    by_seed = zip((run.settings.seed for run in runs), results, strict=True)
    files = (BenchedFile(name, known[name], dict(islice(by_seed, seeds))) for name in known)
    outcome, plans = Bench(tuple(files)), sum(result.plan is not None for result in results)
    text = json.dumps(outcome.to_dict(), indent=2) + "\n"
    batch.write(lambda out: replace_files(out, {"bench.json": text}, plans))
    return outcome
