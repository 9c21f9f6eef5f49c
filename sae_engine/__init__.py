"""Small area estimation: compare designs, draw a sample, estimate.

These names are the public API, and keep working in later releases. Everything else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from sae_engine.version import __version__

if TYPE_CHECKING:
    from sae_engine.api import Results, run
    from sae_engine.core.study import Columns, DesignChoice, Domains, Release, Study, Variables
    from sae_engine.support.problems import InputError

__all__ = [
    "Columns",
    "DesignChoice",
    "Domains",
    "InputError",
    "Release",
    "Results",
    "Study",
    "Variables",
    "__version__",
    "run",
]

_HOMES = {"Results": "api", "run": "api", "InputError": "support"}


def __getattr__(name: str) -> Any:
    """Load the engine on first use, so that reading its version needs no other package."""
    if name in __all__:
        return getattr(import_module(f"sae_engine.{_HOMES.get(name, 'core')}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
