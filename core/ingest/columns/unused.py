"""Columns that got no role, but may matter. The planner hears of them, and can give them one."""

from core.ingest.cells.text import is_blank, whole_number
from core.ingest.columns.flags import is_mixed_flag
from core.ingest.columns.recognise import Recognised
from core.ingest.columns.vocabulary import meanings
from core.words import listing, quoted

_COUNTS_NOW = {"available", "disabled", "stock", "initial", "min"}
_NOT_AMOUNTS = {"id", "code", "order", "truck", "date", "time", "lat", "lon", "x", "y"}
_OTHER_FLAGS = {"bike", "electric", "classic", "cargo", "scooter", "dock", "count", "id", "valet", "virtual"}
_USUAL_DOCKS = (2, 100)


def flag_notes(found: Recognised) -> list[str]:
    """GBFS has many flags of its own, such as is_charging_station, so there the heading must suggest it too."""
    if "active" in found.chosen:
        return []
    table = found.table
    flags = [
        quoted(table.names[column])
        for column in found.unused()
        if is_mixed_flag(table.values(column))
        and not (said := meanings(table.header[column])) & _OTHER_FLAGS
        and (not table.is_feed or said & {"active", "closed", "status"})
    ]
    if not flags:
        return []
    return [
        f"Not used in {table.name}: {listing(flags)}. If such a column says which stations are in service, "
        "choose it as the “Open or closed” column, or rename it to active."
    ]


def settle_docks(found: Recognised) -> list[str]:
    """Without a column of docks, take the only one whose heading and numbers suggest them, or name those that may."""
    table = found.table
    if "capacity" in found.chosen or (
        "capacity" in found.columns and table.values(found.columns["capacity"])
    ):
        return []
    possible = [column for column in found.unused() if _may_hold_docks(found, column)]
    likely = [column for column in possible if _suggests_docks(table.header[column])]
    if len(likely) == 1:
        found.columns["capacity"] = likely[0]
        return [
            f"The column {quoted(table.names[likely[0]])} of {table.name} was taken for the number of docks."
        ]
    if not possible:
        return []
    names = " or ".join(quoted(table.names[column]) for column in (likely or possible)[:5])
    return [
        f"The docks in {table.name} may be in {names}. "
        "If so, choose it as the “Number of docks” column, or rename it to capacity."
    ]


def _may_hold_docks(found: Recognised, column: int) -> bool:
    if meanings(found.table.header[column]) & (_COUNTS_NOW | _NOT_AMOUNTS):
        return False
    values = [whole_number(text, 0, 1000) for text in found.table.values(column) if not is_blank(text)]
    numbers = sorted(value for value in values if value is not None)
    is_row_number = len(numbers) > 2 and values == list(range(numbers[0], numbers[0] + len(numbers)))
    if not numbers or len(numbers) < len(values) or is_row_number:
        return False
    return _USUAL_DOCKS[0] <= numbers[len(numbers) // 2] <= _USUAL_DOCKS[1]


def _suggests_docks(heading: str) -> bool:
    said = meanings(heading)
    return bool(said & {"dock", "capacity"}) or said - {"station"} == {"count"}
