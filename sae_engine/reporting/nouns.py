"""Finding the user's words for areas and units."""

from sae_engine.core.nouns import Noun, Nouns
from sae_engine.core.study import Study
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.levels import is_area
from sae_engine.support.language import later, tr

_USUAL_UNITS = (
    *(later("hectares"), later("ha"), later("acres"), later("tonnes")),
    *(later("quintals"), later("qtl"), later("qtl/ha"), later("kg"), later("kg/ha")),
)
_SMALLEST_FIRST = ("person", "household", "plot", "holding", "farm", "school", "village")


def spoken_unit(unit: str) -> str:
    """A usual unit of measure in the language in force; any other as it was typed."""
    return tr(unit) if unit in _USUAL_UNITS else unit


def nouns_of(study: Study, inputs: Inputs) -> Nouns:
    """The domain's header names the areas. The smallest thing with a column names the units."""
    columns, plain = study.columns, Nouns()
    area = Noun.in_header(inputs.header(columns.domain)) or plain.area
    naming = [
        noun
        for table in inputs.tables
        for header in table.columns
        if (noun := Noun.in_header(header)) and noun != area
    ]
    smallest = (Noun(word) for word in _SMALLEST_FIRST if Noun(word) in naming)
    own = (
        noun
        for header in (columns.id, *reversed(columns.labels))
        if (noun := Noun.in_header(header)) and noun != area
        if header == columns.id or not is_area(header)
    )
    return Nouns(area, next(smallest, None) or next(own, plain.unit))
