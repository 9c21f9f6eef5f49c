"""The worked examples: an office's work and each paper's study, ready to run."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from sae_engine.core.study import Artificial, Columns, DesignChoice, Domains, Reading, Study
from sae_engine.frames.inputs import Inputs
from sae_engine.importing import read_table
from sae_engine.storage.project import Project
from sae_engine.support import later
from sae_engine.workflow.artificial import generate
from sae_engine.workflow.district import crop_cutting, data_file, households, season

__all__ = ["EXAMPLES", "Example", "data_file"]


@dataclass(frozen=True)
class Example:
    """A worked example. Its texts are in English, and go through `tr` where they are shown."""

    id: str
    title: str
    line: str
    """For its card."""
    notice: str
    credit: str
    load: Callable[[], Project]
    picture: Path | None = None
    """An example of an office's work has one, and leads the start page."""


def _from_file(name: str, study: Study) -> Callable[[], Project]:
    return lambda: Project(study, Inputs(read_table(data_file(name))))


def _artificial(artificial: Artificial) -> Callable[[], Project]:
    def load() -> Project:
        project = generate(replace(artificial, sweep=(0.1, 0.3, 0.5, 0.7, 0.9)))
        return replace(project, study=replace(project.study, coverage=True))

    return load


_JODHPUR = Study(
    columns=Columns("Bajra 1993-94", ("Bajra 1992-93",), "Circle", id="Village"),
    sizes=("25", "50", "63", "76", "88"),
    coverage=True,
    reading=Reading(totals=True),
)
_INVENTED = later("The district, its map and all its figures are invented.")

