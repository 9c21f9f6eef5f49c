"""Doubts that only the user can settle. Nothing that hangs on one is marked Publish."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from sae_engine.core import reasons
from sae_engine.core.population import DomainFacts
from sae_engine.core.study import DesignChoice, Study
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.frames.field.sample import Sample, most_of
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import reader_of
from sae_engine.guessing.headers import suggests
from sae_engine.support import Flags, listing, name_key, shortened, tr, tr_count

_UNITS_IN_A_CLUSTER = 1.5


class Reply(NamedTuple):
    """A button. With no `change`, it leads to the question's setting."""

    words: str
    change: Callable[[Study], Study] | None = None


@dataclass(frozen=True, eq=False)
class Question:
    """One doubt, the figures that it holds back, and the replies that settle it."""

    name: str
    text: str
    request: str
    """The same in a few words."""
    setting: str
    reason: reasons.Reason
    replies: tuple[Reply, ...] = ()
    domains: Flags | bool = True
    holds: tuple[Literal["domains", "larger", "totals"], ...] = ("domains", "larger")
    """Of those domains: their own figures, those of their larger areas, or only the totals."""


def questions_on_sample(study: Study, inputs: Inputs, sample: Sample) -> list[Question]:
    """The open questions of Estimate."""
    known = sample.block.known
    return [
        *_on_clusters(study, inputs, sample),
        *_on_census(study, sample),
        *_on_negatives(known, bool(sample.returns and sample.returns.bracketed)),
        *questions_on_list(known),
        *_on_sizes(study, sample),
    ]


def questions_on_list(known: DomainFacts) -> Iterator[Question]:
    """On domains that occur in several larger areas."""
    if known.namesakes is None:
        return
    column, domains = known.namesakes

    def named_in(setting: str) -> Callable[[Study], Study]:
        def change(study: Study) -> Study:
            own: Any = {setting: (*(getattr(study.domains, setting) or ()), column)}
            return replace(study, domains=replace(study.domains, **own))

        return change

    text = tr_count(
        "{names} lies in more than one {column}, and is taken as one domain. If those are "
        "different places, report by {column} too.",
        "{names} each lie in more than one {column}, and each is taken as one domain. If those "
        "are different places, report by {column} too.",
        len(domains),
        names=listing([known.names[a] for a in domains], 4),
        column=column,
    )
    yield Question(
        "namesakes",
        text,
        tr("Say whether places of the same name are one."),
        "levels",
        reasons.NAMESAKES,
        (
            Reply(tr("They are different"), named_in("levels")),
            Reply(tr("It is one"), named_in("undivided")),
        ),
        np.isin(np.arange(len(known.names)), domains),
        ("domains",),
    )


def _on_clusters(study: Study, inputs: Inputs, sample: Sample) -> Iterator[Question]:
    choice = designs_in_use(study)[0]
    drawn_here = study.columns.selected and not study.columns.weight
    said = choice.cluster is not None or not kind_of(choice).may_cluster or drawn_here
    if said or sample.returns is None or sample.is_census:
        return
    if likely := _likely_clusters(study, sample):
        sign = tr("Several units share each “{column}”.", column=likely)
        words = tr("Yes, by {column}", column=shortened(likely, 24))
        yes = Reply(words, lambda study: _in_clusters(study, inputs, likely))
    elif study.columns.weight:
        sign, yes = tr("This sample has weights."), Reply(tr("Yes…"))
    else:
        return
    text = tr(
        "Were the units selected in clusters, such as villages? If so, the errors are too small, "
        "so no figure is marked Publish until you say."
    )
    yield Question(
        "clusters-unsaid",
        f"{sign} {text}",
        tr("Say whether the sample was taken in clusters."),
        "cluster",
        reasons.MAY_CLUSTER,
        (yes, Reply(tr("No"), lambda study: _in_clusters(study, inputs, ""))),
    )


