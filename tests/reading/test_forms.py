"""One record, saved in every ordinary way."""

import bz2
import gzip
import json
import lzma
import tarfile
import zipfile

import numpy as np
import pandas as pd
import py7zr
import pytest

import cellspan
from cellspan import InputError
from reading.files import assert_same, clean, in_a_random_layout, read, series_of, text_of, written

SERIES = clean()
TEXT = text_of(SERIES)


@pytest.mark.parametrize("seed", range(300))
def test_random_layouts_are_read_back(tmp_path, seed):
    series, content = in_a_random_layout(seed)
    assert_same(read(written(tmp_path, content)), series)


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress, lzma.compress])
def test_compression_is_known_by_content(tmp_path, compress):
    assert_same(read(written(tmp_path, compress(TEXT.encode()), "misnamed.csv")), SERIES)


def test_archives_of_overlapping_files_out_of_order(tmp_path):
    parts = {"m/a.csv": SERIES[200:], "m/b.csv": SERIES[:120], "../c.csv": SERIES[100:210]}
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, text_of(part))
            written(tmp_path, text_of(part), name[-5:])
        archive.writestr("README.txt", "About 3 files")
        archive.writestr("__MACOSX/._a.csv", b"\0\5\26\7")
    with (
        py7zr.SevenZipFile(tmp_path / "all.7z", "w") as seven,
        tarfile.open(tmp_path / "all.tgz", "w:gz") as tar,
    ):
        for name in ("c.csv", "a.csv", "b.csv"):
            seven.write(tmp_path / name, name)
            tar.add(tmp_path / name, name)
    for name in ("all.zip", "all.7z", "all.tgz", "*.csv"):
        outcome = cellspan.read_record(tmp_path / name, kind="frequency")
        assert_same(series_of(outcome), SERIES)
        assert outcome.summary["repeated_stamps"] == 30
    assert_same(read(tmp_path / "all.7z", member="b.*"), SERIES[:120])


def test_workbook_and_parquet(tmp_path):
    frame = pd.DataFrame({"Time": SERIES.index.tz_localize(None), "Hz": SERIES.to_numpy()})
    with pd.ExcelWriter(tmp_path / "a.xlsx") as book:
        pd.DataFrame({"About": ["An export"]}).to_excel(book, sheet_name="Cover", index=False)
        frame.to_excel(book, sheet_name="Data", startrow=3, startcol=1, index=False)
    frame.astype({"Hz": "float32"}).to_parquet(tmp_path / "a.parquet")
    SERIES.tz_convert("Asia/Tokyo").to_frame("f").to_parquet(tmp_path / "index.parquet")
    for name in ("a.xlsx", "a.parquet", "index.parquet"):
        assert_same(read(tmp_path / name), SERIES)


def test_json_of_operators_and_portals(tmp_path):
    pairs = list(zip(SERIES.index.as_unit("ms").asi8.tolist(), SERIES, strict=True))
    span = {"StartPointUTC": pairs[0][0], "EndPointUTC": pairs[-1][0], "PeriodTickMs": 1000}
    rows = [{"datasetId": 177, "startTime": at.isoformat(), "value": v} for at, v in SERIES.items()]
    for document in (
        json.dumps(span | {"Measurements": SERIES.tolist()}),
        json.dumps({"Data": [{"x": ms, "y": hz} for ms, hz in pairs]}, indent=1),
        json.dumps(pairs),
        json.dumps({"data": rows, "pagination": {"total": 300}}),
        "\n".join(map(json.dumps, rows)),
        json.dumps({"data": {"series": [{"data": [[ms + 3_600_000, hz] for ms, hz in pairs]}]}}),
    ):
        assert_same(read(written(tmp_path, document, "a.json")), SERIES)
    short = written(tmp_path, json.dumps(span | {"Measurements": SERIES.tolist()[20:]}))
    assert "20 values fewer" in cellspan.read_record(short, kind="frequency").caveats[0]


