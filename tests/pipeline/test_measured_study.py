import pytest

import cellspan
from pipeline.runner import Project


def test_from_a_measured_record_to_a_fleet_plan_and_a_retirement_point(tmp_path, shared_data):
    project = Project(tmp_path)
    study = project.study
    path = shared_data / "frequency" / "statnett_2015-01-01_to_11.csv.gz"
    study["records"]["grid"]["path"] = str(path)
    study["second_lives"] = {
        "home": {
            "first_life": "lfp",
            "site": {"load_kw": 1, "generation_kw": {"8:00": 3.5, "16:00": 0}},
            "self_sufficiency": 0.7,
            "points": 3,
        }
    }
    project.run("tables")
    assert project.table("duties")["efc"][0] == pytest.approx(17.91, rel=0.005)
    assert project.table("lifetimes")["life_years"][0] == pytest.approx(9.07, rel=0.02)
    assert project.table("fleets")["total_cost"][0] == 600
    assert project.table("second_lives")["point"].tolist() == ["min_lcc", "trade_off", "min_tac"]

    stored, direct = (
        cellspan.load_results(project.results),
        cellspan.run_study(tmp_path / "study.yaml"),
    )
    for ours, theirs in zip(stored, direct, strict=True):
        assert ours.summary == pytest.approx(theirs.summary)
        assert {name: t.shape for name, t in ours.tables.items()} == {
            name: t.shape for name, t in theirs.tables.items()
        }
