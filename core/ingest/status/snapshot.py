"""One status snapshot as plain rows, for keeping. It needs no station list."""

from core.ingest import limits
from core.ingest.cells.text import label, whole_number
from core.ingest.columns.flags import is_closed, means_closed
from core.ingest.columns.kinds import tables_of_kind
from core.ingest.files.opening import small_table_rows
from core.ingest.files.sources import Source
from core.ingest.options import DEFAULTS

_COUNTS = ("bikes", "ebikes", "free_docks", "disabled_bikes", "disabled_docks")

StatusRow = dict[str, str | int | bool | None]


def status_rows(source: Source) -> list[StatusRow]:
    """`station_id` and `last_reported` as written; the counts, or None; `installed`, `renting`, `returning`."""
    rows: list[StatusRow] = []
    for found in tables_of_kind(source, "status", DEFAULTS, []):
        found.require(["station_id", "bikes"])
        for _, cells in small_table_rows(found.table, found.columns):
            row: StatusRow = {
                "station_id": label(cells["station_id"]),
                "last_reported": cells.get("reported", ""),
            }
            row |= {
                role: whole_number(cells.get(role, ""), -limits.MAX_DOCKS, limits.MAX_DOCKS)
                for role in _COUNTS
            }
            row |= {
                role: not means_closed(cells.get(role, "")) for role in ("installed", "renting", "returning")
            }
            if is_closed(cells):
                row |= {"renting": False, "returning": False}
            rows.append(row)
    return rows
