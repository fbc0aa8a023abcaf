"""What opening a file can show."""

from cellspan.findings import SLIGHT, caveat, effect, note


@note
def encoding_inferred(encoding: str) -> str:
    return f"The text is read as {encoding}."


@note
def wide_table(each_column: str) -> str:
    return f"Each column is one {each_column}."


@effect(SLIGHT)
@caveat
def miscounted_values(file: str, lacking: float) -> str:
    return (
        f"{file} has {abs(lacking):,.0f} values {'fewer' if lacking > 0 else 'more'} than its "
        "start and end imply. It does not say where, so they are counted from its start."
    )
