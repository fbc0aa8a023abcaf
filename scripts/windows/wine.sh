# Windows' Python under Wine 8, in the folder $home. Sourced by test.sh.

wine=/usr/lib/wine/wine64
venv="$home/an environment"
export WINEPREFIX=$home/prefix WINEDEBUG=-all LC_ALL=C.UTF-8
export WINEDLLOVERRIDES="mscoree,mshtml=;winedbg.exe=d;winemenubuilder.exe=d;ucrtbase=n,b"

# All that needs the network. It starts no Wine.
fetch_python_and_wheels() {
  if [[ ! -e $home/python/python.exe ]]; then
    micromamba create --quiet --yes --prefix "$home/python" --platform win-64 \
      --override-channels --channel conda-forge python=3.12 pip
    rm "$home/python/DLLs/_wmi.pyd" # it calls a function that Wine 8 lacks
  fi
  "$bin/uv" pip install --quiet --python "$bin/python" --target "$venv/Lib/site-packages" \
    --python-platform x86_64-pc-windows-msvc --python-version 3.12 \
    --constraint requirements.lock --requirements pyproject.toml pytest hypothesis openpyxl
}

# Wine's Python cannot use a terminal's or a file's handles as its own streams, but pipes do.
windows() {
  : | "$wine" "$@" 2>&1 | cat
}

start_wine() {
  local library=$WINEPREFIX/drive_c/windows/system32/bcryptprimitives.dll
  if [[ ! -e $library ]]; then
    windows wineboot --init
    windows winecfg -v win10
    # Wheels built with Rust draw random numbers from a library that Wine 8 lacks.
    printf 'EXPORTS\nProcessPrng=advapi32.SystemFunction036\n' >"$home/random.def"
    x86_64-w64-mingw32-gcc -shared -o "$library" "$home/random.def" -x c /dev/null
  fi
  [[ -e $venv/Scripts/python.exe ]] || windows "$home/python/python.exe" -m venv "Z:$venv"
}

stop_wine() {
  /usr/lib/wine/wineserver --kill || true # only that of this prefix
}
