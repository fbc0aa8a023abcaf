"""Where long work says how far it has come. A running job prints the latest word now and then."""

_latest = {"point": "", "within": ""}


def set_share_done(points_done: int, points: int) -> None:
    _latest.update(point=f"point {points_done + 1} of {points}" if points > 1 else "", within="")


def set_progress(text: str) -> None:
    """Cheap enough to call once a block."""
    _latest["within"] = text


def latest_progress() -> str:
    return ", ".join(filter(None, _latest.values()))
