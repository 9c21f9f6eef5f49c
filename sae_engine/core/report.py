"""A report as plain data. The window, the workbook and the command line all draw from this.

Every string here may hold a user's text, and is never markup. NaN means "no value".
"""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sae_engine.core.findings import Findings, SamplingPlan
from sae_engine.core.maps import AreaMap
from sae_engine.core.nouns import Nouns
from sae_engine.core.overview import Exhibit, Overview
from sae_engine.core.study import DesignChoice, Heading
from sae_engine.support import Flags, Floats, Ints, later

PLAIN, GOOD, CAUTION, BAD = range(4)
"""Tones of table cells."""

MARKED, QUIET = 0, 29
"""Places in the palette: for the bar that stands out, and a light grey for the rest."""


@dataclass(frozen=True, eq=False)
class Column:
    """One column: an object array of str for `text`, `entry` and `remark`, else floats."""

    key: str
    title: str
    values: NDArray[Any]
    kind: Literal["text", "count", "number", "percent", "share", "entry", "remark"] = "number"
    """A `percent` is already times 100. A `share` runs from 0 to 1 and is shown as a percentage.
    An `entry` column is left empty, for a number to be typed in, and a `remark` for words."""
    help: str = ""
    tones: Ints | None = None


@dataclass(frozen=True, eq=False)
class Listing:
    """A table of a report."""

    title: str
    columns: tuple[Column, ...]
    note: str = ""
    frozen: int = 1
    """How many leading columns identify a row."""

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def __getitem__(self, key: str) -> NDArray[Any]:
        return {column.key: column.values for column in self.columns}[key]

    def rows(self, which: Flags) -> "Listing":
        """The table with only some of its rows."""
        columns = (
            replace(c, values=c.values[which], tones=None if c.tones is None else c.tones[which])
            for c in self.columns
        )
        return replace(self, columns=tuple(columns))


@dataclass(frozen=True, eq=False)
class Series:
    """One set of values in a chart, in one colour."""

    name: str
    y: Floats
    colour: int = 0
    """A place in `palette.series_colour`; an estimator keeps its place throughout a report."""
    x: Floats | None = None
    """For `XYChart` only."""
    labels: tuple[str, ...] = ()
    """For `XYChart` only: a name for each point, shown on hover."""
    lower: Floats | None = None
    upper: Floats | None = None
    """With `lower`: the ends of a whisker through each point of a `CategoryChart`."""
    line: bool = False
    """Join the points of an `XYChart`; NaN breaks the line."""


@dataclass(frozen=True)
class Guide:
    """A dashed reference line at one value of y."""

    name: str
    value: float


@dataclass(frozen=True, eq=False)
class CategoryChart:
    """Values against names: up to thousands of domains, or a few estimators with long names."""

    title: str
    category_label: str
    value_label: str
    categories: tuple[str, ...]
    series: tuple[Series, ...]
    mark: Literal["bars", "points"] = "points"
    category_colours: tuple[int, ...] = ()
    """When the categories are estimators: a colour for each, and the bars lie horizontally."""
    guides: tuple[Guide, ...] = ()
    log: bool = False


@dataclass(frozen=True, eq=False)
class XYChart:
    """Points or lines on two numeric axes."""

    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]
    guides: tuple[Guide, ...] = ()
    diagonal: bool = False
    """Draw the line y = x."""
    log: bool = False
    """The y axis is logarithmic."""


@dataclass(frozen=True, eq=False)
class HeatMap:
    """A value for each row (estimator) and column (domain); low is good."""

    title: str
    row_label: str
    column_label: str
    value_label: str
    rows: tuple[str, ...]
    columns: tuple[str, ...]
    values: Floats


@dataclass(frozen=True, eq=False)
class GridMap:
    """The cells of an adaptive design's grid, one array entry for each, with one sample."""

    title: str
    value_label: str
    row: Ints
    column: Ints
    values: Floats
    network: Ints
    """The cell's network among those that meet the condition, or -1."""
    role: Ints
    """A place in `GRID_ROLES`."""


GRID_ROLES = (later("Not visited"), later("Initial unit"), later("Added unit"), later("Edge unit"))

