"""Python's values as a study would have them: pandas' tables and series, and spans of time."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from datetime import datetime, time, timedelta
from numbers import Real
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from cellspan.duties.settings import PRICE_SERVICES, SITE_SERVICES
from cellspan.errors import InputError
from cellspan.records import frames
from cellspan.records.frames import Table
from cellspan.records.memory import read_record
from cellspan.records.record import VALUE_COLUMNS, Record
from cellspan.records.settings import RecordSettings
from cellspan.study.messages import parse
from cellspan.units import DAY_S, HOUR_S, MONTH_DAYS, YEAR_DAYS

_SECONDS_IN = {
    "s": 1.0,
    "min": 60.0,
    "h": HOUR_S,
    "days": DAY_S,
    "months": MONTH_DAYS * DAY_S,
    "years": YEAR_DAYS * DAY_S,
}
# Where a dated series stands for a record, the key's name gives its kind and its unit.
_RECORD_AT = {
    "temperature_record": {"kind": "temperature", "unit": "C"},
    "import_per_kwh": {"kind": "price", "unit": "per-kWh"},
    "import_fee_per_kwh": {"kind": "price", "unit": "per-kWh"},
    "export_per_kwh": {"kind": "price", "unit": "per-kWh"},
    "reserve_per_mw_h": {"kind": "price", "unit": "per-MW-hour"},
}
_ENDS = ("YE", "QE")
_LISTS_OF_ROWS = ("data_sheet", "then", "futures")
_LISTS_BY_COLUMN = ("service", "efficiency_curve", "site")


@contextmanager
def as_in_a_study(keys: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Outcomes stay as they are. A table that stands for a file is one, for as long as this."""
    with ExitStack() as files:
        converter = _Converter(keys, files)
        yield {key: converter.plain(value, (key,)) for key, value in _for_a_site(keys).items()}


def in_unit_of(key: str, span: Any) -> Any:
    """A span of time as a number, in the unit that the key's name ends in. Else it is unchanged."""
    unit = key.rpartition("_")[2] if "per_" not in key else ""
    if isinstance(span, str) and key.endswith("_s") and span.rstrip()[-1:].isalpha():
        try:
            span = pd.Timedelta(span if span[0].isdigit() else f"1{span}")
        except ValueError:
            return span
    if isinstance(span, pd.offsets.BaseOffset):
        try:
            span = pd.Timedelta(span.nanos, "ns")
        except ValueError:
            raise InputError(f"{key}: {span} has no fixed length. Give a Timedelta.") from None
    if not isinstance(span, timedelta | np.timedelta64):
        return span
    if unit not in _SECONDS_IN:
        raise InputError(f"{key}: is no span of time, but is given as {span!r}. Correct it.")
    try:
        return pd.Timedelta(span) / pd.Timedelta(1, "s") / _SECONDS_IN[unit]
    except ValueError as error:
        raise InputError(f"{key}: {error} Give a number.") from None


def _for_a_site(keys: dict[str, Any]) -> dict[str, Any]:
    """A table with one column of values is all load."""
    table = keys.get("path")
    is_site = isinstance(keys.get("kind"), str) and keys["kind"] == "site"
    if is_site and isinstance(table, Table) and frames.values_of(table).shape[1] == 1:
        return {"generation": [], "load": str(frames.values_of(table).columns[0])} | keys
    return keys


