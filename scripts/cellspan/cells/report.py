"""A fitted cell in words and tables."""

from cellspan.cells.result import FittedCell
from cellspan.report.part import Detail, Headline, Measure, StageReport
from cellspan.wording import counted, number, percent

HEADINGS = {
    "curve": "Curve",
    "form": "Form",
    "r2": "R²",
    "rmse": "Error",
    "held_back_rmse": "Error, held back",
    "chosen": "Chosen",
    "remark": "Remark",
}
COEFFICIENT_HEADINGS = {
    "coefficient": "Coefficient",
    "value": "Fitted",
    "sd": "±",
    "prior_value": "Prior",
    "prior_sd": "Prior ±",
}


def answer(cell: FittedCell) -> str:
    if cell.settings.get("data_sheet") and not cell.settings.get("path"):
        points = counted(cell.point_count, "point")
        return f"The {cell.model} model is fitted to {points} of a data sheet."
    text = f"The {cell.model} model fits {cell.point_count:,} points with an error of "
    text += " ".join(_error(cell, cell.rmse))
    if cell.held_back_rmse:
        text += f", and of {_error(cell, cell.held_back_rmse)[0]} on tests that were held back"
    if cell.held_back_inside_share is not None:
        text += f". Of those, {percent(cell.held_back_inside_share)} lie inside its 80 % band"
    return f"{text}."


def headline(cell: FittedCell) -> Headline:
    if cell.held_back_rmse:
        return Headline(*_error(cell, cell.held_back_rmse), "Error on tests that were held back")
    return Headline(*_error(cell, cell.rmse), f"Error on its {counted(cell.point_count, 'point')}")


def _error(cell: FittedCell, rmse: float) -> tuple[str, str]:
    is_soh = cell.y_label == "SOH"
    return (number(100 * rmse, 2), "points of SOH") if is_soh else (number(rmse, 2), "full cycles")


def details(cell: FittedCell) -> list[Detail]:
    if cell.forms is None:
        table, headings = cell.coefficients, COEFFICIENT_HEADINGS
        return [Detail("coefficients", "Coefficients", table, headings, is_folded=True)]
    return [Detail("forms", "Forms compared", cell.forms, HEADINGS)]


REPORT = StageReport[FittedCell](
    title="Fitted cells",
    noun="Cell",
    headline=headline,
    answer=answer,
    measure=Measure(lambda cell: cell.rmse, "error of the fit", best="least"),
    details=details,
    sources=lambda cell: [cell.spec["source"]],
)
