"""The joint model on measured cells. `make validate` scores it in full."""

import pandas as pd
import pytest
import yaml

from ageing import cells, pooling, scores, sets, validate
from cellspan import fit_cell, predict_tests
from cellspan.cells.measured import errors_of

pytestmark = pytest.mark.usefixtures("shared_data")


def test_the_cells_and_priors_are_what_the_script_writes():
    for path, definition in cells.definitions():
        ours, theirs = yaml.safe_load(cells.as_yaml(definition)), yaml.safe_load(path.read_text())
        assert ours["coefficients"] == pytest.approx(theirs["coefficients"], abs=5e-3), path.name
        assert ours["tested"] == theirs["tested"]


def test_a_fit_to_half_of_a_sets_conditions_predicts_the_rest(shared_data):
    path = shared_data / "ageing/tests/kit_nmc.csv"
    table = pd.read_csv(path)
    seen = list(table["condition"].unique()[::2])
    cell = fit_cell(path, model="joint", chemistry="nmc", where={"condition": seen})
    rest = table.query("condition not in @seen and days > 0 and soh >= 0.7")
    found = scores.score(rest, predict_tests(cell, rest))
    assert (
        found.rmse_soh < 0.04 < scores.score(rest, predict_tests("schmalstieg-nmc", rest)).rmse_soh
    )
    assert 0.7 < found.inside_share < 0.9


@pytest.mark.parametrize(
    ("score", "most_rmse_soh"), [(scores.given_one_point, 0.047), (scores.first_third, 0.035)]
)
def test_a_cell_that_the_prior_has_not_seen(score, most_rmse_soh):
    found = pd.DataFrame(
        score(sets.check_ups(name), pooling.prior(sets.TYPES[kind].family, kind))
        for name, kind in sets.scored_sets().items()
    ).median()
    assert found["rmse_soh"] <= most_rmse_soh
    assert found["inside_share"] >= 0.72


def test_home_batteries_left_out_in_turn():
    found = scores.score(sets.home_batteries(), scores.homes_left_out(), margin_soh=0.02)
    assert found.rmse_soh <= 0.048
    assert found.inside_share >= 0.75


def test_the_listed_errors_are_up_to_date():
    for cell in ("naumann-lfp", "schmalstieg-nmc"):
        assert errors_of(cell).given() == pytest.approx(validate.errors_of(cell), abs=1e-3)
