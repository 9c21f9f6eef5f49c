"""The open questions of a study; and those on its list, its areas and its clusters."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from sae_engine.core import reasons
from sae_engine.core.population import DomainFacts, Partition
from sae_engine.core.study import CROSSED, DesignChoice, Study
from sae_engine.core.target import Target
from sae_engine.designs.registry import designs_in_use, kind_of
from sae_engine.frames.field.sample import Sample, most_of
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.shapes.registry import reader_of
from sae_engine.guessing.area_questions import on_cover, on_extent, on_groups, on_joins
from sae_engine.guessing.headers import suggests
from sae_engine.guessing.name_questions import on_names
from sae_engine.guessing.question import Question, Reply, adding, resting_on, setting
from sae_engine.guessing.row_questions import on_rows
from sae_engine.guessing.value_questions import on_answers, on_codes, on_variances, on_weights
from sae_engine.support import later, listing, name_key, shortened, tr, tr_count

_UNITS_IN_A_CLUSTER, _MOST_SPREAD = 1.5, 0.25
_SAME_CODES = resting_on(later("It rests on clusters whose codes may start again in each area."))


def questions_on_sample(
    study: Study, inputs: Inputs, target: Target, sample: Sample
) -> list[Question]:
    """The open questions of Estimate."""
    known, returns = sample.block.known, sample.returns
    per = sample.block.layout.denominators
    return [
        *on_rows(inputs),
        *on_joins(inputs),
        *on_cover(study, sample),
        *(on_groups(study, inputs, target) if returns else ()),
        *on_extent(target),
        *on_names(study, inputs, sample),
        *_on_clusters(study, inputs, sample),
        *_on_census(study, sample),
        *_on_negatives(known, bool(sample.returns and sample.returns.bracketed)),
        *questions_on_list(known),
        *_on_sizes(study, sample),
        *on_weights(study, sample),
        *on_variances(study, sample),
        *_on_cluster_codes(study, sample),
        *(on_answers(study, inputs, returns.variable, returns.y) if returns else ()),
        *(on_codes(study, inputs, study.columns.per, per) if per is not None else ()),
    ]


def questions_on_list(known: DomainFacts) -> Iterator[Question]:
    """On domains that occur in several larger areas."""
    if known.namesakes is None:
        return
    column, domains = known.namesakes
    text = tr_count(
        "{names} lies in more than one {column}, and is taken as one area. If those are different "
        "places, report by {column} too.",
        "{names} each lie in more than one {column}, and each is taken as one area. If those are "
        "different places, report by {column} too.",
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
            Reply(
                tr("They are different"), adding("domains", "levels", column), f'--level "{column}"'
            ),
            Reply(
                tr("It is one"), adding("domains", "undivided", column), f'--undivided "{column}"'
            ),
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
    if likely := likely_clusters(study, sample):
        sign = tr("Several units share each “{column}”.", column=likely)
        words = tr("Yes, by {column}", column=shortened(likely, 24))
        yes = Reply(
            words, lambda study: _in_clusters(study, inputs, likely), f'--cluster "{likely}"'
        )
    elif study.columns.weight:
        sign, yes = tr("This sample has weights."), Reply(tr("Yes…"), None, "--cluster COL")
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
        (yes, Reply(tr("No"), lambda study: _in_clusters(study, inputs, ""), "--cluster none")),
    )


def likely_clusters(study: Study, sample: Sample) -> str:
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
            if several and (certain or groups > np.count_nonzero(sample.responded + sample.blank)):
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


def _on_cluster_codes(study: Study, sample: Sample) -> Iterator[Question]:
    """Clusters seldom reach across areas. Where many do, their codes start again in each."""
    column, returns = designs_in_use(study)[0].cluster, sample.returns
    clusters, units = sample.block.layout.clusters, sample.unit_at
    if not (column and clusters and returns) or units is None:
        return
    groups = Partition.of_codes(("",) * len(clusters.stratum), clusters.of_unit)
    spread: dict[str, int] = {}
    for name in study.meanings.areas:
        if name in returns.headers and name_key(name) not in map(name_key, study.domains.undivided):
            codes = returns.codes(name, "cluster")[units]
            if (codes >= 0).all() and np.mean(groups.holder(codes) < 0) > _MOST_SPREAD:
                areas = Partition.of_codes(("",) * (codes.max() + 1), codes)
                spread |= {name: len(areas)} if (areas.holder(groups.codes) < 0).any() else {}
    if area := max(spread, key=spread.__getitem__, default=""):
        both = f"{area}{CROSSED}{column}"

        def crossed(study: Study) -> Study:
            return replace(study, designs=(replace(study.designs[0], cluster=both),))

        yield Question(
            "cluster-codes",
            tr(
                "The same “{column}” occurs under several values of “{area}”, and is taken as one "
                "cluster. Are those different places?",
                column=column,
                area=area,
            ),
            tr("Say whether clusters with the same code are one."),
            "cluster",
            _SAME_CODES,
            (
                Reply(tr("They are different"), crossed, f'--cluster "{area}+{column}"'),
                Reply(
                    tr("It is one"), adding("domains", "undivided", area), f'--undivided "{area}"'
                ),
            ),
        )


def _may_be_only_the_sample(study: Study, sample: Sample) -> bool:
    """Whether a list with few blanks has not yet been said to be whole."""
    filled = most_of(sample.responded.sum(), sample.block.known.sizes.sum())
    return study.census_guessed and reader_of(study).has_frame and filled


def _on_census(study: Study, sample: Sample) -> Iterator[Question]:
    if not _may_be_only_the_sample(study, sample):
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
        (Reply(tr("Yes"), setting(census_guessed=False)), Reply(tr("No…"))),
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
            "“{column}” was taken as the number of units in each area, for the totals. Is it that, "
            "and not the size of the sample?",
            column=study.columns.size,
        ),
        tr("Say whether the column taken for N is right."),
        "size",
        reasons.GUESSED_SIZES,
        (
            Reply(tr("Yes"), sized_by(study.columns.size), f'--size "{study.columns.size}"'),
            Reply(tr("No"), sized_by(""), "--size none"),
        ),
        holds=("larger", "totals"),
    )
