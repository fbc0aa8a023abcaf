"""Records whose unit or columns change part-way, and meters that stick."""

import pandas as pd
import pytest

import cellspan
from cellspan import InputError
from reading.files import assert_same, clean, read, text_of, written

HZ = clean(3_000)
DEVIATION_HZ = (HZ - 50).round(3)
DEVIATION_MHZ = (1000 * DEVIATION_HZ).round()
PERCENT = pd.Series(50 + 400 * DEVIATION_HZ.to_numpy(), clean(3_000, step="15min").index)


@pytest.mark.parametrize("in_two_files", [False, True])
@pytest.mark.parametrize("rows", [400, 1_500, 2_600])
@pytest.mark.parametrize(
    ("kind", "before", "after"),
    [
        ("frequency", DEVIATION_HZ, DEVIATION_MHZ),
        ("frequency", HZ, DEVIATION_MHZ),
        ("soc", PERCENT / 100, PERCENT),
    ],
)
def test_no_sample_is_taken_in_the_wrong_unit(tmp_path, kind, before, after, rows, in_two_files):
    parts = [before[:rows], after[rows:]]
    for name, part in enumerate(parts if in_two_files else [pd.concat(parts)]):
        written(tmp_path, text_of(part, header=f"time,{kind}"), f"{name}.csv")
    with pytest.raises(InputError, match="unit"):
        read(tmp_path / "*.csv", kind)


def test_files_that_state_unlike_units_are_refused(tmp_path):
    written(tmp_path, text_of(DEVIATION_MHZ[:2_900], header="time,deviation [mHz]"), "a.csv")
    written(tmp_path, text_of(DEVIATION_HZ[2_900:], header="time,deviation [Hz]"), "b.csv")
    with pytest.raises(InputError, match=r"b\.csv has other columns or units"):
        read(tmp_path / "*.csv")


def test_a_stated_unit_holds_for_a_battery_that_was_long_empty(tmp_path):
    percent = pd.concat([PERCENT[:600] / 100, PERCENT[600:]])
    path = written(tmp_path, text_of(percent, header="time,soc"))
    with pytest.raises(InputError, match="add `unit: percent`"):
        read(path, "soc")
    assert_same(read(path, "soc", unit="percent"), percent / 100)


@pytest.mark.parametrize("where", [{}, {"vehicle": "van"}])
def test_joined_files_must_keep_their_columns(tmp_path, where):
    table = pd.DataFrame({"vehicle": "van", "soc": PERCENT, "soh": 95.0}).rename_axis("time")
    first, second = table[:1_500].to_csv(), table[1_500:]
    assert_same(read(written(tmp_path, first + second.to_csv()), "soc", where=where), PERCENT / 100)
    for changed in (second[["vehicle", "soh", "soc"]], second.rename(columns={"soc": "voltage"})):
        with pytest.raises(InputError, match="second header"):
            read(written(tmp_path, first + changed.to_csv()), "soc", where=where)


def test_a_changed_header_is_found_after_many_that_repeat(tmp_path):
    table = pd.DataFrame({"soc": PERCENT, "soh": 95.0}).rename_axis("time")
    alike = "".join(table[start : start + 30].to_csv() for start in range(0, 2_700, 30))
    with pytest.raises(InputError, match="second header has 'soh'"):
        read(written(tmp_path, alike + table[2_700:][["soh", "soc"]].to_csv()), "soc")


def test_a_stuck_meter_is_told(tmp_path):
    stuck = HZ.copy()
    stuck.iloc[1_000:2_500] = 50.08
    sound, faulty = (
        cellspan.read_record(written(tmp_path, text_of(hz)), kind="frequency") for hz in (HZ, stuck)
    )
    assert sound.caveats == []
    assert "stands still for at least 20 min" in faulty.caveats[0]
