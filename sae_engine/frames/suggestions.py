"""Unknown names, with the known ones that they resemble."""

from collections.abc import Sequence

from sae_engine.support import either, listing, near_matches, tr


def with_suggestions(names: Sequence[str], candidates: Sequence[str]) -> str:
    """List unknown names, each with the known ones that it resembles."""
    shown = []
    for name in names[:10]:
        # Spreadsheets strip the zeros from the front of a code.
        padded = [other for other in candidates if other.lstrip("0") == name.strip().lstrip("0")]
        near = (padded or near_matches(name, candidates))[:2]
        shown.append(
            tr("“{name}” (perhaps {near})", name=name, near=either(near)) if near else f"“{name}”"
        )
    return listing([*shown, *names[10:]])
