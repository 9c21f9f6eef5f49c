"""`python -m sae_engine.cli`."""

import sys

from sae_engine.cli.commands import main

sys.exit(main())