Chart = CategoryChart | XYChart | HeatMap | GridMap | AreaMap


@dataclass(frozen=True, eq=False)
class Section:
    """A tab of the window and a sheet of the workbook."""

    title: str
    paragraphs: tuple[str, ...] = ()
    charts: tuple[Chart, ...] = ()
    tables: tuple[Listing, ...] = ()
    warnings: tuple[str, ...] = ()
    """Shown after the paragraphs, so that they stand out."""
    sheet: Literal["page", "form", "hidden"] = "page"
    """A `form` is one table from cell A1, to be filled in and read back. A `hidden` sheet is
    one table from A1 that only the product reads; its paragraphs say what it holds."""
    heading: Heading = Heading()
    """For a `form`: what is printed at the head of each page."""
    split_by: str = ""
    """For a `form`: the key of a column, each of whose values gets a file of its own."""
    shareable: bool = False
    """Whether it is free of single units' values and of withheld figures."""
    headline: str = ""
    """The answer in one sentence, which stands above the paragraphs."""


@dataclass(frozen=True)
class Handover:
    """What a comparison passes on to Draw and Estimate."""

    design: DesignChoice
    size: int
    estimator: str
    """The recommended SPEC; "" when there is none."""
    carried: tuple[tuple[str, str], ...] = ()
    """(SPEC with optimal constants, the same SPEC with the values found typed in)."""
    searched: bool = False
    """Whether the size was found by the search for one that meets the target."""
    drawable: bool = True
    """Whether the data hold a list of named units to draw from."""


@dataclass(frozen=True, eq=False)
class Report:
    """Everything that a job has to say. The first section is the answer."""

    title: str
    sections: tuple[Section, ...]
    records: Listing
    """The results for programs: `--csv` prints these under their keys. Not shown elsewhere."""
    notes: tuple[str, ...] = ()
    """For standard error; the sections hold them too."""
    cases: tuple[str, ...] = ()
    handover: Handover | None = None
    public: tuple[Section, ...] = ()
    """For publication: what takes the place of the sections with the same titles."""
    findings: tuple[Findings, ...] = ()
    """Estimate: what a bulletin is written from, for each variable."""
    plan: SamplingPlan | None = None
    """Compare: what a sampling plan is written from."""
    language: str = "en"
    """The language in which its texts are written."""
    overviews: tuple[Overview, ...] = ()
    """The first screen, for each variable. Reports of earlier versions have none."""
    nouns: Nouns = field(default_factory=Nouns)
    """The words that its texts use for domains and units."""
    read_back: tuple[str, ...] = ()
    """What the data were taken to mean. The last section, of settings, opens on these."""

    def exhibit(self, wanted: Exhibit) -> Chart | Listing | None:
        """The chart or table that an overview names."""
        for section in self.sections:
            for part in section.tables if wanted.is_table else section.charts:
                if part.title == wanted.title:
                    return part
        return None

    def beside(self, wanted: Exhibit) -> Listing | None:
        """A map's areas as a list: the columns that it asks for, or else the values it shades."""
        chart = self.exhibit(wanted)
        if not isinstance(chart, AreaMap):
            return None
        table = self.exhibit(Exhibit("", wanted.beside, is_table=True))
        if isinstance(table, Listing):
            keyed = {column.key: column for column in table.columns}
            return Listing(table.title, tuple(keyed[key] for key in wanted.columns if key in keyed))
        kind: Literal["share", "number"] = "share" if chart.kind == "share" else "number"
        columns = (
            Column("domain", self.nouns.area.heading, np.array(chart.names, object), "text"),
            Column("value", chart.value_label, chart.values, kind),
        )
        return Listing(chart.title, columns).rows(~(chart.unmatched | chart.withheld))

    def for_publication(self) -> "Report":
        """The report with no value of a single unit, and no withheld figure."""
        public = {section.title: section for section in self.public}
        kept = (each for each in self.sections if each.shareable or each.title in public)
        sections = tuple(public.get(each.title, each) for each in kept)
        return replace(self, sections=sections, overviews=(), read_back=())
