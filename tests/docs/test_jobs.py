"""Each job reaches its decision: on measured files by the README, and as the walk-through says."""

import re
import shlex
from pathlib import Path

import pytest
import yaml

import cellspan
from cellspan.bundle import ROOT
from cellspan.starts import JOBS
from docs.commands import init

README = (ROOT / "README.md").read_text()
MOST_COMMANDS = 5
PRICES = "time,EUR/MWh\n2024-01-01 00:00,80\n2024-01-01 01:00,120\n"


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def as_a_new_user(job, file, *flags):
    """Types the README's command, and adds the flag that a refusal names."""
    assert f"| `{job}` |" in README
    command = re.search(r"^cellspan init (--for) \w+ (--data) \S+$", README, re.MULTILINE)
    typed = [command[1], job, command[2], file, *flags]
    for _ in range(MOST_COMMANDS - 2):  # the others install it and run it
        try:
            study = init(*typed)
        except SystemExit as refusal:
            typed += shlex.split(re.search(r" is (--.*)\.$", str(refusal))[1])
            continue
        outcomes = cellspan.run_study(study)
        assert {outcome.status for outcome in outcomes} == {"ok"}
        assert not any("synthetic" in " ".join(outcome.caveats) for outcome in outcomes)
        return outcomes
    pytest.fail(f"{typed} is still refused")


def of_stage(outcomes, stage):
    return [outcome for outcome in outcomes if outcome.stage == stage]


def test_a_reserve_plant_gets_its_size(shared_data):
    file = shared_data / "frequency" / "statnett_2015-01-01_to_11.csv.gz"
    outcomes = as_a_new_user("reserve", file, "--end", "2015-01-03")
    assert all(duty.qualifies for duty in of_stage(outcomes, "duties"))
    npvs = [plant.npv for plant in of_stage(outcomes, "investments")]
    assert max(npvs) > max(npvs[0], npvs[-1], 0)


def test_a_trading_plant_gets_its_value(shared_data):
    file = shared_data / "prices" / "entsoe_fi_2024.csv.gz"
    (plant,) = of_stage(as_a_new_user("trading", file), "investments")
    assert plant.npv_low < plant.npv < plant.npv_high
    assert 25_000 < plant.first_year_revenue < 50_393  # the most, with every price foreseen


def test_a_home_learns_what_each_size_saves(shared_data):
    file = shared_data / "household" / "ausgrid_customer12_2011-2012.csv"
    outcomes = as_a_new_user("home", file)
    assert outcomes[0].load_kwh == pytest.approx(5938, abs=1)
    sizes = of_stage(outcomes, "investments")
    savings = [size.first_year_revenue for size in sizes]
    assert 0 < savings[0] < savings[-1] < 5938 * (0.35 - 0.2) + 1296 * (0.2 - 0.07)
    assert all(size.npv < 0 for size in sizes)  # with 1 kW of panels, little is left to store


def test_a_fleet_gets_its_purchases_and_its_retirement(shared_data):
    outcomes = as_a_new_user("fleet", shared_data / "soc" / "scut_vehicle10.zip")
    (plan,), (second,) = of_stage(outcomes, "fleets"), of_stage(outcomes, "second_lives")
    assert plan.summary["bought_units"] > 2800 / 80
    assert plan.summary["total_cost"] <= plan.summary["baseline_cost"]
    assert second.tables["points"]["retire_soh"].between(0.7, 0.9).all()


def walked_through(job):
    """Its start on generated data, with the blocks that the walk-through adds."""
    sections = (ROOT / "docs" / "walkthrough.md").read_text().split("\n## ")
    (section,) = [one for one in sections if f"cellspan init --for {job}\n" in one]
    file = init("--for", job)
    study = yaml.safe_load(file.read_text())
    for block in re.findall(r"^```yaml\n(.*?)^```", section, re.DOTALL | re.MULTILINE):
        for name, entries in yaml.safe_load(block).items():
            study[name] = study.get(name, {}) | entries
    file.write_text(yaml.safe_dump(study, sort_keys=False))
    outcomes = cellspan.run_study(file)
    assert {outcome.status for outcome in outcomes} == {"ok"}
    return outcomes


