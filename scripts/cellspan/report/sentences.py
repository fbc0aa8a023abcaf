"""Each entry's answer in plain words."""

from cellspan.report.entries import Entry
from cellspan.store.outcome import Outcome
from cellspan.wording import counted


def answer_of(entry: Entry) -> str:
    if entry.shown is None:
        return "Failed." if entry.outcomes[0].status == "failed" else "There is no answer."
    return f"{spread_of(entry)} {answer_at(entry, entry.shown)}".lstrip()


def answer_at(entry: Entry, outcome: Outcome) -> str:
    sentence, at = entry.report.answer(outcome), entry.at(outcome)
    if outcome is entry.chosen:
        return f"The best is {at}. {sentence}"
    return f"{at[0].upper()}{at[1:]}: {sentence}" if at else sentence


def spread_of(entry: Entry) -> str:
    """What a sweep shows as a whole."""
    if len(entry.outcomes) == 1:
        return ""
    measure = entry.report.measure
    known = {one: value for one in entry.answered if (value := measure.of(one)) is not None}
    sentences = []
    if known:
        in_order = sorted(known, key=lambda outcome: known[outcome])
        lowest, highest = in_order[0], in_order[-1]
        low, high = (measure.amount(known[end], entry.currency) for end in (lowest, highest))
        span = f"runs from {low} ({entry.where(lowest)}) to {high} ({entry.where(highest)})"
        if low == high:
            span = f"stays at {low}"
        sentences.append(f"Over {len(entry.outcomes):,} points, {measure.words} {span}.")
    if unknown := len(entry.answered) - len(known):
        meaning = measure.where_none or "unknown"
        sentences.append(f"At {counted(unknown, 'point')}, {measure.words} is {meaning}.")
    return " ".join([*sentences, *entry.report.on_sweep(entry.answered)])
