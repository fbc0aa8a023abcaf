"""Where long work says how far it has come. A running job prints the latest word now and then."""

_latest = ""


def set_progress(text: str) -> None:
    """Cheap enough to call once a block."""
    global _latest
    _latest = text


def latest_progress() -> str:
    return _latest
