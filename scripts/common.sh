# shellcheck shell=bash
# Sourced by the scripts beside it: moves to the checkout's root, and finds uv and Python.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

UV_VERSION=0.13.15
export PATH="$PATH:$PWD/.tools/bin"

require_uv() {
  command -v uv >/dev/null && return
  echo "Installing uv into .tools" >&2
  python3 -m venv .tools
  .tools/bin/pip install --quiet "uv==$UV_VERSION" >&2
}

# Prints the path of a Python that Home Assistant accepts: one that is here, one from uv, or Debian's.
find_python() {
  local wanted='>=3.14.2,<3.15'
  uv python find --system --no-project "$wanted" 2>/dev/null && return
  if UV_HTTP_RETRIES=0 uv python install --quiet --no-bin "$wanted" 2>/dev/null; then
    uv python find --system --no-project "$wanted"
  elif command -v apt-get >/dev/null; then
    scripts/debian-python314
  else
    echo "Python 3.14.2 or later is needed, and uv could not download it. Install it and try again." >&2
    return 1
  fi
}
