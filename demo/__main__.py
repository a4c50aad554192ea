"""Starts Home Assistant on this machine, with a simulated house under Heat Horizon's control."""

import argparse
from concurrent.futures import ThreadPoolExecutor
from importlib.machinery import PathFinder
import os
from pathlib import Path
import shutil
import signal
import sys
from tempfile import mkdtemp

from .ports import free_port

CHECKOUT = Path(__file__).resolve().parents[1]
INSTALLED = "installed"


def main() -> int:
    """Check the options, and run the demo in a folder that is removed afterwards."""
    parser = _parser()
    options = parser.parse_args()
    if not 0 <= options.port <= 65535:
        parser.error(f"{options.port} is not a port")
    try:
        port = free_port(options.port)
    except OSError as error:
        parser.exit(1, f"Port {options.port} cannot be used: {error.strerror}. Try --port N.\n")

    # Otherwise Home Assistant would find the checkout's integration, whichever was asked for.
    sys.path[:] = [entry for entry in sys.path if Path(entry).resolve() != CHECKOUT]
    source = None if options.integration == INSTALLED else Path(options.integration).resolve()
    if source and not (source / "manifest.json").is_file():
        parser.error(f"{source} is not an integration's folder: it has no manifest.json")
    if not source and not PathFinder.find_spec("custom_components"):
        parser.error(f"Heat Horizon is not installed for {sys.executable}")

    print("Starting Home Assistant…", flush=True)
    # Imported late, so that a wrong option is answered at once.
    from homeassistant.const import RESTART_EXIT_CODE  # noqa: PLC0415

    from .config_dir import link_integrations  # noqa: PLC0415
    from .install import InstallError  # noqa: PLC0415
    from .server import serve  # noqa: PLC0415

    folder = Path(mkdtemp(prefix="heat-horizon-demo-"))
    try:
        link_integrations(folder, source)
        code = serve(folder, port, set_up=options.set_up, keep_running=not options.check)
    except InstallError as error:
        parser.exit(1, f"Heat Horizon could not be set up: {error}.\n")
    finally:
        # Home Assistant warns of file access on this thread even after it has stopped.
        with ThreadPoolExecutor() as other_thread:
            other_thread.submit(shutil.rmtree, folder).result()
    if code == RESTART_EXIT_CODE:
        os.execv(sys.executable, [*sys.orig_argv, "--port", str(port)])
    return code


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("--port", type=int, default=8123, help="0 takes a free one (default: 8123)")
    parser.add_argument(
        "--no-set-up",
        dest="set_up",
        action="store_false",
        help="start the house alone, and add Heat Horizon yourself",
    )
    parser.add_argument(
        "--integration",
        metavar="FOLDER",
        default=CHECKOUT / "custom_components" / "heat_horizon",
        help=f"take Heat Horizon from another folder, or with '{INSTALLED}' from site-packages",
    )
    parser.add_argument(
        "--check", action="store_true", help="exit once it is ready, with 1 if an error was logged"
    )
    return parser


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(0)
