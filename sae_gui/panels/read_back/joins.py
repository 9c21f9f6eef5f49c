"""What can be changed in how a table of areas is joined."""

from dataclasses import replace
from functools import partial
from typing import Any

from sae_engine.core import Study
from sae_engine.frames import Inputs
from sae_engine.guessing import keys_of
from sae_engine.support import Watch, tr
from sae_gui.panels.domains.name_matching import MatchDialog
from sae_gui.panels.panel import Panel
from sae_gui.panels.read_back.options import Option, one_of


def join_options(panel: Panel, name: str) -> list[Option]:
    """For the table of this name."""
    document = panel.document
    assert document.check is not None
    match = next(each for each in document.check.matches if each.table.name == name)

    def change(**changes: Any) -> None:
        document.revise(_changed(document.study, name, **changes))

    def join_by(header: str) -> None:
        def rejoin(study: Study, inputs: Inputs, _: Watch) -> tuple[Study, Inputs]:
            keys = keys_of(inputs.table, match.table, study.columns.domain, header)
            return _changed(study, name, keys=keys or ((study.columns.domain, header),)), inputs

        document.rework(rejoin)

    table, keys = match.table, match.join.keys
    headers = [h for h in table.columns if not table.is_numeric(h) or table.is_whole(h)]
    by = one_of(keys[0][1] if keys else "", join_by, zip(headers, headers, strict=True))
    ways = [
        ("sum", tr("Add them up")),
        ("first", tr("Use the first")),
        ("last", tr("Use the last")),
    ]
    repeats = one_of(match.join.repeated, lambda way: change(repeated=way), ways)
    return [
        *[Option(tr("Match the names…"), partial(pair_names, panel, name))] * bool(match.lost()),
        *[Option(tr("Undo the matching of names"), partial(change, paired=()))]
        * bool(match.join.paired),
        *[Option(tr("Ignore the larger areas"), partial(change, keys=keys[:1]))] * bool(keys[1:]),
        Option(tr("Remove this table"), partial(panel.commands.opening.remove_areas, name)),
        Option(tr("Join it by"), by),
        *[Option(tr("Repeated rows"), repeats)] * bool(len(match.repeats)),
    ]


def pair_names(panel: Panel, name: str = "") -> bool:
    """Open the dialog on a table that lacks some areas, the first if none is named; if any does."""
    document, check = panel.document, panel.document.check
    dropped = document.study.domains.dropped
    lacking = [
        (match, lost)
        for match in (check.matches if check else ())
        if match.join.keys and name in ("", match.table.name)
        if (lost := [area for area in match.lost() if name or area not in dropped])
    ]
    if not (check and lacking):
        return False
    (match, lost), named = lacking[0], {area for area, _ in check.file_domains}

    def pair(ours: dict[str, str]) -> None:
        paired = (*match.join.paired, *ours.items())
        study = _changed(document.study, match.table.name, paired=paired)
        kept = [area for area in dropped if area not in ours.values()]
        rest = [area for area in dialog.choices if area not in ours.values()]
        left_out = dict.fromkeys([*kept, *(area for area in rest if area in named)])
        incomplete = study.leave_out_incomplete or not named.issuperset(rest)
        domains = replace(study.domains, dropped=tuple(left_out))
        document.revise(replace(study, domains=domains, leave_out_incomplete=incomplete))

    absent = tr("Leave this area out")
    dialog = MatchDialog(panel, lost, match.spare_names, pair, match.table.name, absent)
    dialog.open()
    return True


def _changed(study: Study, name: str, **changes: Any) -> Study:
    joins = (replace(join, **changes) if join.table == name else join for join in study.joins)
    return replace(study, joins=tuple(joins))
