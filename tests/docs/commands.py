"""The manual's commands, without a new process."""

import sys
from pathlib import Path
from unittest.mock import patch

from cellspan.cli import main


def init(*arguments):
    """Returns the study that it wrote."""
    before = set(Path().rglob("study.yaml"))
    with patch.object(sys, "argv", ["cellspan", "init", *map(str, arguments)]):
        main()
    (study,) = set(Path().rglob("study.yaml")) - before
    return study
