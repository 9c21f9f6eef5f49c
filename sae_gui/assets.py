"""Where the icon, the style and the help pages are."""

from pathlib import Path

PRODUCT = "SAE Workbench"


def asset(name: str) -> Path:
    """A file of `resources`: inside the package when installed, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / "resources"
    return (installed if installed.is_dir() else package.parent / "resources") / name
