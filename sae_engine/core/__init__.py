"""Plain data: a study's settings, a population, and a report."""

from sae_engine.core.bulletin import (
    Bulletin,
    Office,
    Paragraph,
    PrintedCell,
    PrintedRow,
    PrintedTable,
)
from sae_engine.core.jobs import JOBS, job_of
from sae_engine.core.maps import AreaMap
from sae_engine.core.overview import Concern, KeyFigure, Overview
from sae_engine.core.report import (
    CAUTION,
    GRID_ROLES,
    QUIET,
    CategoryChart,
    Chart,
    Column,
    GridMap,
    Handover,
    HeatMap,
    Listing,
    Report,
    Section,
    Series,
    XYChart,
)
from sae_engine.core.shapes import Plane
from sae_engine.core.study import (
    OWN_FAMILY,
    WHOLE_LEVEL,
    Answer,
    Artificial,
    Columns,
    DesignChoice,
    Domains,
    Job,
    Masthead,
    Neighbours,
    Release,
    Shape,
    Study,
    Variables,
)
