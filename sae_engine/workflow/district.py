"""The invented district: an office's crop season, household survey and crop cuts, ready to run."""

from dataclasses import replace
from pathlib import Path

from sae_engine.core.study import (
    WHOLE_LEVEL,
    Columns,
    DesignChoice,
    Domains,
    Heading,
    Masthead,
    Reading,
    Study,
    Variables,
)
from sae_engine.frames.inputs import Inputs
from sae_engine.guessing.settling import fitted_to
from sae_engine.importing.boundaries import read_boundaries
from sae_engine.importing.reading import read_table
from sae_engine.jobs.planning import default_estimators
from sae_engine.storage.project import Project
from sae_engine.support.language import in_every_language, later, tr
from sae_engine.workflow.carrying import for_the_window

VILLAGES, HOUSEHOLDS = "invented-villages.csv", "invented-households.csv"
_CROP_CUTS = "invented-crop-cuts.csv"
CODE, THIS_SEASON = "Village code", "Wheat 2025-26"
_HARVEST, _YIELD = "Wheat harvest (quintals)", "Wheat yield (quintals per hectare)"
_IRRIGATED, _SOLD = "Has irrigation", "Sold wheat"
_DISTRICT, _RABI = later("Kalpana district (invented)"), later("Rabi 2025-26")
_WHEAT, _SURVEY = later("Area under wheat"), later("Survey of farm households")
_CUTTING = later("Yield and production of wheat")
_HECTARES, _QUINTALS = later("hectares"), later("quintals")
_PER_HECTARE = later("quintals per hectare")


def data_file(name: str) -> Path:
    """A file of `data`, which is inside the package once installed, and beside it in a checkout."""
    package = Path(__file__).parents[1]
    return (package if (package / "data").is_dir() else package.parent) / "data" / name


def is_invented(inputs: Inputs) -> bool:
    """Whether the main table is one of the district's, or the frame that a draw made of it."""
    return inputs.table.name in (VILLAGES, HOUSEHOLDS, _CROP_CUTS)


def retranslated(masthead: Masthead) -> Masthead:
    """An example's masthead in the language in force. What the user has typed stays as it is."""
    own = (_DISTRICT, _RABI, _WHEAT, _SURVEY, _CUTTING, _HECTARES, _QUINTALS, _PER_HECTARE)
    now = {spelling: tr(text) for text in own for spelling in in_every_language(text)}
    subject, when, whole = (
        now.get(text, text) for text in (masthead.subject, masthead.season, masthead.whole)
    )
    units = tuple((variable, now.get(unit, unit)) for variable, unit in masthead.units)
    return replace(masthead, subject=subject, season=when, whole=whole, units=units)


def season() -> Project:
    """Last season's list of villages, for Compare."""
    inputs = Inputs(read_table(data_file(VILLAGES)))
    columns = Columns(
        "Wheat 2024-25", ("Wheat 2023-24",), "Circle", id=CODE, labels=("Village", "Tehsil")
    )
    study = Study(
        columns=columns, reading=Reading(totals=True), heading=Heading(unit=tr(_HECTARES))
    )
    masthead = Masthead(_WHEAT, _RABI, units=((columns.y, _HECTARES),))
    return Project(_in_the_district(for_the_window(study, inputs), masthead), inputs)


def households() -> Project:
    """A two-stage survey with weights, groups and a table of facts on each circle, for Estimate."""
    study = Study(
        "estimate",
        "survey",
        Columns(_HARVEST, (), "Circle", id="Household", labels=("Village",), weight="Weight"),
        Domains(levels=("Tehsil", WHOLE_LEVEL)),
        designs=(DesignChoice("stratified", cluster="Village"),),
        variables=Variables(
            (_YIELD, _IRRIGATED, _SOLD),
            own_x=((_SOLD, "Land under canals (%)"),),
            counted=((_IRRIGATED, "Yes"), (_SOLD, "Yes")),
        ),
        by=("Social group",),
    )
    masthead = Masthead(_SURVEY, _RABI, units=((_HARVEST, _QUINTALS), (_YIELD, _PER_HECTARE)))
    return _survey(study, masthead, HOUSEHOLDS, "invented-circle-facts.csv")


def crop_cutting() -> Project:
    """Plots with their yields, and a table of each circle's sown area, for Estimate."""
    study = Study(
        "estimate",
        "survey",
        Columns(_YIELD, ("Greenness (NDVI)",), "Circle", id="Plot", labels=("Village",)),
        Domains(levels=("Tehsil", WHOLE_LEVEL)),
        designs=(DesignChoice("stratified", cluster="Village"),),
        variables=Variables(times=((_YIELD, "Area sown (hectares)"),)),
    )
    masthead = Masthead(_CUTTING, _RABI, units=((_YIELD, _PER_HECTARE),))
    return _survey(study, masthead, _CROP_CUTS, "invented-sown-areas.csv")


def _survey(study: Study, masthead: Masthead, sample: str, circles: str) -> Project:
    inputs = Inputs(read_table(data_file(sample)), areas=(read_table(data_file(circles)),))
    study = replace(fitted_to(study, inputs), estimators=default_estimators(study, brief=True))
    return Project(_in_the_district(study, masthead), inputs)


def _in_the_district(study: Study, masthead: Masthead) -> Study:
    return replace(
        study,
        boundaries=read_boundaries(data_file("invented-circles.geojson")),
        masthead=retranslated(replace(masthead, whole=_DISTRICT)),
    )