def test_the_smallest_reserve_plant_ends_with_its_qualification():
    lives = of_stage(walked_through("reserve"), "lifetimes")
    assert [round(life.end_of_life_soh, 2) for life in lives] == [0.89, 0.8, 0.8, 0.8]


def test_the_trading_plant_outlasts_its_lifetime_and_holds_its_guarantee():
    outcomes = walked_through("trading")
    (life,), (plant,) = of_stage(outcomes, "lifetimes"), of_stage(outcomes, "investments")
    assert plant.life_years > life.life_years
    assert of_stage(outcomes, "fleets")[0].summary["bought_units"] > 20_000 / 400


def test_the_homes_best_size_lies_within_its_sweep():
    npvs = [size.npv for size in of_stage(walked_through("home"), "investments")]
    assert max(npvs) > max(npvs[0], npvs[-1], 0)


def test_a_pack_that_ages_fast_retires_sooner():
    (depot,) = of_stage(walked_through("fleet"), "second_lives")
    points = depot.tables["points"]
    assert points["retire_soh"].to_numpy() == pytest.approx(0.7)
    assert points["retire_soh_low"].between(0.72, 0.85).all()
    assert (points["pack_value"] > 0).all()


def test_plain_init_writes_the_example_and_tells_of_the_jobs(capsys):
    assert init("home").read_bytes() == (ROOT / "config" / "example.yaml").read_bytes()
    told = capsys.readouterr().out
    assert all(f"\n  {job} " in told for job in JOBS)


def record_of(study):
    study.write_text(yaml.safe_dump({"records": yaml.safe_load(study.read_text())["records"]}))
    (record,) = cellspan.run_study(study)
    return record


def test_a_guess_keeps_its_caveat():
    Path("prices.csv").write_text(PRICES)
    record = record_of(init("--for", "trading", "--data", "prices.csv"))
    assert "taken as UTC" in record.caveats[0]


def test_a_home_needs_no_solar_panels():
    Path("meter.csv").write_text("time,Load (kW)\n2024-01-01 00:00,1\n2024-01-01 01:00,2\n")
    house = record_of(init("--for", "home", "--data", "meter.csv"))
    assert (house.load_kwh, house.generation_kwh) == (3, 0)


def test_files_are_found_from_the_studys_own_folder():
    hours = [f"2024-06-01 {hour:02}:00" for hour in range(24)]
    for name, column in (("my meter.csv", "Load"), ("roof south.csv", "PV")):
        rows = "".join(f"{hour},{1 + place % 3}\n" for place, hour in enumerate(hours))
        Path(name).write_text(f"time,{column} (kW)\n{rows}")
    generation = "{path: roof south.csv, scale: 2}"
    study = init("a/b", "--for", "home", "--data", "my meter.csv", "--generation", generation)
    house = record_of(study)
    assert (house.load_kwh, house.generation_kwh) == pytest.approx((48, 96))


@pytest.mark.parametrize(
    ("typed", "told"),
    [
        ("new --data prices.csv", "Add --for"),
        ("new --for home --unit kW", "Name the file with --data"),
        ("new --for trading --data absent.csv", "absent.csv"),
        ("new --for reserve --data prices.csv", "prices.csv"),
        ("new --for reserve --data prices.csv --kind price", "reads a frequency record"),
        ("--for home", "exists already"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(typed, told):
    Path("study.yaml").write_text("mine")
    Path("prices.csv").write_text(PRICES)
    with pytest.raises(SystemExit, match=told):
        init(*typed.split())
    assert sorted(path.name for path in Path().iterdir()) == ["prices.csv", "study.yaml"]
    assert Path("study.yaml").read_text() == "mine"
