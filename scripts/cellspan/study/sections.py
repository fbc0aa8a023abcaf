"""The sections of a study, in the order in which they may refer to each other."""

from cellspan.study.base import Entry
from cellspan.study.cells import CellSettings
from cellspan.study.duties import DutySettings
from cellspan.study.fleets import FleetSettings
from cellspan.study.lifetimes import LifetimeSettings
from cellspan.study.records import RecordSettings
from cellspan.study.second_lives import SecondLifeSettings

SECTIONS: dict[str, type[Entry]] = {
    "records": RecordSettings,
    "duties": DutySettings,
    "cells": CellSettings,
    "lifetimes": LifetimeSettings,
    "fleets": FleetSettings,
    "second_lives": SecondLifeSettings,
}