@pytest.mark.parametrize(
    "content",
    [
        text_of(SERIES, header=""),
        TEXT.replace(",", "   "),
        TEXT.replace("\n", "\nUTC,[Hz]\n", 1),
        "sep=,\nSite,North\nExported,2024-04-01\n\n" + TEXT + "Total,300\n",
        text_of(SERIES, "%Y-%m-%dT%H:%M:%SZ"),
        text_of(SERIES, "%Y%m%dT%H%M%S"),
        text_of(SERIES, "%a %d %B %Y %H:%M:%S CET", zone="Europe/Berlin"),
        text_of(SERIES, header="Time (UTC+2),f", zone="Etc/GMT-2"),
        text_of(SERIES, "%Y,%m,%d,%H,%M,%S", header="Year,Month,Day,Hour,Minute,Second,f"),
        text_of(SERIES.map("{} Hz".format)),
        text_of(SERIES, "%Y%m%d,%H%M%S", "date,time,f").replace(",000", ","),
        text_of(SERIES, "%Y年%m月%d日 %T:000"),
        text_of(SERIES, '="%a %b %d %T %Y"'),
        text_of(SERIES, "%a %b %d %Y %T GMT%z (Standard Time)", zone="Asia/Tokyo"),
        text_of(SERIES, header="Time Asia/Tokyo,f", zone="Asia/Tokyo"),
        text_of(SERIES, "FREQ,%Y%m%d%H%M%S", "HDR,SYSTEM FREQUENCY") + "FTR,300",
        text_of(SERIES, "2024-01-01T10:00Z,%FT%TZ,0", "_start,_time,table,_value"),
        SERIES.to_frame("f").to_json(date_format="iso"),
        text_of(SERIES.map('{},"a note,\nin two lines"'.format), header="time,f,note"),
        text_of((1000 * SERIES).round()),
        text_of(SERIES.map(lambda hz: f'"{hz}"'.replace(".", ","))),
    ],
    ids=lambda content: content[:50],
)
def test_other_layouts(tmp_path, content):
    assert_same(read(written(tmp_path, content)), SERIES)


def test_times_with_no_date(tmp_path):
    values = "\n".join(map(str, SERIES))
    for content, keys in (
        (values, {"step_s": 1}),
        (values.replace(".", ","), {"step_s": 1}),
        ("f\n" + values.replace(".", ","), {"step_s": 1}),
        (text_of(SERIES, "%H:%M:%S"), {}),
        (SERIES.set_axis(SERIES.index - pd.Timestamp("2024-03-13", tz="UTC")).to_csv(), {}),
        ("t,f\n" + "\n".join(f"{i},{hz}" for i, hz in enumerate(SERIES)), {}),
        ("Time (ms),f\n" + "\n".join(f"{i}000,{hz}" for i, hz in enumerate(SERIES)), {}),
        ("hours,f\n" + "\n".join(f"{i / 3600:.7f},{hz}" for i, hz in enumerate(SERIES)), {}),
    ):
        assert_same(read(written(tmp_path, content), **keys), SERIES, dated=False)


HOURS = clean(48, step="30min")
WAVE = pd.Series(np.sin(np.arange(48) / 3).round(3), HOURS.index)


@pytest.mark.parametrize(
    ("kind", "header", "in_file", "keys", "expected"),
    [
        ("frequency", "f", HOURS + 10, {}, HOURS + 10),
        ("frequency", "f", 100 * WAVE, {"nominal_hz": 60}, 60 + WAVE / 10),
        ("soc", "SOC", 50 + 40 * WAVE, {}, 0.5 + 0.4 * WAVE),
        ("soc", "level", (50 + 40 * WAVE).map("{}%".format), {}, 0.5 + 0.4 * WAVE),
        ("power", "ActivePower_W", 1000 * WAVE, {}, WAVE),
        ("power", "P [MW]", WAVE, {"positive": "charge"}, -1000 * WAVE),
        ("power", "Energy (kWh)", WAVE, {}, 2 * WAVE),
        ("temperature", "T", 293.15 + WAVE, {"value_column": "t"}, 20 + WAVE),
        ("temperature", "Temp °F", 68 + 1.8 * WAVE, {}, 20 + WAVE),
    ],
)
def test_units(tmp_path, kind, header, in_file, keys, expected):
    path = written(tmp_path, text_of(in_file, header=f"time,{header}"))
    assert_same(read(path, kind, **keys), expected)


