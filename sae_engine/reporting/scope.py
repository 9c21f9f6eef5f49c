"""What of the list a study's figures leave out, so that no total passes for the whole."""

from collections.abc import Iterator

from sae_engine.core.population import DomainFacts
from sae_engine.core.study import Scope, Study
from sae_engine.support import either, listing, tr

_MOST_NAMED = 12


def scope_of(study: Study, known: DomainFacts) -> Scope:
    """As the user chose it, at the draw and since."""
    earlier, chosen = study.drawn_from, study.domains
    return Scope(
        earlier.dropped + chosen.dropped,
        earlier.kept + chosen.keep,
        earlier.incomplete + known.incomplete,
    )


def scope_words(scope: Scope) -> Iterator[str]:
    """Nothing, if the figures cover the whole list."""
    if scope.dropped:
        yield tr("The figures leave out {names}.", names=listing(scope.dropped, _MOST_NAMED))
    for column, values in scope.kept:
        shown = either(values) if len(values) <= _MOST_NAMED else listing(values, _MOST_NAMED)
        yield tr(
            "The figures cover only the part where “{column}” is {values}."
            if values
            else "The figures cover only a part of the list, chosen by “{column}”.",
            column=column,
            values=shown,
        )
    if scope.incomplete:
        yield tr("Rows left out for missing values: {count:,}.", count=scope.incomplete)
