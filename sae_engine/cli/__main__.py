"""`python -m sae_engine.cli`."""

import sys

from sae_engine.cli import main

sys.exit(main())
