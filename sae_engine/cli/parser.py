"""The commands and flags of `sae`. These names are a promise."""

from argparse import Action, ArgumentParser, Namespace
from typing import Any, NoReturn

from sae_engine.cli.import_flags import add_import_arguments
from sae_engine.designs.registry import DESIGNS
from sae_engine.support import InputError
from sae_engine.version import __version__
from sae_engine.workflow.examples import EXAMPLES


class _Once(Action):
    """A flag that takes one value. If it is given several, the last holds, with a note."""

    def __call__(
        self, parser: ArgumentParser, to: Namespace, value: Any, flag: str | None = None
    ) -> None:
        if flag and getattr(to, self.dest) not in (None, value):
            note = f"{flag} was given more than once. Only the last, “{value}”, is used."
            to.repeated = {**getattr(to, "repeated", {}), self.dest: note}
        setattr(to, self.dest, value)


class _Parser(ArgumentParser):
    """Says what is wrong in one line. Abbreviations are off, so that new flags break no script."""

    def __init__(self, **settings: object) -> None:
        super().__init__(**settings, allow_abbrev=False)  # type: ignore[arg-type]
        self.register("action", None, _Once)

    def error(self, message: str) -> NoReturn:
        raise InputError("bad-arguments", f"{message}. See “{self.prog} --help”.")


def build_parser() -> ArgumentParser:
    """The whole command line."""
    parser = _Parser(prog="sae", description="Small area estimation: compare, draw and estimate.")
    parser.add_argument("--version", action="version", version=f"SAE Workbench {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    compare, draw, estimate, following, run, example = (
        commands.add_parser(name, help=summary, description=summary)
        for name, summary in {
            "compare": "Compare designs and estimators, on a census or from a sample.",
            "draw": "Select a sample, and write its field sheet.",
            "estimate": "Estimate each domain from a sample or a filled-in field sheet.",
            "next": "Draw the next season's sample, from a saved estimate.",
            "run": "Run a saved study.",
            "example": "Run a worked example.",
        }.items()
    )
    commands.add_parser("estimators", help="List the estimators and their constants.")
    for job in (compare, draw, estimate):
        _add_data(job)
        _add_design(job)
        add = job.add_argument_group("maps").add_argument
        add(
            "--boundaries", metavar="FILE", help="a shapefile, GeoJSON, TopoJSON, KML or GeoPackage"
        )
        add("--boundary-key", metavar="FIELD", help="its field that names the domains")
    for job in (compare, estimate):
        job.add_argument("--per", metavar="COL", help="estimate y for each unit of this column")
        add = job.add_argument_group("measures and neighbours").add_argument
        add("--below", type=float, metavar="LINE", help="estimate the share with y below this")
        add("--gap-below", type=float, metavar="LINE", help="estimate the poverty gap")
        add("--adjacency", metavar="FILE", help="neighbours as from,to pairs")
    _add_compare(compare)
    _add_draw(draw)
    _add_estimate(estimate)
    run.add_argument("file", metavar="STUDY")
    following.add_argument("file", metavar="STUDY")
    following.add_argument("--replace", metavar="SHARE", help="of the sample; 50%% unless given")
    for command in (estimate, following):
        command.add_argument("--list", metavar="FILE", help="the whole list, or a newer one")
    example.add_argument("name", choices=[one.id for one in EXAMPLES])
    for command in (compare, draw, estimate, following, run, example):
        group = command.add_argument_group("output")
        group.add_argument(
            "--csv", action="store_true", help="print every result, at full precision"
        )
        group.add_argument(
            "--out", metavar="FILE", help="write the workbook; or, to a .csv, the rows of --csv"
        )
        if command not in (draw, following):
            group.add_argument(
                "--for-publication",
                action="store_true",
                help="--out has no single unit's value and no withheld figure",
            )
        if command in (draw, following, run):
            group.add_argument(
                "--no-hidden-part",
                action="store_true",
                help="the field sheet does not carry its frame",
            )
        if command in (estimate, run):
            group.add_argument(
                "--queries", metavar="FILE.xlsx", help="write the open queries, for the field"
            )
        group.add_argument(
            "--overwrite", action="store_true", help="replace even a filled-in field sheet"
        )
        group.add_argument("--save", metavar="STUDY", help="save the data, settings and results")
        group.add_argument(
            "--details", action="store_true", help="a problem lists all that it found"
        )
        group.add_argument("--threads", type=int, metavar="T", help="does not change the results")
    for job in (compare, draw, estimate):
        add_import_arguments(job)
    for job in (compare, estimate):
        add_import_arguments(job, "sample-")
    return parser


