import html
import re
import socket
from xml.etree import ElementTree

import pytest
import yaml

from cellspan.bundle import ROOT
from cellspan.study import catalogue
from pipeline.runner import Project
from reading.files import written
from report.browser import open_page

FIGURES = {
    "investments_plant": "balance revenue wear_prices",
    "records_grid": "series distribution",
    "duties_reserve": "soc time_at_soc unserved",
    "cycles_reserve": "count shallow",
    "cycles_lfp_damage": "damage_per_cycle damage_per_year",
    "lifetimes": "lfp_fade cells_side_by_side_reserve",
    "fleets_site": "ages moves capacity cost",
    "second_lives_car": "front stages alternatives soh",
    "sweeps_nmc_lifetimes": "sweep",
}


def test_the_examples_report_in_a_browser(tmp_path):
    project = Project(tmp_path, yaml.safe_load((ROOT / "config" / "example.yaml").read_text()))
    project.study["title"] = "North <plant>"
    project.run()
    summary = (project.results / "summary.txt").read_text()
    assert summary.startswith("North <plant>\nMoney is in EUR.\n")
    figures = {path.stem for path in project.results.glob("figures/*.svg")}
    assert figures >= {f"{one}_{name}" for one, names in FIGURES.items() for name in names.split()}

    page, messages, requests = open_page(project.results / "report.html", tmp_path)
    assert (messages, requests) == ([], [])
    assert re.findall(r'<section id="(\w+)"', page) == [
        *("answers", "records", "duties", "cycles", "lifetimes", "investments", "fleets"),
        *("second_lives", "sweeps", "provenance"),
    ]
    assert page.count("<img") == len(figures)
    assert "Money is in EUR." in page
    assert "<h1>North &lt;plant&gt;</h1>" in page
    fleet = re.search(r"<strong>site\.</strong>.*?</div>", page, re.DOTALL)[0]
    assert f"costs {project.table('fleets')['total_cost'][0]:,.0f}" in fleet
    assert "synthetic" in fleet
    assert project.table("duties")["qualifies"].all()
    assert project.table("lifetimes")["qualified_years"].isna().all()  # so, all their lives


def test_the_browser_check_can_fail(tmp_path):
    with socket.socket() as ours:  # bound and not listening, so it refuses
        ours.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{ours.getsockname()[1]}/a.png"
        faulty = written(tmp_path, f'<img src="{url}"><script>nothing()</script>', "page.html")
        _, messages, requests = open_page(faulty, tmp_path)
    assert messages
    assert url in requests


def test_users_text_stays_text_and_a_large_sweep_stays_small(tmp_path):
    name = "<script>$x^$</script>"
    rows = "".join(
        f"{c},0.6,{n},{1 - 7e-5 * n - c / 1e3}\n" for c in (1, 2) for n in range(0, 900, 99)
    )
    written(tmp_path, f"cell,depth,cycles,soh\n{rows}", "tests.csv")
    grid = {"temperature_c": list(range(40)), "end_of_life_soh": [s / 100 for s in range(60, 85)]}
    cells = [name, "zhao-nmc", "song"]
    study = {
        "duties": {name: {"cycle": {"depth": 0.6}}},
        "cells": {name: {"path": "tests.csv", "model": "zhao"}},
        "lifetimes": {
            name: {"duty": name, "sweep": {"cell": cells}},
            "grid": {"duty": name, "sweep": grid},
            "three keys": {
                "duty": name,
                "sweep": {key: grid[key][:2] for key in grid} | {"cell": cells},
            },
        },
    }
    project = Project(tmp_path, study)
    project.run()
    page = (project.results / "report.html").read_text()
    assert len(project.table("lifetimes")) == 1_015
    assert len(page.encode()) < 10_000_000
    assert "<script" not in page
    assert html.escape(name) in page
    assert '<section id="cells"' in page
    texts = [
        "".join(ElementTree.parse(path).getroot().itertext())
        for path in project.results.glob("figures/*.svg")
    ]
    assert sum("<script>$x^$" in text for text in texts) == 2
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
    for text in (
        " ".join(project.said.partition("Lifetimes")[2].split()),
        (project.results / "report.html").read_text(),
    ):
        assert (
            text.index("As the record repeats") < text.index("restore: true") < text.index(" years")
        )
