"""Reads damaged files for as long as asked: `PYTHONPATH=tests python -m reading.fuzz MINUTES`."""

import faulthandler
import gzip
import itertools
import random
import sys
import tempfile
import time
import warnings
from pathlib import Path

import cellspan
from reading.files import in_a_random_layout, written

SCRAPS = [
    *b'\n , ; " \t \0 - . : / 9999999999999999999 1e999 nan inf T Z +99 [ { % \xff'.split(b" ")
]
KINDS = ["frequency"] * 4 + ["soc", "power", "site", "signal", "temperature"]


def survives(seed, folder):
    """Whether the file is still read. Anything but a result or an InputError is raised."""
    rng = random.Random(seed)
    content = bytearray(in_a_random_layout(seed % 500)[1])
    for _ in range(rng.choice([1, 3, 30])):
        at = rng.randrange(min(len(content), rng.choice([60, 10_000])) + 1)
        scrap = rng.choice([rng.choice(SCRAPS), rng.randbytes(1), content[at // 2 : at], b""])
        content[at : at + rng.choice([0, 1, 1, 20, 5_000])] = scrap
    if rng.random() < 0.1:
        content = bytearray(gzip.compress(content))
        content[rng.randrange(len(content))] ^= 1
    keys = rng.choice([{}, {}, {"step_s": 1}, {"timezone": "Europe/Oslo"}, {"max_bad_share": 1}])
    try:
        cellspan.read_record(written(folder, bytes(content)), kind=rng.choice(KINDS), **keys)
    except cellspan.InputError as error:
        # Our own slips must not pass for damage to the file.
        if type(error.__cause__ or error.__context__) is ValueError:
            raise
        return False
    return True


if __name__ == "__main__":
    warnings.simplefilter("error")
    end = time.monotonic() + 60 * float(sys.argv[1])
    with tempfile.TemporaryDirectory() as scratch:
        for seed in itertools.takewhile(lambda _: time.monotonic() < end, itertools.count()):
            faulthandler.dump_traceback_later(20, exit=True)
            try:
                survives(seed, Path(scratch))
            except Exception as error:
                error.add_note(f"with seed {seed}")
                raise
    print(f"{seed:,} files: no crash and no hang")
