"""Finds a browser for the tests. Run as a module, it prints the path or fails."""

import os
import shutil
import sys

_PROGRAMS = (
    "chromium",
    "google-chrome",
    "chromium-browser",
    "/Applications/Chromium.app/Contents/MacOS/Chromium",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
)


def find_chromium():
    """The program that $CHROMIUM names, or else the first one that is installed."""
    named = os.environ.get("CHROMIUM")
    for program in [named] if named else _PROGRAMS:
        if path := shutil.which(program):
            return path
    raise FileNotFoundError(
        f"Found no {named or 'Chromium or Chrome'}. Install one, or give its path in $CHROMIUM."
    )


if __name__ == "__main__":
    try:
        sys.stdout.write(f"{find_chromium()}\n")
    except FileNotFoundError as error:
        sys.exit(str(error))
