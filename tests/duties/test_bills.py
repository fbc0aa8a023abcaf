"""Bills and reserve income, against sums made by hand."""

import numpy as np
import pandas as pd
import pytest
import yaml

from cellspan import (
    InputError,
    appraise_investment,
    count_duty,
    predict_lifetime,
    read_record,
    record_from_arrays,
    simulate_duty,
)
from cellspan.run.code import CodeDigests
from cellspan.run.digests import FileDigests
from cellspan.run.planning import make_plan
from cellspan.study.load import load_study

LOSSLESS = {"energy_kwh": 10, "round_trip_efficiency": 1, "soc_min": 0, "soc_max": 1}
RESERVE = {"service": "fcr-n", "energy_kwh": 2800, "power_kw": 1340, "reserve_kw": 1000}


def hours(start, count, step="h"):
    return pd.date_range(start, periods=count, freq=step, tz="Australia/Sydney")


def site(load, generation, start):
    return record_from_arrays("site", (load, generation), times=hours(start, len(load)))


def test_a_bill_has_its_tariff_fee_export_limit_and_each_months_peak():
    home = site([1, 4, 7, 2], [9, 0, 0, 0], "2024-01-31 22:00")
    prices = {
        "import_per_kwh": {"0:30": 0.1, "22:00": 0.3},
        "import_fee_per_kwh": 0.02,
        "export_per_kwh": 0.05,
        "peak_per_kw_month": 100,
    }
    duty = simulate_duty(home, prices=prices, export_limit_kw=5, **LOSSLESS)
    january, february = 100 * 2 / (31 * 24), 100 * 2 / (29 * 24)
    without = -5 * 0.05 + 4 * 0.32 + 7 * 0.22 + 2 * 0.12 + 4 * january + 7 * february
    bill = -3 * 0.05 + 1 * 0.22 + 2 * 0.12 + 2 * february
    assert (duty.bills.bill, duty.bills.bill_without) == pytest.approx((bill, without))
    assert duty.revenue_per_year == pytest.approx((without - bill) * 8760 / 4)
    level = count_duty(duty).levels.iloc[0]  # as it repeats, it starts empty and stores all 8 kWh
    assert (level["charging_cost"], level["delivered_kwh"]) == pytest.approx((5 * 0.05, 8))


def test_a_price_record_is_met_by_time_and_averaged_over_each_step():
    times = hours("2024-05-01 09:00", 16, "15min").tz_convert("UTC")
    spot = record_from_arrays("price", np.arange(16.0) ** 2, times=times)
    home = site([2, 3], [0, 0], "2024-05-01 10:00")
    duty = simulate_duty(home, prices={"import_per_kwh": spot}, **LOSSLESS)
    assert duty.bills.bill_without == pytest.approx((2 * 31.5 + 3 * 91.5) / 1000)
    with pytest.raises(InputError, match="Give prices for all that time"):
        simulate_duty(
            site([2, 3], [0, 0], "2024-05-02"), prices={"import_per_kwh": spot}, **LOSSLESS
        )


@pytest.mark.parametrize("year", [2011, 2030])
def test_a_year_of_prices_serves_the_same_dates_of_another(year):
    times = hours("2023-01-01", 8760)
    spot = record_from_arrays("price", 100.0 * times.month + times.hour, times=times)
    home = site([2, 3], [0, 0], f"{year}-06-15 10:00")
    duty = simulate_duty(home, prices={"import_per_kwh": spot}, **LOSSLESS)
    assert duty.bills.bill_without == pytest.approx((2 * 610 + 3 * 611) / 1000)
    assert "prices_of_another_year" in [finding.kind for finding in duty.findings]


def test_least_bill_saves_more_than_the_fixed_rules():
    hour = np.arange(24 * 10)
    load = np.random.default_rng(3).gamma(2, 0.5, len(hour)) + 2 * (hour % 24 == 19)
    home = site(load, 2 * np.sin((hour - 6) * np.pi / 12).clip(min=0), "2024-05-01")
    tariff = {"import_per_kwh": {"7:00": 0.35, "22:00": 0.15}, "peak_per_kw_month": 12}
    rules = [{"service": "least-bill"}, {}, {"service": "peak-shaving", "import_limit_kw": 1.5}]
    least, *fixed = (simulate_duty(home, energy_kwh=5, prices=tariff, **one) for one in rules)
    assert least.revenue > max(duty.revenue for duty in fixed) > 0
    assert least.grid.peak_import_kw < load.max()


