import os
import subprocess
import sys
from pathlib import Path


def test_pricing_finds_the_cheapest_route_and_stays_within_its_arrays(tmp_path):
    # Numba checks indices only if it is told so before it compiles.
    settings = {"NUMBA_BOUNDSCHECK": "1", "LRPDSL_CACHE": str(tmp_path / "cache")}
    run = subprocess.run(
        [sys.executable, "-m", "tests.backends.bounds.checked_kernels", tmp_path, "0", "45"],
        cwd=Path(__file__).parents[3],
        env=os.environ | settings,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, f"seed {run.stdout.split()[-1:]}: {run.stderr}"