def test_power_from_two_columns_a_meter_or_beside_its_soc(tmp_path):
    def power_of(**columns):
        pd.DataFrame(columns).to_csv(tmp_path / "p.csv")
        return read(tmp_path / "p.csv", "power")

    assert_same(power_of(charge_kw=(-WAVE).where(WAVE < 0), discharge_kw=WAVE.clip(0)), WAVE)
    assert_same(power_of(power_kw=-WAVE, soc=0.9 - WAVE.cumsum() / 10), WAVE)
    assert_same(power_of(meter_kwh=(WAVE + 2).shift(fill_value=0).cumsum() / 2)[:-1], WAVE[:-1] + 2)


def test_a_site_adds_up_and_scales_its_columns(tmp_path):
    columns = {"house_kw": WAVE + 2, "heat_w": 500, "roof_kw": WAVE + 1}
    pd.DataFrame(columns).to_csv(tmp_path / "s.csv")
    keys = {"load": ["house_kw", "heat_w"], "generation": {"column": "roof_kw", "scale": 4}}
    site = cellspan.read_record(tmp_path / "s.csv", kind="site", **keys)
    assert_same(series_of(site, 0), WAVE + 2.5)
    assert_same(series_of(site, 1), 4 * (WAVE + 1))


ONE_DAY = clean(start="2024-02-01 12:00")
TWO_SERIES = "time,entity_id,f\n" + "".join(
    f"{at},{'ab'[i % 2]},{hz}\n" for i, (at, hz) in enumerate(SERIES.items())
)


@pytest.mark.parametrize(
    ("content", "kind", "words", "cure"),
    [
        (
            text_of(ONE_DAY, "%d/%m/%Y %T"),
            "frequency",
            "day-first.*month-first",
            {"time_format": "day-first"},
        ),
        (text_of(WAVE, header="time,power"), "power", "unit: kW", {"unit": "kW"}),
        (
            text_of(WAVE / 2 + 0.5, header="time,SOC %"),
            "soc",
            "fraction.*percent",
            {"unit": "fraction"},
        ),
        (text_of(WAVE + 70, header="time,temp"), "temperature", "°C or °F", {"unit": "F"}),
        (
            text_of(SERIES.map("{0},{0}".format), header="time,f1,f2"),
            "frequency",
            "'f1', 'f2'",
            {"value_column": "f2"},
        ),
        (
            text_of(WAVE.map(lambda _: '"1,234"'), header="time,kW"),
            "power",
            "1234 or 1.234",
            {"decimal": "point"},
        ),
        (
            "time,f\n" + "".join(f"{i}00,50\n" for i in range(50)),
            "frequency",
            "elapsed-ms",
            {"time_format": "elapsed-ms"},
        ),
        (
            "time,soc\n" + "".join(f"{i / 4},50\n" for i in range(50)),
            "soc",
            "elapsed-h",
            {"time_format": "elapsed-h"},
        ),
        (text_of(SERIES, "%M:%S.0"), "frequency", "time_format", None),
        (TWO_SERIES, "frequency", "where: {entity_id: a}", {"where": {"entity_id": "a"}}),
        ("\n".join(map(str, SERIES)), "frequency", "step_s", {"step_s": 1}),
        (text_of(SERIES, "%d|%m|%Y %T"), "frequency", "time_column|time_format", None),
        (text_of(SERIES, "%Y-%m-%d %H:%M"), "frequency", "lost their seconds", None),
        (TEXT.replace(".", ","), "frequency", "decimal commas", None),
        (text_of(SERIES * 4.6, header="time,x"), "frequency", "neither 50 nor 60", None),
        (text_of(WAVE + 5, header="time,SOC (kWh)"), "soc", "is in kWh", None),
        (text_of(WAVE + 20, header="time,temperature"), "soc", "value_column", None),
        (
            text_of(clean(48, step="1h"), "%y-%m-%d %T"),
            "frequency",
            "year may come first",
            {"time_format": "%y-%m-%d %T"},
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_doubt_is_refused_with_the_key_that_settles_it(tmp_path, content, kind, words, cure):
    path = written(tmp_path, content)
    with pytest.raises(InputError, match=f"record.csv.*({words})"):
        read(path, kind)
    assert cure is None or len(read(path, kind, **cure)) > 40