def test_at_a_flat_tariff_a_day_ahead_is_nearly_all_the_foresight_needed():
    home = read_record(kind="site", synthetic={"area": "home", "days": 150})
    prices = {"import_per_kwh": 0.3, "export_per_kwh": 0.05}
    duty = simulate_duty(home, service="least-bill", energy_kwh=10, prices=prices)
    assert duty.foresights.set_index("foresight")["capture"]["day-ahead"] > 0.995


@pytest.fixture(scope="module")
def low_frequency():
    hz = 49.98 + np.random.default_rng(1).normal(0, 0.02, 8640)
    return record_from_arrays("frequency", hz, step_s=10)


def test_reserve_earns_its_price_less_what_its_management_buys(low_frequency):
    prices = {"reserve_per_mw_h": [30, 50], "import_per_kwh": 0.1, "export_per_kwh": 0.04}
    duty = simulate_duty(low_frequency, management="operator", prices=prices, **RESERVE)
    bought = 0.1 * duty.energy.restore_in_kwh - 0.04 * duty.energy.restore_out_kwh
    assert bought > 100
    assert duty.revenue == pytest.approx(24 * 40 - bought)


def test_reserve_is_paid_only_while_it_qualifies(low_frequency):
    duty = simulate_duty(low_frequency, prices={"reserve_per_mw_h": 37}, **RESERVE)
    levels = predict_lifetime(duty).inputs["cycles"].levels
    qualified = levels["soh"] >= duty.qualifies_to_soh
    assert 0 < qualified.mean() < 1
    assert levels["revenue"].tolist() == pytest.approx(24 * 37 * qualified.to_numpy())
    assert levels["revenue_if_qualified"].to_numpy() == pytest.approx(24 * 37)


@pytest.mark.parametrize("ends_with_qualification", [False, True])
def test_an_investment_warns_of_reserve_that_goes_unpaid(low_frequency, ends_with_qualification):
    duty = simulate_duty(low_frequency, prices={"reserve_per_mw_h": 37}, **RESERVE)
    life = predict_lifetime(duty, ends_with_qualification=ends_with_qualification)
    found = appraise_investment(life, capital_cost=1e6)
    unpaid = [one for one in found.findings if one.kind == "reserve_goes_unpaid"]
    assert len(unpaid) == (not ends_with_qualification)
    for warning in unpaid:
        offered = 8760 * 37 * life.life_years
        assert warning.figures["forgone_per_year"] == pytest.approx(8760 * 37)
        assert warning.effect == pytest.approx(1 - found.years["revenue"].sum() / offered, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "cure"),
    [
        ({"service": "least-bill"}, "prices: is required"),
        ({"prices": {"export_per_kwh": 0.05}}, "import_per_kwh: is required"),
        ({"wear_cost_per_mwh": 20}, "give service: least-bill"),
        ({"service": "arbitrage"}, "Choose from: self-consumption"),
    ],
)
def test_prices_that_do_not_fit_a_site_are_refused(keys, cure):
    with pytest.raises(InputError, match=cure):
        simulate_duty(site([1, 2], [0, 0], "2024-05-01"), energy_kwh=5, **keys)


def test_a_price_files_content_counts_in_the_duty_that_names_it(tmp_path):
    records = {
        "spot": {"kind": "price", "path": "spot.csv"},
        "house": {"kind": "site", "synthetic": {"area": "home", "days": 1}},
    }
    home = {"record": "house", "energy_kwh": 5, "prices": {"import_per_kwh": "spot"}}
    study = tmp_path / "study.yaml"
    study.write_text(yaml.safe_dump({"records": records, "duties": {"home": home}}))

    def ids(per_mwh):
        (tmp_path / "spot.csv").write_text(f"time,price\n2025-01-01 00:00,{per_mwh}\n")
        memos = FileDigests(tmp_path / "files.json"), CodeDigests(tmp_path / "code.json")
        plan = make_plan(load_study(study), *memos)
        return {(point.stage, point.name): point.id for point in plan.points}

    before, after = ids(100), ids(300)
    assert [point for point in before if before[point] == after[point]] == [("records", "house")]
    assert ("duties", "home") in before
