# shellcheck shell=bash
# Sourced by the scripts beside it: moves to the checkout's root, and finds uv and Python.
# They all keep to what bash 3.2 knows, which is what a Mac has.
set -euo pipefail
unset CDPATH
cd "$(dirname "${BASH_SOURCE[0]}")/.."

UV_VERSION=0.13.15

uv() { command "$uv_path" "$@"; }

# A uv from before Python 3.14.2 cannot fetch it, so only one of our own series or later will do.
is_recent_uv() {
  local major minor
  IFS=' .' read -r _ major minor _ <<<"$(command "$1" --version 2>/dev/null)"
  [[ ${major:-0} -gt 0 || ${minor:-0} -ge $(cut -d. -f2 <<<"$UV_VERSION") ]]
}

require_uv() {
  for uv_path in uv "$PWD/.tools/bin/uv"; do
    is_recent_uv "$uv_path" && return
  done
  echo "Installing uv into .tools" >&2
  # Debian and Ubuntu ship pip and venv apart, so either one may be missing.
  if python3 -m pip --version >/dev/null 2>&1; then
    python3 -m pip install --quiet --upgrade --target .tools "uv==$UV_VERSION" >&2
  elif python3 -m venv .tools >/dev/null 2>&1; then
    .tools/bin/pip install --quiet "uv==$UV_VERSION" >&2
  else
    echo "Found no recent uv, and no python3 with pip or venv to install it with." >&2
    echo "Install uv (https://docs.astral.sh/uv/) or python3-venv, and try again." >&2
    return 1
  fi
}

# Prints the path of a Python that Home Assistant accepts: one that is here, one from uv, or Debian's.
find_python() {
  local wanted='>=3.14.2,<3.15'
  uv python find --system --no-project "$wanted" 2>/dev/null && return
  if UV_HTTP_RETRIES=0 uv python install --quiet --no-bin "$wanted" 2>/dev/null; then
    uv python find --system --no-project "$wanted"
  elif grep -qsx ID=debian /etc/os-release; then
    scripts/debian-python314
  else
    echo "Python 3.14.2 or later is needed, and uv could not download it. Install it and try again." >&2
    return 1
  fi
}
