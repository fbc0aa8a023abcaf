from pathlib import Path

import pytest
from hypothesis import settings

import cellspan
from cellspan.bundle import ROOT
from cellspan.run.direct import run_in_process
from cellspan.study.load import load_study

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared_data():
    """The folder of measured data, which is read in place and is no part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the measured data is not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def statnett(shared_data):
    path = shared_data / "frequency" / "statnett_2015-01-01_to_11.csv.gz"
    return cellspan.read_record(path, kind="frequency")


@pytest.fixture(scope="session")
def paper():
    """Runs some entries of a paper's study, and gives their outcomes."""

    def run(name, *entries):
        study = load_study(ROOT / "config" / "papers" / f"{name}.yaml")
        return [one for one in run_in_process(study, entries) if one.name in entries]

    return run
