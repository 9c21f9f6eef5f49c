"""Where the open study came from."""

from dataclasses import dataclass
from pathlib import Path

from sae_engine.importing import SourceFile
from sae_engine.support import tr
from sae_engine.workflow import Example


@dataclass(frozen=True)
class Origin:
    """Where a study came from."""

    name: str
    path: Path | None = None
    """The study file that Save writes to."""
    example: Example | None = None
    guessed: bool = False
    """The columns were guessed."""
    unsaved: bool = False
    """It exists nowhere else: pasted, or recovered."""
    file: SourceFile | None = None
    """`path` as it stood when it was last read or written here."""
    runs_itself: bool = False
    """Opening it again gives the same results, so they alone are no unsaved work."""

    @property
    def notice(self) -> str:
        """A worked example's lines on what to notice."""
        return tr(self.example.notice) if self.example else ""

    @property
    def credit(self) -> str:
        """Where a worked example comes from."""
        return tr(self.example.credit) if self.example else ""
