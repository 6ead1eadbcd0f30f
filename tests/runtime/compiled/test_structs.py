import subprocess
import sys
import textwrap

import numba
import numpy as np
import pytest

from lrpdsl.runtime.compiled import helper
from lrpdsl.runtime.compiled.cache import cache_folder
from lrpdsl.runtime.compiled.lowering import at_address
from lrpdsl.runtime.compiled.structs import Instance, Rows, Struct, filled


class Crate(Struct):
    sealed: bool
    weight: float


class Yard(Struct):
    count: int
    heaviest: Crate
    crates: Rows[Crate]
    seen: Rows[bool]


as_yard = at_address(Yard.numba_type)


@helper
def weigh(yard, index):
    yard.seen[index] = crate_counts = yard.crates[index].sealed
    if crate_counts and yard.crates[index].weight > yard.heaviest.weight:
        yard.heaviest = yard.crates[index]


@numba.njit
def weigh_all(address):
    for index in range(as_yard(address).count):
        weigh(as_yard(address), index)


def test_a_kernel_reads_and_writes_what_python_laid_out():
    yard = Instance(Yard)
    yard.set(count=3)
    yard.point(crates=filled(Crate, 3, sealed=[True, False, True], weight=[2.5, 9.0, 4.0]))
    yard.allocate(seen=3)
    weigh_all(yard.address)
    assert yard.fields["heaviest"].tolist() == (True, 4.0)
    assert yard.rows["seen"].tolist() == [True, False, True]


def test_rows_are_copied_if_their_type_or_layout_differs():
    yard = Instance(Yard)
    yard.point(seen=np.array([1, 9, 0, 9])[::2])
    assert yard.rows["seen"].tobytes() == b"\x01\x00"


def test_the_cache_moves_when_any_source_beside_a_kernel_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("LRPDSL_CACHE", str(tmp_path / "cache"))
    (tmp_path / "callee.py").write_text("STEP = 1")
    before = cache_folder.__wrapped__(tmp_path)
    (tmp_path / "callee.py").write_text("STEP = 2")
    assert before.is_dir()
    assert cache_folder.__wrapped__(tmp_path) != before


@pytest.fixture
def compilations(tmp_path):
    """Runs a kernel in a new process, and gives how often a compilation was announced."""
    script = tmp_path / "doubling.py"
    script.write_text(
        textwrap.dedent("""
        import contextlib
        from lrpdsl.runtime.compiled import kernel, load_kernels

        @kernel
        def double(number):
            return 2 * number

        told = []
        load_kernels([(double, (1,))], lambda: contextlib.nullcontext(told.append(1)))
        assert double(21) == 42
        print(len(told))
        """)
    )
    return lambda: int(subprocess.check_output([sys.executable, script]))


def test_a_kernel_is_compiled_each_time_if_no_cache_can_be_written(
    tmp_path, monkeypatch, compilations
):
    monkeypatch.setenv("LRPDSL_CACHE", str(tmp_path / "doubling.py" / "no"))
    assert [compilations(), compilations()] == [1, 1]


def test_a_kernel_is_compiled_once_and_again_if_its_cache_is_damaged(
    tmp_path, monkeypatch, compilations
):
    def with_a_hole(content):
        return content[:500] + bytes(1000) + content[1500:]

    monkeypatch.setenv("LRPDSL_CACHE", str(tmp_path / "cache"))
    assert compilations() == 1
    for ending, damage in [("nbi", lambda _: b""), ("nbc", lambda _: b""), ("nbc", with_a_hole)]:
        (file,) = tmp_path.glob(f"cache/**/*.{ending}")
        file.write_bytes(damage(file.read_bytes()))
        assert compilations() == 1
    assert compilations() == 0
