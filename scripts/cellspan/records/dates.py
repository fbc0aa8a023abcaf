"""A record's times as its reader knows them: on its own clock."""

from datetime import UTC, datetime

from cellspan.study.stamps import zone_of

_EARLIEST = datetime(1, 1, 2, tzinfo=UTC)  # that every clock can show


def on_clock(stamp: str, zone: str) -> str:
    """An ISO 8601 stamp as, say, 3 March 2025 14:05, with seconds where it has any."""
    local = max(datetime.fromisoformat(stamp), _EARLIEST).astimezone(zone_of(zone))
    time = f"{local:%H:%M:%S}" if local.second else f"{local:%H:%M}"
    return f"{local.day} {local:%B %Y} {time}"


def zone_in_words(zone: str) -> str:
    return f"UTC{zone}" if zone[0] in "+-" else zone
