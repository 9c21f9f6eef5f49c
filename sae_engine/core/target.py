"""One thing to estimate. A study has a target for each variable and indicator that it asks for."""

from dataclasses import dataclass

from sae_engine.core.study import Extent, Indicator, Reported
from sae_engine.support import Locale, as_typed, either, in_locale, tr


@dataclass(frozen=True)
class Target:
    """All the targets of a study use the same rows, and the same samples."""

    y: str
    """The column, as the study names it."""
    header: str
    """The same, as its file spells it."""
    x: tuple[str, ...]
    estimators: tuple[str, ...]
    per: str = ""
    """The header of the column that y is divided by."""
    counted: tuple[str, ...] = ()
    """The values of y whose share is wanted; none for a column of amounts."""
    no_answer: tuple[str, ...] = ()
    lists_choices: bool = False
    indicator: Indicator = Indicator()
    report: Reported | None = None
    """None for the total where the units are counted, and else the mean and then the total."""
    unit: str = ""
    """Of measure."""
    has_last_season: bool = False
    """Whether the first auxiliary is last season's y."""
    quoted: bool = False
    """Whether the header says too little to stand in a sentence as it is."""
    times: Extent | None = None
    earlier: tuple[str, ...] = ()
    """The columns of earlier seasons' samples, oldest first."""
    season: str = ""
    since: str = ""
    """With `season`: the names of this one and of the one that it is held against, if known."""

    @property
    def name(self) -> str:
        """What is estimated, for titles."""
        name, line = self.header, as_typed(self.indicator.line).replace("-inf", "?")
        if self.counted:
            name += f" = {either(self.counted)}"
        if self.indicator.kind == "head-count":
            name = tr("{y} below {line}", y=name, line=line)
        elif self.indicator.kind == "poverty-gap":
            name = tr("poverty gap of {y} below {line}", y=name, line=line)
        name = tr("{y} per {per}", y=name, per=self.per) if self.per else name
        return f"“{name}”" if self.quoted else name

    @property
    def is_rate(self) -> bool:
        """Whether its total would mean nothing."""
        return bool(self.per) or self.indicator.kind == "poverty-gap" or self.report == "mean"

    @property
    def key(self) -> str:
        """The same in English, for what is kept from one language to another."""
        with in_locale(Locale()):
            return self.name

    @property
    def variable(self) -> str:
        """What programs know it by: the header, or else an indicator of it in English."""
        return self.header if self.indicator.kind == "mean" else self.key
