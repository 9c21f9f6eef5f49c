"""How a season's sample and list differ from those of the season before, in words."""

from sae_engine.core.nouns import Nouns
from sae_engine.core.report import Listing, Section
from sae_engine.core.study import ListChanges
from sae_engine.jobs.draw import Selection
from sae_engine.reporting.parts import text
from sae_engine.support import listing, tr

_MOST_NAMED = 3


def rotation_words(selection: Selection, nouns: Nouns) -> list[str]:
    """How many units stay, and why; nothing for a first season."""
    if selection.before is None:
        return []
    kept = int(selection.before[selection.units].sum())
    counts = tr(
        "{kept:,} of these {units} gave a value last season, and {new:,} are new to the sample.",
        kept=kept,
        units=nouns.unit.many,
        new=len(selection.units) - kept,
    )
    if selection.numbers is None:
        return [f"{counts} {tr('This design is drawn afresh each season.')}"]
    why = tr("Those that stay measure the change, and the others keep the list up to date.")
    return [f"{counts} {why}" if 0 < kept < len(selection.units) else counts]


def change_words(changes: ListChanges, nouns: Nouns) -> list[str]:
    """One sentence on a newer list, if it differs."""
    kinds = {
        tr("{count:,} new"): changes.new,
        tr("{count:,} gone"): changes.gone,
        tr("{count:,} moved"): changes.moved,
        tr("{count:,} renamed"): changes.renamed,
    }
    counts = [words.format(count=len(own)) for words, own in kinds.items() if own]
    said = [tr("Of the list's {units}: {counts}.", units=nouns.unit.many, counts=listing(counts))]
    said = [*said * bool(counts), *boundary_words(changes)]
    return [" ".join(said)] * bool(said)


def boundary_words(changes: ListChanges) -> list[str]:
    """The areas that no longer hold what they did."""
    areas = dict.fromkeys(
        name for _, *ends in (*changes.moved, *changes.regrouped) for name in ends
    )
    words = tr("The boundaries of {names} have changed.", names=listing([*areas], 2 * _MOST_NAMED))
    return [words] * bool(areas)


def changes_section(changes: ListChanges, nouns: Nouns) -> Section | None:
    """Every difference between the two lists."""
    rows = [
        *((tr("New"), name, "", "") for name in changes.new),
        *((tr("Gone"), name, "", "") for name in changes.gone),
        *((tr("Moved"), *each) for each in (*changes.moved, *changes.regrouped)),
        *((tr("Renamed"), now, before, now) for before, now in changes.renamed),
    ]
    if not rows:
        return None
    titles = {"kind": tr("Change"), "name": tr("Name"), "before": tr("Before"), "now": tr("Now")}
    columns = tuple(map(text, titles, titles.values(), zip(*rows, strict=True)))
    table = Listing(tr("Changes to the list"), columns, frozen=2)
    return Section(tr("New list"), tuple(change_words(changes, nouns)), tables=(table,))