def _likely_clusters(study: Study, sample: Sample) -> str:
    """A column that is headed like a village, and has several sampled units to each value."""
    assert sample.returns is not None
    columns, choice = study.columns, designs_in_use(study)[0]
    taken = [columns.domain, columns.region, columns.id, columns.y, choice.stratum or ""]
    taken += (columns.stratum_size, columns.cluster_size, *columns.x, *study.domains.larger)
    found = {}
    for name in sample.returns.headers:
        certain = suggests(name, "cluster")
        if (certain or suggests(name, "settlement")) and name_key(name) not in map(name_key, taken):
            codes = sample.returns.codes(name, "cluster")[sample.selected]
            groups = len(np.unique(codes[codes >= 0]))
            several = 1 < groups <= (codes >= 0).sum() / _UNITS_IN_A_CLUSTER
            if several and (certain or groups > len(sample.responded)):
                found[name] = (certain and len(name.replace("_", " ").split()) == 1, groups)
    return max(found, key=found.__getitem__, default="")


def _in_clusters(study: Study, inputs: Inputs, column: str) -> Study:
    """The study of a sample in these clusters. If each domain has as many, they are the strata."""
    choice, table, domain = study.designs[0], inputs.tables[-1], study.columns.domain
    if choice.name == "srswor" and table.has(column) and table.has(domain):
        pairs = np.unique([table.labels(name).codes for name in (domain, column)], axis=1)
        counts = np.unique(pairs[0], return_counts=True)[1]
        if len(counts) > 2 and counts.min() == counts.max() > 1:
            choice = DesignChoice("stratified")
    return replace(study, designs=(replace(choice, cluster=column), *study.designs[1:]))


def may_be_only_the_sample(study: Study, sample: Sample) -> bool:
    """Whether a list with few blanks has not yet been said to be whole."""
    filled = most_of(sample.responded.sum(), sample.block.known.sizes.sum())
    return study.census_guessed and reader_of(study).has_frame and filled


def _on_census(study: Study, sample: Sample) -> Iterator[Question]:
    if not may_be_only_the_sample(study, sample):
        return
    filled, layout = sample.responded.sum(), sample.block.layout
    text = tr(
        "{filled:,.0f} of the {listed:,.0f} units have a value. Is this the whole list? If it "
        "is only the sample, choose its weights, or open the whole list with this as its "
        "sample file.",
        filled=filled,
        listed=layout.known.sizes.sum(),
    )
    amounts = layout.amounts[1] if layout.amounts else sample.block.values(0)
    if most_of(int((amounts == 0).sum()), filled):
        text += " " + tr("If 0 stands for a unit that was not visited, make it blank.")
    yield Question(
        "census-unsaid",
        text,
        tr("Say whether this is the whole list."),
        "shape",
        reasons.MAY_BE_SAMPLE,
        (Reply(tr("Yes"), lambda study: replace(study, census_guessed=False)), Reply(tr("No…"))),
    )


def _on_negatives(known: DomainFacts, in_y: bool) -> Iterator[Question]:
    if in_y or (known.doubted is not None and len(known.doubted)):
        request, reason = tr("Say whether a negative value is a code."), reasons.MAY_BE_CODE
        doubted = in_y or np.isin(np.arange(len(known.names)), np.asarray(known.doubted))
        yield Question(
            "may-be-code", f"{request} {reason.cure}", request, "file", reason, (), doubted
        )


def _on_sizes(study: Study, sample: Sample) -> Iterator[Question]:
    if not (study.size_guessed and sample.sizes_known and sample.block.variances_given):
        return

    def sized_by(column: str) -> Callable[[Study], Study]:
        return lambda s: replace(s, columns=replace(s.columns, size=column), size_guessed=False)

    yield Question(
        "size-guessed",
        tr(
            "“{column}” was taken as the number of units in each domain, for the totals. Is it "
            "that, and not the size of the sample?",
            column=study.columns.size,
        ),
        tr("Say whether the column taken for N is right."),
        "size",
        reasons.GUESSED_SIZES,
        (Reply(tr("Yes"), sized_by(study.columns.size)), Reply(tr("No"), sized_by(""))),
        holds=("larger", "totals"),
    )
