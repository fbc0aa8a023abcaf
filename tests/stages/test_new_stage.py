"""A new stage takes its own folder, a rule and three lines elsewhere."""

import shutil
import subprocess
import sys

from cellspan.bundle import ROOT
from pipeline.runner import Project

FOLDER = {
    "__init__.py": "",
    "settings.py": """
from cellspan.study.base import Entry, Positive, Reference

class RentSettings(Entry):
    lifetime: str
    price: Positive

    def references(self):
        return {"lifetime": Reference("lifetimes", self.lifetime)}
""",
    "result.py": """
import pandas as pd
from cellspan.store.outcome import Outcome, outcome_class

@outcome_class
class Rent(Outcome):
    stage: str = "rents"
    rent_per_year: float
    book_value: pd.DataFrame
""",
    "rent.py": """
from cellspan.findings import caveat
from cellspan.rents.result import Rent

@caveat
def no_interest():
    return "Interest is left out."

def find_rent(settings, inputs):
    life = inputs["lifetime"]
    rent = settings.price / life.life_years
    book = life.years[["years"]].assign(value=settings.price - rent * life.years["years"])
    return Rent(rent_per_year=rent, book_value=book, findings=[no_interest()])
""",
    "report.py": """
from cellspan.report.part import Measure, StageReport

REPORT = StageReport(
    title="Rents",
    question="What to charge",
    answer=lambda rent: f"Charge {rent.rent_per_year:.0f} a year.",
    measure=Measure(lambda rent: rent.rent_per_year, "rent"),
)
""",
    "stage.py": """
from cellspan.rents.settings import RentSettings
from cellspan.stage import Stage

STAGE = Stage(
    name="rents",
    settings=RentSettings,
    result="cellspan.rents.result:Rent",
    function="cellspan.rents.rent:find_rent",
    report="cellspan.rents.report:REPORT",
    cheap=True,
    points_per_job=300,
)
""",
    "api.py": """
from functools import partial
from cellspan.rents.stage import STAGE
from cellspan.run.single import computed_by, run_entry

@computed_by(partial(run_entry, STAGE))
def find_rent(lifetime, *, price):
    "What pays a battery off within its life."
""",
}
LINES_ELSEWHERE = [
    ("scripts/cellspan/stages.py", '"second_lives"', '"second_lives", "rents"'),
    ("scripts/cellspan/__init__.py", '    "api":', '    "rents.api": ("find_rent",),\n    "api":'),
]  # The third is the import in __init__.py that only editors read.
CALLS = """
import cellspan
life = cellspan.predict_lifetime(cellspan.simulate_duty(cycle={"depth": 0.8}))
print(cellspan.find_rent(life, price=3000).rent_per_year, cellspan.load_results()[-1].rent_per_year)
"""


def checkout_with_the_stage(root):
    for folder in ("scripts/cellspan", "workflow", "resources", "profiles"):
        shutil.copytree(ROOT / folder, root / folder)
    shutil.copy(ROOT / "Snakefile", root)
    (root / "scripts/cellspan/rents").mkdir()
    for name, text in FOLDER.items():
        (root / "scripts/cellspan/rents" / name).write_text(text)
    rule = (root / "workflow/rules/fleets.smk").read_text().replace("fleets", "rents")
    (root / "workflow/rules/rents.smk").write_text(rule)
    for file, old, new in LINES_ELSEWHERE:
        text = (root / file).read_text()
        assert text.count(old) == 1
        (root / file).write_text(text.replace(old, new))


def test_it_reaches_the_tables_the_report_and_python(tmp_path):
    checkout_with_the_stage(tmp_path / "checkout")
    study = {
        "duties": {"daily": {"cycle": {"depth": 0.8}}},
        "lifetimes": {"lfp": {"duty": "daily"}},
        "rents": {"home": {"lifetime": "lfp", "sweep": {"price": [1000, 3000]}}},
    }
    project = Project(tmp_path, study)
    project.environment["PYTHONPATH"] = str(tmp_path / "checkout/scripts")
    project.run()

    years = project.table("lifetimes")["life_years"][0]
    rents = project.table("rents")
    assert (rents["rent_per_year"] * years).round(6).tolist() == [1000, 3000]
    assert rents["caveats"][0].startswith("Interest is left out.")
    assert (project.results / "details/rents_book_value.csv").is_file()
    assert (project.results / "figures/sweeps_home_rents_sweep.svg").is_file()
    page = (project.results / "report.html").read_text()
    assert "<h2>What to charge</h2>" in page
    assert f"Charge {1000 / years:.0f} a year." in page

    printed = subprocess.check_output(
        [sys.executable, "-c", CALLS], cwd=tmp_path, env=project.environment, text=True
    )
    assert [round(float(rent) * years, 6) for rent in printed.split()] == [3000, 3000]
