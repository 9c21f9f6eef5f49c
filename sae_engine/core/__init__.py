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
from sae_engine.core.nouns import Noun, nouns_of
from sae_engine.core.overview import Concern, KeyFigure, Overview
from sae_engine.core.read_back import Phrase, Sentence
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
    CROSSED,
    OWN_FAMILY,
    WHOLE_LEVEL,
    Answer,
    AreaJoin,
    Artificial,
    Columns,
    DesignChoice,
    Domains,
    Indicator,
    Job,
    Masthead,
    Neighbours,
    Release,
    Rotation,
    Shape,
    Study,
    Variables,
)
from sae_engine.core.target import Target
