"""A page as headless Chromium sees it."""

import json
import os
import shutil
import subprocess

import pytest

QUIET = (
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND"),
)


def open_page(page, folder):
    """Its DOM, its console messages, and the requests that it made."""
    chromium = shutil.which("chromium") or pytest.skip("chromium is not installed")
    done = subprocess.run(
        [
            *(chromium, "--headless", *QUIET, *["--no-sandbox"] * (os.geteuid() == 0)),
            *(f"--user-data-dir={folder / 'profile'}", f"--log-net-log={folder / 'net.json'}"),
            *("--enable-logging=stderr", "--dump-dom", page.as_uri()),
        ],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    )
    events = [
        one.get("params", {}) for one in json.loads((folder / "net.json").read_text())["events"]
    ]
    # The browser's own calls home have no initiator, or one of its own pages.
    requests = [one["url"] for one in events if one.get("initiator") in ("null", "file://")]
    return done.stdout, [line for line in done.stderr.splitlines() if "CONSOLE" in line], requests
