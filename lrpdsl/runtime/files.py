"""Finding out whether a folder takes files."""

import uuid
from pathlib import Path


def make_writable_folder(folder: Path) -> None:
    """Make `folder`, and raise an OSError unless a file can be made in it."""
    folder.mkdir(parents=True, exist_ok=True)
    # Not by `tempfile`: where Windows denies access, that tries two billion names.
    trial = folder / f".{uuid.uuid4().hex}"
    trial.touch(exist_ok=False)
    trial.unlink()
