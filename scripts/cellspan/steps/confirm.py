"""A detail or a figure as a target: `python -m cellspan.steps.confirm FILE LOG`.

The job of the tables or of the report has written all that the study has.
"""

import sys
from pathlib import Path

if __name__ == "__main__":
    file, log = map(Path, sys.argv[1:])
    if not file.exists():
        names = ", ".join(sorted(path.name for path in file.parent.glob(f"*{file.suffix}")))
        refusal = f"cellspan: {file} is no result of this study. Choose from: {names}."
        log.write_text(f"{refusal}\n", encoding="utf-8")
        sys.exit(refusal)
