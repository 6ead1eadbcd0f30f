"""Writing files with care."""

import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lrpdsl.problem import SpecError


def make_writable_folder(folder: Path) -> None:
    """Make `folder`, and raise an OSError unless a file can be made in it."""
    folder.mkdir(parents=True, exist_ok=True)
    # Not by `tempfile`: where Windows denies access, that tries two billion names.
    trial = folder / f".{uuid.uuid4().hex}"
    trial.touch(exist_ok=False)
    trial.unlink()


@contextmanager
def replacing(target: Path) -> Iterator[Path]:
    """A draft to write, which then takes the place of `target` whole, or else is removed."""
    real = target.resolve()
    draft = real.with_name(f"draft-{uuid.uuid4().hex}{target.suffix.lower()}")
    try:
        draft.touch(exist_ok=False)
        try:
            yield draft
            draft.replace(real)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise SpecError(f"cannot write {target}: {error.strerror}") from None
