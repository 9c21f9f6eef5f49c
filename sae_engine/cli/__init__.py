"""The `sae` command: the same engine as the window, for batch work and for checking results."""

from sae_engine.cli.commands import main
