"""The file that a table was read from, so that a change to it can be noticed."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class SourceFile:
    """A file as it stood when it was read."""

    path: Path
    stamp: tuple[int, int] | None
    """Its size and the time of its last change."""

    @classmethod
    def now(cls, path: Path) -> "SourceFile":
        """The file as it stands."""
        try:
            found = path.stat()
        except OSError:
            return cls(path.absolute(), None)
        return cls(path.absolute(), (found.st_size, found.st_mtime_ns))

    def changed(self) -> bool:
        """Whether it has been saved since. A file that has gone, with its drive, has not."""
        return self.now(self.path).stamp not in (None, self.stamp)
