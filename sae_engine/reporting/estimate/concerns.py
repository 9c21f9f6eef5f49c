"""What still needs attention before field estimates go out."""

from collections.abc import Sequence

import numpy as np

from sae_engine.core.figures import FigureTable
from sae_engine.core.maps import AreaMap
from sae_engine.core.nouns import Nouns
from sae_engine.core.overview import Concern
from sae_engine.core.reasons import PUBLISH
from sae_engine.estimators.automatic import AUTOMATIC
from sae_engine.jobs.estimate import Estimation
from sae_engine.reporting.estimate.covariates import outside_words
from sae_engine.reporting.estimate.returns import question
from sae_engine.reporting.estimate.words import disclosure, open_queries, rejection
from sae_engine.reporting.scope import scope_of, scope_words
from sae_engine.support import listing, tr, tr_count


def estimator_warnings(estimation: Estimation) -> list[str]:
    """What the published estimator has to say of all its figures."""
    chosen = estimation.fits[0]
    remarks = (remark for remark, where in chosen.remarks.items() if where.all())
    return [*filter(None, [chosen.plan.spec.estimator.warning]), *remarks]


def concerns_of(
    estimation: Estimation,
    figures: FigureTable,
    nouns: Nouns,
    maps: Sequence[AreaMap],
) -> list[Concern]:
    """Each in a line or two, with those that hold figures back first."""
    sample, queries = estimation.sample, estimation.queries
    choose, scope = tr("Choose estimators"), scope_of(estimation.study, sample.block.known)
    wide = queries and (figures.at().flag != PUBLISH).sum() > len(queries)
    widening = " " + tr("A slip can widen the other intervals too.") if wide else ""
    unasked = [each for each in estimation.questions if not each.replies]  # The window asks those.
    return [
        *(
            Concern(words + widening, tr("See the queries"), "answers", question(queries[0]))
            for words in open_queries(estimation, detailed=False)
        ),
        *(Concern(q.request, tr("Answer it"), q.setting, q.text) for q in unasked),
        *(
            Concern(
                tr("The model fails its check, so no figure is marked Publish."),
                choose,
                "estimators",
                words,
            )
            for words in rejection(estimation.fits[0])
        ),
        *_gaps(estimation, nouns),
        *map(Concern, (*sample.warnings, *outside_words(estimation))),
        *(Concern(words, tr("Merge…"), "renamed") for words in disclosure(figures, nouns)),
        *_unmatched(estimation, maps),
        *(Concern(words, choose, "estimators") for words in estimator_warnings(estimation)),
        *(Concern(w, choose, "estimators", warns=False) for w in _gain(estimation, figures, nouns)),
        *(Concern(words, warns=False) for words in scope_words(scope)),
    ]


def _gain(estimation: Estimation, figures: FigureTable, nouns: Nouns) -> list[str]:
    """What the automatic estimator would add, if it only stands beside the published one."""
    counts = [
        int((figures.where(estimator=place, level="").on(estimation.scale).flag == PUBLISH).sum())
        for place, fit in enumerate(estimation.fits)
        if not place or fit.plan.spec.estimator is AUTOMATIC
    ]
    if counts[-1] <= counts[0]:
        return []
    areas = nouns.area.counted(len(figures.at()))
    return [
        tr(
            "With Automatic, {count:,} of {areas} could be published.",
            count=counts[-1],
            areas=areas,
        )
    ]


def _gaps(estimation: Estimation, nouns: Nouns) -> list[Concern]:
    """The first of the fieldwork's gaps is on the blanks, if there are any."""
    sample = estimation.sample
    blank, gaps = int(np.nansum(sample.blank)), [Concern(words) for words in sample.gaps]
    if blank:
        words = tr_count(
            "{count:,} of {units} selected has not reported.",
            "{count:,} of {units} selected have not reported.",
            blank,
            units=nouns.unit.counted(blank + int(np.nansum(sample.responded))),
        )
        if estimation.target.no_answer:
            words = tr("Blank, or with no answer: {count:,}.", count=blank)
        cure = (tr("See the returns"), "answers") if sample.returns else ("", "")
        gaps[:1] = [Concern(words, *cure, " ".join(sample.gaps[:1]))]
    return gaps


def _unmatched(estimation: Estimation, maps: Sequence[AreaMap]) -> list[Concern]:
    words = full = estimation.sample.block.known.unplaced
    if maps and maps[0].missing:
        words = tr("The map has no boundary for {names}.", names=listing(maps[0].missing, 4))
    return [Concern(words, tr("Match the names"), "adjacency", full)] if words else []
