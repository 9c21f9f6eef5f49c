"""What still needs attention before field estimates go out."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.glance import Concern
from sae_engine.core.maps import AreaMap
from sae_engine.core.nouns import Nouns
from sae_engine.frames.inputs import Inputs
from sae_engine.frames.levels import namesake_question
from sae_engine.jobs.disclosure import single_units
from sae_engine.jobs.estimate import Estimation
from sae_engine.jobs.reasons import MAY_BE_CODE, PUBLISH
from sae_engine.reporting.estimate.returns import question
from sae_engine.reporting.estimate.words import open_queries, rejection
from sae_engine.reporting.parts import doubtful_rows
from sae_engine.reporting.scope import scope_of, scope_words
from sae_engine.support.language import tr, tr_count
from sae_engine.support.wording import listing


def estimator_warnings(estimation: Estimation) -> list[str]:
    """What the published estimator has to say of all its figures."""
    chosen = estimation.figures[0]
    remarks = (remark for remark, where in chosen.remarks.items() if where.all())
    return [*filter(None, [chosen.plan.spec.estimator.warning]), *remarks]


def concerns_of(
    estimation: Estimation, inputs: Inputs, nouns: Nouns, maps: Sequence[AreaMap]
) -> list[Concern]:
    """Each in a line or two, with those that hold figures back first."""
    fieldwork, queries = estimation.fieldwork, estimation.queries
    choose, scope = tr("Choose estimators"), scope_of(estimation.study, fieldwork.block.known)
    wide = queries and (estimation.figures[0].flag != PUBLISH).sum() > len(queries)
    widening = " " + tr("A slip can widen the other intervals too.") if wide else ""
    return [
        *(
            Concern(words + widening, tr("See the queries"), "answers", question(queries[0]))
            for words in open_queries(estimation, detailed=False)
        ),
        *_questions(estimation),
        *(
            Concern(
                tr("The model fails its check, so no figure is marked Publish."),
                choose,
                "estimators",
                words,
            )
            for words in rejection(estimation.figures[0])
        ),
        *_gaps(estimation, nouns),
        *map(Concern, (*doubtful_rows(inputs), *fieldwork.warnings)),
        *_single_units(estimation, nouns),
        *_unmatched(estimation, maps),
        *(Concern(words, choose, "estimators") for words in estimator_warnings(estimation)),
        *(Concern(words, warns=False) for words in scope_words(scope)),
    ]


def _questions(estimation: Estimation) -> list[Concern]:
    fieldwork = estimation.fieldwork
    coded = estimation.tiers[0].evidence.doubts[MAY_BE_CODE]
    asked = (
        (fieldwork.census_question, tr("Say whether this is the whole list."), "shape"),
        (
            fieldwork.cluster_question,
            tr("Say whether the sample was taken in clusters."),
            "cluster",
        ),
        (fieldwork.size_question, tr("Say whether the column taken for N is right."), "size"),
        (
            "".join(namesake_question(fieldwork.block.known)),
            tr("Say whether places of the same name are one."),
            "levels",
        ),
        (
            MAY_BE_CODE.cure if np.any(coded) else "",
            tr("Say whether a negative value is a code."),
            "file",
        ),
    )
    return [
        Concern(short, tr("Answer it"), setting, full) for full, short, setting in asked if full
    ]


def _gaps(estimation: Estimation, nouns: Nouns) -> list[Concern]:
    """The first of the fieldwork's gaps is on the blanks, if there are any."""
    fieldwork = estimation.fieldwork
    blank, gaps = int(np.nansum(fieldwork.blank)), [Concern(words) for words in fieldwork.gaps]
    if blank:
        words = tr_count(
            "{count:,} of {units} selected has not reported.",
            "{count:,} of {units} selected have not reported.",
            blank,
            units=nouns.unit.counted(blank + int(np.nansum(fieldwork.responded))),
        )
        cure = (tr("See the returns"), "answers") if fieldwork.returns else ("", "")
        gaps[:1] = [Concern(words, *cure, " ".join(fieldwork.gaps[:1]))]
    return gaps


def _single_units(estimation: Estimation, nouns: Nouns) -> list[Concern]:
    """Withholding such a figure does not hide it from a reader who subtracts."""
    domains = estimation.tiers[0]
    names = [domains.areas.names[at] for at in np.flatnonzero(single_units(domains))]
    if not names or len(estimation.tiers) == 1:
        return []
    words = tr(
        "Withheld as a single {unit}'s own value: {names}. It can still be worked out from the "
        "totals, unless you merge it with a neighbour.",
        unit=nouns.unit.one,
        names=listing(names, 4),
    )
    return [Concern(words, tr("Merge…"), "renamed")]


def _unmatched(estimation: Estimation, maps: Sequence[AreaMap]) -> list[Concern]:
    words = full = estimation.fieldwork.block.known.unplaced
    if maps and maps[0].missing:
        words = tr("The map has no boundary for {names}.", names=listing(maps[0].missing, 4))
    return [Concern(words, tr("Match the names"), "adjacency", full)] if words else []