EXAMPLES = (
    Example(
        "mu284-property",
        later("Property values in Sweden"),
        later("Log estimators, and the bias that theory leaves out."),
        later(
            "Log estimators on 284 municipalities in 8 regions. Under Theory, see how far the "
            "assumed MSE of the synthetic log estimator falls below its real one in region 7: the "
            "papers' formula leaves out the bias."
        ),
        later(
            "After Bhushan, Kumar and Pokhrel (2024). Data: Särndal, Swensson and Wretman (1992)."
        ),
        _from_file(
            "mu284.csv",
            Study(
                columns=Columns("REV84", ("P75",), "REG", id="LABEL"),
                sizes=("57",),
                estimators=(
                    *("direct-mean", "direct-ratio", "direct-exponential", "direct-log"),
                    *(
                        "synthetic-mean",
                        "synthetic-ratio",
                        "synthetic-exponential",
                        "synthetic-log",
                    ),
                    "synthetic-log:beta=optimal",
                ),
                replicates=10_000,
                coverage=True,
            ),
        ),
    ),
    Example(
        "mu284-seats",
        later("Council seats in Sweden"),
        later("Factor-type estimators, and the search for the best α."),
        later(
            "Factor-type estimators in six regions. The synthetic ratio does badly, as seats are "
            "not in proportion to x, and a gentler correction does far better. Under Theory, the "
            "plot of MSE against α shows why the best α needs a global search."
        ),
        later("After Singh and Seth (2015). Data: Särndal, Swensson and Wretman (1992)."),
        _from_file(
            "mu284.csv",
            Study(
                columns=Columns("S82", ("CS82",), "REG", id="LABEL"),
                domains=Domains(dropped=("4", "5")),
                sizes=("21", "48", "81", "127"),
                estimators=(
                    *(
                        "direct-ratio",
                        "synthetic-mean",
                        "synthetic-ratio",
                        "synthetic-factor:alpha=1",
                    ),
                    *("synthetic-factor:alpha=3", "synthetic-factor:alpha=3,r=1"),
                    "synthetic-factor:alpha=optimal",
                ),
                coverage=True,
                reading=Reading(baseline="direct-ratio"),
            ),
        ),
    ),
    Example(
        "jodhpur-systematic",
        later("Crop area in Jodhpur: systematic (simulated)"),
        later("A synthetic bias that no sample size removes."),
        later(
            "Seven circles, at five sample sizes; the 252 villages are simulated. Direct "
            "estimators improve as the sample grows. The synthetic ratio stays 17% to 19% too high "
            "in Keru and Jodhpur whatever the size: see the synthetic assumption under Theory."
        ),
        later("Villages simulated to match the circle totals in Pandey and Tikkiwal (2010)."),
        _from_file(
            "jodhpur-simulated.csv",
            replace(
                _JODHPUR,
                designs=(DesignChoice("systematic"),),
                estimators=(
                    *("direct-ratio", "direct-power:beta=optimal"),
                    *("synthetic-ratio", "synthetic-power:beta=optimal"),
                ),
                reading=Reading(totals=True, srse_over_estimate=True),
            ),
        ),
    ),
    Example(
        "jodhpur-midzuno",
        later("Crop area in Jodhpur: Lahiri-Midzuno (simulated)"),
        later("Two designs, and the composite estimator."),
        later(
            "The same simulated villages, under Lahiri-Midzuno and simple random sampling. The two "
            "designs hardly differ, since the synthetic bias is the same under both. What helps is "
            "the composite, which blends the direct and the synthetic ratio."
        ),
        later(
            "After Tikkiwal and Pandey (2007). "
            "Villages simulated to match the circle totals in Pandey and Tikkiwal (2010)."
        ),
        _from_file(
            "jodhpur-simulated.csv",
            replace(
                _JODHPUR,
                designs=(DesignChoice("lahiri-midzuno"), DesignChoice("srswor")),
                sizes=("25", "50", "63", "76"),
                estimators=(
                    "direct-ratio",
                    "synthetic-ratio",
                    "composite",
                    "composite:weight=estimated",
                ),
            ),
        ),
    ),
    Example(
        "teal",
        later("Teal on a grid: adaptive sampling"),
        later("A sample that grows round what it finds."),
        later(
            "Nearly all the birds are in two cells of 200. Under Grid, see one sample grow round "
            "what it finds. Horvitz-Thompson beats the mean of the network means. The median form "
            "only seems good, because it shrinks every estimate by 63%."
        ),
        later("After Chaudhry, Liaqat and Hanif. Counts: Smith, Conroy and Brakhage (1995)."),
        _from_file(
            "teal.csv",
            Study(
                columns=Columns("y", ("x",), row="row", column="column"),
                designs=(DesignChoice("adaptive"),),
                sizes=("10", "20", "30", "40", "50"),
                estimators=(
                    "direct-mean",
                    "horvitz-thompson",
                    "direct-exponential-median-sd",
                ),
                coverage=True,
            ),
        ),
    ),
    Example(
        "normal",
        later("An artificial normal population"),
        later("How much the auxiliary helps, as ρ grows."),
        later(
            "6,000 units in six like areas, so synthetic estimators have almost no bias. Under "
            "Correlation, the ratio loses to the direct mean when ρ is low, while the log "
            "estimator adapts its β."
        ),
        later("After Bhushan, Kumar and Pokhrel (2024)."),
        _artificial(Artificial("normal")),
    ),
    Example(
        "exponential",
        later("An artificial exponential population"),
        later("The same study, with skewed values."),
        later(
            "The same study with skewed values. Under Correlation, the gain from the auxiliary "
            "grows quickly with ρ, for direct and synthetic estimators alike."
        ),
        later("After Bhushan, Kumar and Pokhrel (2024)."),
        _artificial(Artificial("exponential")),
    ),
    Example(
        "season",
        later("A crop season, from list to bulletin"),
        later(
            "Plan a wheat survey of 570 villages, draw the sample, find a typing slip, and print "
            "the bulletin."
        ),
        later(
            "Last season's list shows how many villages to visit, and how far off the circles' "
            "figures will be. The line at the top leads you through the season."
        ),
        _INVENTED,
        season,
        picture=data_file("invented-season.svg"),
    ),
    Example(
        "households",
        later("A household survey in clusters"),
        later("Harvest and irrigation in 25 circles, by social group. See what can be published."),
        later(
            "Households of one village are alike, so the errors allow for villages as clusters. "
            "A figure whose interval is too wide is flagged, or withheld."
        ),
        _INVENTED,
        households,
        picture=data_file("invented-households.svg"),
    ),
    Example(
        "crop-cutting",
        later("Crop cutting and production"),
        later("Yields from 170 plots, times the area sown, give each circle's production."),
        later(
            "The plots are joined to a table of sown areas and greenness. Four circles have no "
            "plots, so their figures are borrowed, and at best Caution."
        ),
        _INVENTED,
        crop_cutting,
        picture=data_file("invented-crop-cutting.svg"),
    ),
)
