import re
import socket
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import yaml
from playwright.sync_api import expect

from cellspan.bundle import ROOT
from cellspan.study import catalogue
from pipeline.runner import Project
from reading.files import written
from report.browser import off_the_first_screen, opened, pointed_at

FIGURES = {
    "investments_plant": "balance revenue wear_prices",
    "records_grid": "series distribution",
    "duties_reserve": "soc time_at_soc unserved",
    "cycles_reserve": "count shallow",
    "cycles_lfp_damage": "damage_per_cycle damage_per_year",
    "lifetimes": "lfp_fade lfp_band cells_side_by_side_reserve",
    "fleets_site": "ages moves capacity cost",
    "second_lives_car": "front stages alternatives soh",
    "sweeps_nmc_lifetimes": "sweep",
}


def test_the_examples_report_in_a_browser(tmp_path):
    project = Project(tmp_path, yaml.safe_load((ROOT / "config" / "example.yaml").read_text()))
    project.study["title"] = "North <plant>"
    project.run()
    screen = project.said[project.said.index("North <plant>\n") :]
    assert len(screen.splitlines()) <= 24
    figures = {path.stem for path in project.results.glob("figures/*.svg")}
    assert figures >= {f"{one}_{name}" for one, names in FIGURES.items() for name in names.split()}
    life, npv = project.table("lifetimes")["life_years"][0], project.table("investments")["npv"][0]

    with opened(project.results / "report.html", scripts=False) as (page, _):
        assert page.locator("h1").inner_text() == "North <plant>"
        answers = page.locator(".card .figure").all_inner_texts()
        assert answers[:2] == [f"{life:.2g} years", f"{float(f'{npv:.3g}'):,.0f} EUR"]
        assert len(answers) == 4
        assert page.locator("aside li").count() == 3
        assert page.locator("main figure").count() == len(figures)
        assert page.get_by_text("it resembles Nordic grid frequency").count() <= 2
        assert not re.search(r"\w_(c|kwh|soh) = ", page.locator("main").inner_text())

    with opened(project.results / "report.html") as (page, faults):
        assert off_the_first_screen(page) == []
        sweep = page.locator("article", has=page.get_by_role("heading", name="nmc"))
        fade = pd.read_csv(project.results / "details" / "lifetimes_fade.csv").query(
            "name == 'nmc'"
        )
        for celsius in (35, 15):
            sweep.locator("tr[data-view]", has_text=re.compile(f"^{celsius}")).click()
            expect(sweep.locator(".view > p")).to_contain_text(f"At {celsius} °C")
            read = pointed_at(page, sweep.locator(".view .plot > svg").nth(1), 0.7)
            own = fade[fade["temperature_c"] == celsius]
            years = 0.7 * own["years"].max()
            assert float(read["Years"]) == pytest.approx(years, abs=0.03)
            for label, column in (("SOH", "soh"), ("Lost to cycling", "cycling_loss")):
                value = 100 * np.interp(years, own["years"], own[column])
                assert float(read[label]) == pytest.approx(value, abs=0.1)
        assert faults == []
    assert project.table("duties")["qualifies"].all()
    assert project.table("lifetimes")["qualified_years"].isna().all()  # so, all their lives


def test_the_browser_checks_can_fail(tmp_path):
    with socket.socket() as ours:  # bound and not listening, so it refuses
        ours.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{ours.getsockname()[1]}/a.png"
        text = f'<img src="{url}"><script>nothing()</script><h1 style="margin: 700px 0">Low</h1>'
        with opened(written(tmp_path, text, "page.html")) as (page, faults):
            assert off_the_first_screen(page) == [(360, "Low")]
    assert {url, "nothing is not defined"} <= set(faults)


def test_users_text_stays_text_and_a_large_sweep_stays_small(tmp_path):
    name = "</script><i onclick='1'>$x^$"
    rows = "".join(
        f"{c},0.6,{n},{1 - 7e-5 * n - c / 1e3}\n" for c in (1, 2) for n in range(0, 900, 99)
    )
    written(tmp_path, f"cell,depth,cycles,soh\n{rows}", "tests.csv")
    grid = {"temperature_c": list(range(20)), "end_of_life_soh": [s / 100 for s in range(70, 85)]}
    cells = ["zhao-nmc", name, "song"]
    study = {
        "title": "A title that goes on " * 5,
        "currency": "<i>",
        "duties": {name: {"cycle": {"depth": 0.6}}},
        "cells": {name: {"path": "tests.csv", "model": "zhao"}},
        "lifetimes": {
            name: {"duty": name, "sweep": {"cell": cells}},
            "grid": {"duty": name, "sweep": grid},
            "three keys": {
                "duty": name,
                "sweep": {key: grid[key][:2] for key in grid} | {"cell": cells},
            },
            **{f"{'long name ' * 5}{n}": {"duty": name} for n in range(5)},
        },
    }
    project = Project(tmp_path, study)
    project.run()
    assert len(project.table("lifetimes")) == 320
    assert (project.results / "report.html").stat().st_size < 320 * 5_000
    with opened(project.results / "report.html") as (page, faults):
        assert off_the_first_screen(page) == []
        pickers = page.locator("article > .evidence select")
        pickers.nth(0).select_option(label=name)
        expect(page.locator(".view").first).to_contain_text(f"With {name} cells")
        pickers.nth(1).select_option(label="19 °C, end of life SOH 84 %")
        expect(page.get_by_text("At 19 °C, end of life SOH 84 %: With")).to_contain_text("to 84 %")
        assert (page.locator("i").count(), page.locator("script").count(), faults) == (0, 1, [])
    texts = [
        "".join(ElementTree.parse(path).getroot().itertext())
        for path in project.results.glob("figures/*.svg")
    ]
    assert any("</script><i" in text for text in texts)
    assert len(list(project.results.glob("figures/sweeps_*"))) == 2


def test_the_statnett_record_through_every_service_with_warnings_first(tmp_path, shared_data):
    path = shared_data / "frequency" / "statnett_2015-01-01_to_11.csv.gz"
    services = catalogue.names("services")
    plant = {"record": "grid", "energy_kwh": 2000, "power_kw": 1000}
    study = {
        "records": {"grid": {"kind": "frequency", "path": str(path)}},
        "duties": {"plant": plant | {"sweep": {"service": list(services)}}},
        "lifetimes": {"lfp": {"duty": "plant"}},
    }
    project = Project(tmp_path, study)
    project.run()
    lives = project.table("lifetimes").set_index("service")
    assert lives["status"].to_dict() == dict.fromkeys(services, "ok")
    assert lives["life_years"]["dynamic-containment"] == pytest.approx(39.4, rel=0.02)
    assert lives["caveats"]["fcr-d-up"].startswith("As the record repeats, 100 %")
    assert "As the record repeats" in project.said
    in_full = " ".join(
        (project.results / "summary.txt").read_text().partition("Lifetimes")[2].split()
    )
    for text in (in_full, (project.results / "report.html").read_text().partition("<main>")[2]):
        assert (
            text.index("As the record repeats") < text.index("restore: true") < text.index(" years")
        )
