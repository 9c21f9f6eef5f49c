"""Small area estimation: compare designs, draw a sample, estimate.

These names are the public API, and keep working in later releases. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sae_engine.problems import InputError
from sae_engine.study import Columns, DesignChoice, Study
from sae_engine.version import __version__

if TYPE_CHECKING:
    from sae_engine.api import Results, run

__all__ = ["Columns", "DesignChoice", "InputError", "Results", "Study", "__version__", "run"]


def __getattr__(name: str) -> Any:
    """Load the engine on first use, so that importing one of its small modules stays quick."""
    if name in ("Results", "run"):
        return getattr(import_module("sae_engine.api"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
