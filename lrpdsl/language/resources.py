"""The grammar and the models that ship with the package."""

from pathlib import Path

PACKAGE = Path(__file__).parent.parent


def folder(name: str) -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name


def model_paths() -> dict[str, Path]:
    return {path.stem: path for path in sorted(folder("models").glob("*.lrp"))}


def models() -> dict[str, str]:
    """The name of each model that `use` can take in, and a line on what it is."""
    return {
        name: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")
        for name, path in model_paths().items()
    }
