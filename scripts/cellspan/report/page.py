"""The report: one page that opens offline, and its figures as files."""

import base64
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import jinja2

from cellspan.bundle import TEMPLATES
from cellspan.progress import set_progress
from cellspan.report import grids
from cellspan.report.entries import MEASURES, Entry, entries_of
from cellspan.report.pictures import ageing, fleet, operation, second_life, sweep
from cellspan.report.pictures.style import Picture, drawing
from cellspan.report.provenance import provenance
from cellspan.report.sentences import answer_of
from cellspan.store.outcome import Outcome
from cellspan.store.plan import REPORT, Plan

QUESTIONS = {
    "lifetimes": "How long the batteries last",
    "fleets": "What to buy, and when",
    "second_lives": "When to retire the vehicle battery",
}
SECTIONS = {
    "records": "Records",
    "duties": "Duties",
    "cycles": "Cycles",
    "cells": "Fitted cells",
    "lifetimes": "Lifetimes",
    "fleets": "Fleets",
    "second_lives": "Second lives",
    "sweeps": "Sweeps",
}
MOST_DRAWN = 12
"""Entries of a section that get pictures, so that the page stays small."""


@dataclass
class Evidence:
    name: str
    lead: str = ""
    caveats: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    tables: list[grids.Grid] = field(default_factory=list)


def report_files(plan: Plan, outcomes: list[Outcome]) -> Iterator[tuple[str, str]]:
    """Each file's path within the results, and its text. The page comes last."""
    entries = [entry for entry in entries_of(outcomes) if entry.stage in MEASURES]
    with drawing():
        evidence = _evidence(entries, outcomes)
    taken: set[str] = set()
    for section, blocks in evidence.items():
        for block in blocks:
            for picture in block.pictures:
                yield _file_of(section, block.name, picture.name, taken), picture.svg
    asked = [stage for stage in QUESTIONS if any(entry.stage == stage for entry in entries)]
    questions = {stage: QUESTIONS[stage] for stage in asked} or {
        entry.stage: SECTIONS[entry.stage] for entry in entries
    }
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        finalize=_keep_units_with_numbers,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda text: base64.b64encode(text.encode()).decode()
    page = environment.get_template("page.html").render(
        study=Path(plan.study).stem,
        questions=questions,
        entries=entries,
        answer_of=answer_of,
        titles=SECTIONS,
        evidence={section: blocks for section, blocks in evidence.items() if blocks},
        **provenance(plan, entries),
    )
    yield REPORT, page


def _keep_units_with_numbers(value: object) -> object:
    return re.sub(r"(?<=\d) (?=%|°C)", "\u00a0", value) if type(value) is str else value


def _evidence(entries: list[Entry], outcomes: list[Outcome]) -> dict[str, list[Evidence]]:
    counted = {id(one.inputs["duty"]): one for one in reversed(outcomes) if one.stage == "cycles"}
    draw: dict[str, Callable[[Outcome], Iterator[Picture]]] = {
        "records": operation.record,
        "duties": lambda duty: operation.duty(duty, counted[id(duty)]),
        "cells": ageing.fitted_cell,
        "lifetimes": ageing.lifetime,
        "fleets": fleet.fleet,
        "second_lives": second_life.second_life,
    }
    found: dict[str, list[Evidence]] = {section: [] for section in SECTIONS}
    for entry in entries:
        set_progress(f"drawing {entry.stage}.{entry.name}")
        caveats = [*entry.failures, *entry.remarks(inherited=False)]
        block = Evidence(entry.name, answer_of(entry), caveats, entry.notes)
        found[entry.stage].append(block)
        if (shown := entry.shown) is None or len(found[entry.stage]) > MOST_DRAWN:
            continue
        block.pictures, block.tables = list(draw[entry.stage](shown)), list(grids.of(shown))
        at = f"At {entry.where(shown)}." if entry.keys else ""
        block.notes += [f"The detail is that of one point. {at}"] * bool(at)
        if entry.stage == "duties" and shown.inputs:
            pictures = list(ageing.cycles(shown, counted[id(shown)]))
            found["cycles"].append(Evidence(entry.name, at, pictures=pictures))
        if entry.stage == "lifetimes" and (pictures := list(ageing.damage(shown))):
            found["cycles"].append(Evidence(f"{entry.name}: damage", at, pictures=pictures))
        if entry.keys:
            name = f"{entry.name} ({SECTIONS[entry.stage].lower()})"
            pictures, table = list(sweep.sweep(entry)), grids.sweep(entry)
            found["sweeps"].append(Evidence(name, pictures=pictures, tables=[table]))
    if pictures := list(ageing.side_by_side(outcomes))[:MOST_DRAWN]:
        found["lifetimes"].insert(0, Evidence("Cells side by side", pictures=pictures))
    return found


def _file_of(section: str, entry: str, picture: str, taken: set[str]) -> str:
    stem = re.sub(r"[^a-z0-9]+", "_", f"{section} {entry[:60]} {picture}".lower())
    names = (f"figures/{stem}{f'_{n}' * (n > 1)}.svg" for n in range(1, len(taken) + 2))
    taken.add(file := next(name for name in names if name not in taken))
    return file