def _add_data(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    add = parser.add_argument_group("data").add_argument
    add("--y", action="append", metavar="COL", help="the study variable; repeat for more")
    add(
        "--category",
        action="append",
        metavar="[Y=]VALUE",
        help="estimate the share of these values",
    )
    add("--no-answer", action="append", metavar="[Y=]VALUE|none", help="a code for no answer")
    add("--choices", action="append", metavar="[Y=]several|one", help="how many a cell can list")
    add("--report", action="append", metavar="[Y=]total|mean", help="what to publish")
    add("--unit-name", metavar="WORD", help="what a row is, such as household")
    add("--earlier", action="append", metavar="[Y=]COL", help="an earlier sample; oldest first")
    add("--new-units", action="store_true", help="a unit with no x takes its domain's mean")
    add("--own-x", action="append", metavar="Y=COL", help="one variable's own auxiliary")
    add("--level", action="append", metavar="COL|all", help="also report on these larger areas")
    add("--undivided", action="append", metavar="COL", help="a domain may span these larger areas")
    add("--areas", action="append", metavar="FILE", help="a table with a row for each area")
    add("--same-area", action="append", metavar="NAME=DOMAIN", help="that table's name for one")
    add("--repeated-areas", choices=("first", "last", "sum"), help="for its repeated rows")
    add("--x", action="append", metavar="COL", help="an auxiliary; repeat for more")
    add("--domain", metavar="COL", help="without it, the population is one domain")
    add("--region", metavar="COL", help="larger areas within which synthetic estimators borrow")
    add("--id", metavar="COL", help="tells the units apart")
    add(
        "--keep",
        action="append",
        metavar="COL=V1,V2",
        help="use only rows with one of these values",
    )
    add("--drop", action="append", metavar="DOMAIN", help="leave a domain out")
    add("--rename", action="append", metavar="OLD=NEW", help="rename a domain; equal names merge")
    add("--group", action="append", metavar="NAME=D1,D2", help="similar domains, for the composite")
    add("--leave-out-incomplete", action="store_true", help="leave out, and list, rows with gaps")
    add = parser.add_argument_group("estimators").add_argument
    add(
        "--estimator",
        action="append",
        metavar="SPEC",
        help="such as synthetic-log:beta=-0.9; repeatable",
    )
    add("--constants-from", metavar="STUDY", help="use the optimal constants of a saved comparison")


def _add_design(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("design").add_argument
    add("--design", action="append", choices=list(DESIGNS), help="srswor unless given")
    add("--stratum", action="append", metavar="COL", help="a column, or none; repeat to cross")
    add("--allocation", metavar="NAME", help="proportional, equal, neyman, or typed as A=5,B=7")
    add("--size-measure", metavar="COL", help="pps: sizes as they stand, in place of x")
    add("--cluster", metavar="COL|none", help="the groups in which units are selected; or AREA+COL")
    add("--per-cluster", type=int, metavar="M", help="two-stage: units in each; 10 unless given")
    add("--cluster-cost", type=float, metavar="C", help="two-stage: of reaching a cluster")
    add("--unit-cost", type=float, metavar="C", help="two-stage: of measuring a unit")
    add("--sort-by", metavar="COL", help="systematic: the order of the list")
    add("--n", action="append", metavar="N", help="a count or a percentage; 20%% unless given")
    add("--seed", type=int, metavar="S", help="1 unless given")
    add("--row", metavar="COL", help="adaptive: the cell's row")
    add("--column", metavar="COL", help="adaptive: the cell's column")
    add("--condition", metavar="C", help="adaptive: C for y > C, or '>=C'; 0 unless given")
    add("--neighbours", type=int, choices=(4, 8), help="adaptive: 4 unless given")


def _add_compare(parser: ArgumentParser) -> None:
    parser.add_argument("sheets", nargs="*", metavar="SHEET", help="further teams' field sheets")
    add = parser.add_argument_group("planning from a sample").add_argument
    add("--sample", action="append", metavar="FILE", help="the sampled units; joined on --id")
    add("--weight", metavar="COL|none", help="the sample's weights; with no list, they give N")
    add("--weight-divisor", type=float, metavar="D", help="divide the weights by this")
    add = parser.add_argument_group("simulation and reading").add_argument
    add("--replicates", type=int, metavar="R", help="2,000 unless given; 0 gives theory alone")
    add("--coverage", action="store_true", help="also test the 95%% intervals")
    add("--totals", action="store_true", help="show totals, not means; --csv is always for means")
    add("--baseline", metavar="SPEC", help="for efficiency; or family, for each family's own mean")
    add("--srse-limit", type=float, metavar="PERCENT", help="10 unless given")
    add("--arb-limit", type=float, metavar="PERCENT", help="5 unless given")
    add(
        "--srse-over-estimate",
        action="store_true",
        help="divide by the mean estimate, not the truth",
    )
    add("--pair", nargs=2, metavar="SPEC", help="the two estimators to set head to head")
    add(
        "--find-size",
        action="store_true",
        help="search for the smallest sample that meets the rule",
    )
    add(
        "--target-share",
        type=float,
        metavar="PERCENT",
        help="of domains to meet it; 80 unless given",
    )
    add(
        "--benchmark",
        choices=("direct", "official"),
        help="scale to the sample's or the true total",
    )
    add = parser.add_argument_group(
        "a table of domain summaries (--y and --x are means)"
    ).add_argument
    add("--size", metavar="COL", help="each domain's number of units")
    add("--variance", metavar="COL", help="the variance of y")
    add("--x-variance", metavar="COL", help="the variance of x")
    add("--correlation", metavar="COL", help="of y and x")


def _add_draw(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("the field sheet").add_argument
    add("--label", action="append", metavar="COL", help="a column to print on the sheet")
    add("--title", metavar="TEXT", help="printed at the head of each page")
    add("--unit", metavar="TEXT", help="the unit of measure")
    add("--split-by", dest="team", metavar="COL", help="write a file for each value of this column")


def _add_estimate(parser: ArgumentParser) -> None:
    parser.add_argument("sheets", nargs="*", metavar="SHEET", help="further teams' field sheets")
    add = parser.add_argument_group("answers to queries; each is repeatable").add_argument
    add("--confirm", action="append", metavar="ID", help="the unit's value is right")
    add("--correct", action="append", metavar="ID=VALUE", help="this is its right value")
    add(
        "--substitute", action="append", metavar="OLD=NEW", help="a unit visited in another's place"
    )
    add("--missing", action="append", metavar="ID", help="treat its value as missing")
    add(
        "--event",
        action="append",
        metavar="DOMAIN",
        help="something happened there: it stands alone",
    )
    add("--no-event", action="append", metavar="DOMAIN", help="it is unlike the rest by chance")
    add = parser.add_argument_group("the sample").add_argument
    add(
        "--sample",
        action="append",
        metavar="FILE",
        help="the sampled units; joined on --id, or by domain with --size; repeatable",
    )
    add(
        "--size",
        metavar="COL",
        help="each domain's size, in FILE or --areas; or none",
    )
    add("--variance", metavar="COL", help="FILE has a direct estimate (--y) for each domain")
    add("--se", metavar="COL", help="standard errors, in place of --variance")
    add("--errors", choices=("variances", "standard-errors"), help="what --variance holds")
    add("--season", metavar="COL", help="FILE has direct estimates for each of these seasons")
    add("--effective-n", metavar="COL", help="FILE has direct proportions, from samples this large")
    add(
        "--count", metavar="COL", help="FILE has a row for each kind of unit, and this is its count"
    )
    add("--weight", metavar="COL", help="the sample's own weights; with no frame, they give N")
    add("--weights", choices=("counts", "relative"), help="whether they add up to the population")
    add("--weight-divisor", type=float, metavar="D", help="divide the weights by this")
    add("--stratum-size", metavar="COL", help="the population's clusters in the stratum")
    add("--cluster-size", metavar="COL", help="the population's units in the cluster")
    add("--times", action="append", metavar="[Y=]COL|none", help="known extent: total = mean × it")
    add("--by", action="append", metavar="COL|none", help="groups that cut across areas; or A+B")
    add("--all-areas", action="store_true", help="the survey covers all the areas of --areas")
    add("--last-season", action="store_true", help="x is last season's y: report the change")
    add(
        "--selected",
        "--initial",
        metavar="COL",
        help="marks the selected (adaptive: initial) units",
    )
    add = parser.add_argument_group("release").add_argument
    add("--publish-limit", type=float, metavar="CV", help="16.5 unless given")
    add("--caution-limit", type=float, metavar="CV", help="33.3 unless given")
    add(
        "--benchmark",
        choices=("direct", "official"),
        help="scale the estimates to the region's total",
    )
    add("--official-total", action="append", metavar="[REGION=]TOTAL", help="the total to scale to")
