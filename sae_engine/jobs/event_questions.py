"""The question on a domain that looks unlike the rest."""

from sae_engine.core import reasons
from sae_engine.core.nouns import Nouns
from sae_engine.guessing.question import Question, Reply, adding
from sae_engine.jobs.events import Unlike
from sae_engine.support import tr


def event_question(unlike: Unlike, nouns: Nouns, auxiliary: str) -> Question:
    """The release rule holds that domain back, and no other figure hangs on the reply."""
    name, words = unlike.name, {"units": nouns.unit.many, "areas": nouns.area.many}
    if unlike.since_last_season:
        sign = tr(
            "Its own {units} show {own}, where the other {areas} show {others}.",
            own=_change(unlike.change),
            others=_change(unlike.others),
            **words,
        )
    else:
        sign = tr(
            "For their “{column}”, its own {units} show {gap:.0%} less than those of the other "
            "{areas}."
            if unlike.gap < 0
            else "For their “{column}”, its own {units} show {gap:.0%} more than those of the "
            "other {areas}.",
            column=auxiliary,
            gap=abs(unlike.gap),
            **words,
        )
    replies = (
        Reply(words, adding("domains", "events", (name, happened)), f'{flag} "{name}"')
        for words, happened, flag in ((tr("Yes"), True, "--event"), (tr("No"), False, "--no-event"))
    )
    return Question(
        "unlike-the-rest",
        f"{name}: {sign} {tr('Did something happen there?')}",
        tr("Say whether something happened in {name}.", name=name),
        "events",
        reasons.UNLIKE,
        tuple(replies),
        holds=(),
    )


def _change(share: float) -> str:
    if abs(share) < 0.005:
        return tr("no change")
    return tr("a fall of {share:.0%}" if share < 0 else "a rise of {share:.0%}", share=abs(share))
