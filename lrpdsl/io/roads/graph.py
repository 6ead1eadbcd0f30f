"""The engine's graph of one map for one profile, which is built once."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import zlib
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from lrpdsl.io.files import refusal
from lrpdsl.io.roads.cache import cache_folder, digest_of, key_of
from lrpdsl.io.roads.progress import LOG, pause
from lrpdsl.problem import Location, SpecError
from lrpdsl.problem.roads import Extract, Profile

EXTRA = ("osrm", "osmium", "shapely")
OWN_SCRIPTS = Path(__file__).parent / "profiles"
SCRIPTS = {"car": "motor", "truck": "lorry", "bicycle": "bicycle", "foot": "foot"}
ENDINGS = (".pbf", ".osm", ".osm.bz2", ".osm.gz")
GRAPH, CHECKSUMS = "graph.osrm", "checksums.json"
FAILURE = re.compile(r"\[error\] *(?:\[exception\] *)?(.+?)(?: \(at .*)?$|what\(\): *(.+)", re.M)


def check_extra(named_at: Location | None) -> None:
    if all(map(find_spec, EXTRA)):
        return
    install = "pip install '.[roads]' in the clone of lrpdsl"
    if (version := sys.version_info[:2]) >= (3, 12):
        raise refusal("travel roads needs the routing engine", named_at, f"run {install}")
    message = "travel roads needs Python 3.12 or later, and this is {}.{}".format(*version)
    raise refusal(message, named_at, f"make an environment with that, and run {install}")


def open_extract(path: str, named_at: Location | None) -> Extract:
    check_extra(named_at)
    digest = digest_of(path, named_at)
    if not path.endswith(ENDINGS):
        message = f"'{path}' is not named like an OpenStreetMap extract"
        raise refusal(message, named_at, "use a file that ends in .osm.pbf, or .osm for XML")
    return Extract(str(Path(path).absolute()), digest, named_at)


def check_unchanged(extract: Extract) -> None:
    if digest_of(extract.path, extract.location) != extract.digest:
        message = f"'{extract.path}' has changed since the spec was read"
        raise refusal(message, extract.location, "read the spec again")


def graph_key(extract: Extract, profile: Profile) -> str:
    return key_of(extract.digest, profile, _recipe())


@cache
def _recipe() -> str:
    from importlib.metadata import version

    return key_of(version("osrm-bindings"), *map(Path.read_bytes, sorted(OWN_SCRIPTS.iterdir())))


def graph_of(extract: Extract, profile: Profile) -> Path:
    """The base name of the graph's files. The engine would crash on damaged ones."""
    folder = cache_folder() / graph_key(extract, profile)
    if _is_whole(folder):
        return folder / GRAPH
    check_unchanged(extract)
    name = os.path.basename(extract.path)
    reason = "its cache was damaged" if folder.exists() else "this happens once"
    LOG.info("building the road graph of %s for the %s profile: %s", name, profile.name, reason)
    try:
        with tempfile.TemporaryDirectory(prefix="draft-", dir=folder.parent) as scratch:
            (draft := Path(scratch, "graph")).mkdir()
            _build(extract, profile, draft / GRAPH)
            (draft / CHECKSUMS).write_text(json.dumps(_checksums(draft)))
            if not _is_whole(folder):  # as it is if another process was quicker
                with suppress(FileNotFoundError):
                    folder.rename(Path(scratch, "damaged"))
                draft.rename(folder)
    except OSError as error:
        if not _is_whole(folder):
            message = f"cannot build the road graph in {folder.parent}: {error.strerror}"
            raise refusal(message, extract.location, "set LRPDSL_CACHE to a folder") from None
    return folder / GRAPH


def _is_whole(folder: Path) -> bool:
    with suppress(OSError, ValueError):
        return bool(json.loads((folder / CHECKSUMS).read_bytes()) == _checksums(folder))
    return False


def _checksums(folder: Path) -> dict[str, int]:
    sums = {}
    for path in folder.glob(f"{GRAPH}*"):
        sums[path.name] = 0
        with path.open("rb") as file:
            while block := file.read(1 << 22):
                sums[path.name] = zlib.crc32(block, sums[path.name])
    return sums


def engine_folder() -> Path:
    import osrm

    return Path(osrm.__file__).parent


def _build(extract: Extract, profile: Profile, graph: Path) -> None:
    stock = engine_folder() / "share" / "profiles"
    script = f"{SCRIPTS[profile.name]}.lua"
    source = OWN_SCRIPTS / script if (OWN_SCRIPTS / script).exists() else stock / script
    settings = {f"LRPDSL_TRUCK_{name.upper()}": str(size) for name, size in profile.sizes}
    settings |= dict.fromkeys(("LUA_PATH", "LUA_PATH_5_4"), f"{stock / '?.lua'};;")
    reading = ["--driving-side-index", "auto", "-p", str(source), "-o", str(graph), extract.path]
    steps = ("extract", reading, "reading the map"), ("contract", [str(graph)], "adding shortcuts")
    for number, (tool, arguments, words) in enumerate(steps, 1):
        LOG.info(step := f"step {number} of {len(steps)}, {words}")
        if cause := _run(tool, arguments, settings, step):
            raise _failure(extract, profile, cause)


def _run(tool: str, arguments: list[str], settings: Mapping[str, str], step: str) -> str:
    """Why it failed, or nothing. Its percentages start again many times, so they are not shown."""
    folder, started = engine_folder(), time.monotonic()
    program = shutil.which(f"osrm-{tool}", path=folder / "bin") or f"osrm-{tool}"
    libraries = f"{folder.parent / 'osrm_bindings.libs'}{os.pathsep}{os.environ.get('PATH', '')}"
    with subprocess.Popen(
        [program, "--verbosity", "ERROR", *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env={**os.environ, **settings, "PATH": libraries},  # Windows finds them by PATH
        errors="replace",
    ) as process:
        try:
            while True:
                try:
                    printed, _ = process.communicate(timeout=pause(started))
                    break
                except subprocess.TimeoutExpired:
                    LOG.info("%s: %.0f s so far", step, time.monotonic() - started)
        finally:
            process.kill()
    if not process.returncode:
        return ""
    failed = FAILURE.search(printed.replace("\x1b[0m", ""))
    return (
        failed[1] or failed[2] if failed else f"the engine ended with status {process.returncode}"
    )


def _failure(extract: Extract, profile: Profile, cause: str) -> SpecError:
    if "no edges" in cause.lower():
        message = f"'{extract.path}' has no roads for the {profile.name} profile"
        return refusal(message, extract.location, "use an extract of the area, with all its roads")
    remedy = "download the extract again; if it is whole, free some memory or use a smaller one"
    return refusal(f"cannot read the roads in '{extract.path}': {cause}", extract.location, remedy)
