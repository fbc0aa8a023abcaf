#!/usr/bin/env bash
# Runs tests/windows with Windows' Python under Wine, in a network namespace with only loopback.
# Before that, it checks the types as on Windows, and that there are wheels for Windows and macOS.
#
# WINDOWS_HOME keeps Python and Wine's files between runs. Arguments go to pytest, for those tests alone.
set -euo pipefail
script=$(realpath "$0")
cd "$(dirname "$script")/../.."
bin=${BIN:-$PWD/.venv/bin}
home=$(realpath --canonicalize-missing "${WINDOWS_HOME:-.venv-windows}")
source scripts/windows/wine.sh

if [[ ${1:-} != --inside ]]; then
  for tool in $wine x86_64-w64-mingw32-gcc micromamba ip unshare; do
    command -v "$tool" >/dev/null || {
      echo "$tool is missing. Install wine, wine64, gcc-mingw-w64-x86-64-win32, iproute2 and micromamba."
      exit 1
    }
  done
  [[ $EUID == 0 ]] || { echo "The network namespace needs root."; exit 1; }
  BIN=$bin scripts/windows/wheels.sh
  "$bin/mypy" --platform win32 --cache-dir "$home/mypy" scripts/cellspan
  fetch_python_and_wheels
  exec unshare --net "$script" --inside "$@"
fi
shift

[[ $(ip -o link | wc -l) == 1 ]] || { echo "This is no loopback-only namespace."; exit 1; }
ip link set lo up
work=$(mktemp -d)
trap 'stop_wine; rm -rf "$work"' EXIT

PYTHONPATH=$PWD/scripts "$bin/python" -m cellspan run config/example.yaml tables --results "$work/linux" >/dev/null
"$bin/python" -m build --wheel --no-isolation --outdir "$work" >/dev/null 2>&1

unset PYTHONPATH PYTHONDONTWRITEBYTECODE
start_wine
python=$venv/Scripts/python.exe
windows "$python" -m pip install --quiet --no-index --no-deps --force-reinstall "Z:$(echo "$work"/*.whl)"
LINUX_RESULTS=Z:$work/linux windows "$python" -u -m pytest tests/windows/on_windows.py --verbose \
  --noconftest --override-ini pythonpath= -p no:cacheprovider --basetemp "Z:$work/tests" "$@"
[[ $# == 0 ]] || exit 0
# Linux's own tests of reading files and tables. Their fixtures write text in the default encoding.
PYTHONUTF8=1 windows "$python" -u -m pytest tests/reading tests/study tests/stages/test_notebooks.py --quiet \
  --override-ini pythonpath=tests -p no:cacheprovider --basetemp "Z:$work/tests"
