"""Lets `python -m heat_horizon.cli` run the command."""

import sys

from . import main

sys.exit(main())
