"""How much Dockplan reads. Each limit is well above real use, and stops input before memory runs out."""

from core.errors import InputError

MAX_UNPACKED_BYTES = 16 * 10**9  # per uploaded file; a year of New York is about 9 GB
MAX_PACKING_RATIO = 200  # real trips pack about five to one
SMALL_BYTES = 200 * 10**6  # up to here any packing ratio is accepted
MAX_DOCUMENT_BYTES = 500 * 10**6  # JSON and workbooks, which are read whole
MAX_WORKBOOK_CELLS = 20_000_000  # from A1 to each sheet's last filled row and column, at 32 bytes each
FEW_CELLS = 2_000_000  # up to here a workbook may be as empty as it likes
MAX_CELLS_PER_FILLED = 20
MAX_NESTING = 4  # archives within archives
MAX_ARCHIVE_FILES = 20_000
MAX_LINE_BYTES = 2**20
MAX_ROWS = 100_000_000  # trips, or status readings, in one upload
MAX_STATIONS = 10_000
MAX_STATION_LABELS = 500_000  # different station ids and names in one trip file
MAX_BIKES = 500_000  # a column with more different ids in one file does not name bikes
MAX_DOCKS = 10_000  # at one station; also bounds its bikes
MAX_DEMAND = 100_000  # at one station in one scenario, either way
MAX_STATION_SCENARIOS = 50_000_000


class TooLarge(InputError):
    """Input past a limit."""


def check(name: str, amount: float, limit: int, what: str, remedy: str) -> None:
    """Refuse the file `name` if it holds more of `what` than the limit."""
    if amount > limit:
        raise TooLarge(f"{name} has more than {limit:,} {what}, the most that Dockplan reads. {remedy}")
