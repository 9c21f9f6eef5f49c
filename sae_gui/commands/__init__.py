"""What the user can ask for: open, run, save and export."""

from sae_gui.commands.boundaries import Boundaries
from sae_gui.commands.bulletin import Bulletins
from sae_gui.commands.context import Context
from sae_gui.commands.errors import Errors
from sae_gui.commands.exporting import Exporting
from sae_gui.commands.language import Language
from sae_gui.commands.opening import Opening
from sae_gui.commands.running import Running
from sae_gui.commands.saving import Saving
from sae_gui.commands.seasons import Seasons


class Commands:
    """The commands of one window."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.language = Language(context)
        self.errors = Errors(context)
        self.saving = Saving(context)
        self.exporting = Exporting(context)
        self.opening = Opening(context, self.saving)
        self.running = Running(context)
        self.boundaries = Boundaries(context)
        self.bulletins = Bulletins(context, self.running, self.exporting)
        self.seasons = Seasons(context, self.running)
        self.opening.season_begun.connect(self.seasons.begin)
        self.opening.ready_to_run.connect(self.running.run_returns)
        self.opening.boundaries_picked.connect(self.boundaries.open)
        self.language.changed.connect(self.opening.retranslate_example)