class _Converter:
    def __init__(self, keys: dict[str, Any], files: ExitStack) -> None:
        self._keys, self._files = keys, files

    def plain(self, value: Any, place: tuple[str, ...]) -> Any:
        key = place[-1].rpartition(".")[2]
        if key == "site" and isinstance(value, Mapping) and any(map(_is_dated, value.values())):
            value = _side_by_side(value)
        if key == "capacity_checks" and _holds_table(value):
            return self._checks(value)
        if isinstance(value, Table):
            return self._table(value, place)
        if isinstance(value, Mapping):
            return {
                _as_key(name): self.plain(one, (*place, str(name))) for name, one in value.items()
            }
        if isinstance(value, np.ndarray | pd.Index) and value.ndim:
            if key == "path" and value.dtype.kind in "fiu":
                raise InputError("path: is an array. Give it to record_from_arrays, with its step.")
            value = list(value)
        if isinstance(value, list | tuple | range):
            return [self.plain(one, place) for one in value]
        return _scalar(in_unit_of(key, value))

    def _table(self, table: Table, place: tuple[str, ...]) -> Any:
        key, name = place[-1].rpartition(".")[2], ".".join(place)
        if table.empty:
            raise InputError(f"{name}: the {type(table).__name__} is empty. Give it rows.")
        if key == "path":
            return self._file(table)
        if key == "demand_kwh" and (table.ndim == 2 or self._goes_by_dates(table)):
            return {"path": self._file(_from_their_starts(table))}
        if key in ("record", "temperature_record") or (
            key in (*_RECORD_AT, "site") and _is_dated(table)
        ):
            return self._record(table, name, key)
        if isinstance(table, pd.Series):
            is_named = table.index.inferred_type in ("string", "time", "timedelta64")
            return self.plain(table.to_dict() if is_named else table.to_numpy(), place)
        if key in _LISTS_OF_ROWS:
            return self.plain(_rows_of(table), place)
        if key == "batteries":
            return self.plain(dict(zip(map(str, table.index), _rows_of(table), strict=True)), place)
        if key in _LISTS_BY_COLUMN:
            return self.plain(dict(table.items()), place)
        if table.shape[1] == 1:
            return self.plain(table.iloc[:, 0], place)
        raise InputError(f"{name}: is a table of {table.shape[1]} columns. Give one of them.")

    def _goes_by_dates(self, demand: pd.Series) -> bool:
        return self._keys.get("period_months") is not None and _is_dated(demand)

    def _file(self, table: Table) -> str:
        folder = self._files.enter_context(TemporaryDirectory(prefix="cellspan-"))
        path = Path(folder) / type(table).__name__  # by which messages name it
        frames.write(table, path)
        return str(path)

    def _record(self, table: Table, name: str, key: str) -> Record:
        keys = _RECORD_AT.get(key) or {"kind": "site" if key == "site" else self._kind_of(table)}
        try:
            with as_in_a_study({"path": table, **keys}) as plain:
                record = read_record(parse(RecordSettings, plain))
        except InputError as error:
            raise InputError(
                f"{name}: {error} To give such keys, first make it a record with "
                f"read_record(..., kind={keys['kind']!r})."
            ) from None
        return replace(record, name=record.stage, settings=keys)

    def _kind_of(self, table: Table) -> str:
        """Of a duty's record: as its columns are named, or else as its service asks."""
        names = {str(name).lower() for name in frames.values_of(table)}
        kinds = [
            kind
            for kind, own in VALUE_COLUMNS.items()
            if names & {kind, own[0]} - {"temperature", "temperature_c"}
        ]
        service = self._keys.get("service")
        if len(kinds) == 1:
            return kinds[0]
        if service is None:
            raise InputError(
                f"record: it is not clear what the {type(table).__name__} holds. First make it a "
                'record, as with read_record(..., kind="soc").'
            )
        if isinstance(service, str) and service in (*SITE_SERVICES, *PRICE_SERVICES):
            return "site" if service in SITE_SERVICES else "price"
        return "frequency"

    def _checks(self, given: Table | Mapping[str, Any]) -> list[Any]:
        """As a list, since later stages read a lifetime's keys again, perhaps elsewhere."""
        from cellspan.lifetimes.checks import CapacityCheck, ChecksFile
        from cellspan.lifetimes.read_checks import checks_in

        if isinstance(given, pd.Series):
            if _is_dated(given) or isinstance(given.index, pd.RangeIndex):
                raise InputError(
                    "capacity_checks: its index must be the battery's age, in years or as "
                    "Timedeltas. Subtract the date on which it was new."
                )
            given = pd.DataFrame({"years": given.index, "soh": given.to_numpy()})
        if isinstance(given, pd.DataFrame) and set(given) <= set(CapacityCheck.model_fields):
            return self.plain(given.to_dict("records"), ("capacity_checks",))
        keys = given if isinstance(given, Mapping) else {"path": given}
        file = parse(ChecksFile, self.plain(keys, ("checks",)))
        return [check.model_dump() for check in checks_in(file, [])]


def _side_by_side(site: Mapping[str, Any]) -> pd.DataFrame:
    if not all(
        isinstance(one, Real) or (_is_dated(one) and one.ndim == 1) for one in site.values()
    ):
        raise InputError("site: beside a dated Series, give the other as one too, or as a number.")
    try:
        return pd.DataFrame(dict(site))
    except (TypeError, ValueError) as error:
        raise InputError(f"site: its Series cannot be aligned ({error}). Give one table.") from None


def _from_their_starts(demand: Table) -> Table:
    """pandas labels a year or a quarter by its last day, and a plan starts on the first."""
    index = demand.index
    if (
        isinstance(index, pd.DatetimeIndex)
        and str(index.freqstr or index.inferred_freq)[:2] in _ENDS
    ):
        return demand.tz_localize(None).to_period()
    return demand


def _rows_of(table: pd.DataFrame) -> list[dict[Any, Any]]:
    """A blank cell is a key that is not given."""
    return [row.dropna().to_dict() for _, row in table.astype(object).iterrows()]


def _holds_table(value: Any) -> bool:
    return isinstance(value.get("path") if isinstance(value, Mapping) else value, Table)


def _is_dated(value: Any) -> bool:
    return isinstance(value, Table) and frames.has_dates(value)


def _as_key(name: Any) -> Any:
    """A time of day becomes hours."""
    if isinstance(name, time):
        return name.hour + name.minute / 60 + name.second / HOUR_S
    return name / timedelta(hours=1) if isinstance(name, timedelta) else _scalar(name)


def _scalar(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, np.datetime64):
        value = pd.Timestamp(value)
    if isinstance(value, datetime) and value is not pd.NaT and value.tzinfo is None:
        return value.date() if value.time() == time() else value  # which may stand for its month
    if isinstance(value, pd.Period):
        return str(value)
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value
