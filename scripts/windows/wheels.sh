#!/usr/bin/env bash
# Whether pip needs no compiler on Windows and macOS: the dependencies must resolve to wheels.
set -euo pipefail
cd "$(dirname "$0")/../.."
export MACOSX_DEPLOYMENT_TARGET=14.0

for platform in x86_64-pc-windows-msvc aarch64-apple-darwin; do
  for version in 3.11 3.12 3.13; do # for 3.14, Snakemake's immutables has none
    # Snakemake's connection-pool is plain Python, and comes only as source.
    "${BIN:-.venv/bin}/uv" pip compile pyproject.toml --quiet --python-platform $platform \
      --python-version $version --only-binary :all: --no-binary connection-pool >/dev/null
  done
  echo "$platform has wheels for Python 3.11 to $version."
done
