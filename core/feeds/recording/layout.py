"""The files of a recording."""

import json
import re
from dataclasses import asdict, dataclass

from core.errors import InputError
from core.ingest import ReadOptions

FORMAT, VERSION = "dockplan-recording", 1
MANIFEST, STATION_LIST = "recording.json", "stations.json.gz"
DAY = re.compile(r"status-(\d{4}-\d\d-\d\d)\.csv\.gz")
SNAPSHOT = re.compile(r"status-(\d{4}-\d\d-\d\d)T\d{6}Z\.csv\.gz")
SNAPSHOT_NAME = "status-%Y-%m-%dT%H%M%SZ.csv.gz"
FEED_TIME = ".feed-time"
DAMAGED = ".damaged"
COLUMNS = {  # after `time`; each with the reader's name for it
    "station_id": "station_id",
    "num_bikes_available": "bikes",
    "of_which_ebikes": "ebikes",  # earlier recordings lack it
    "num_docks_available": "free_docks",
    "num_bikes_disabled": "disabled_bikes",
    "num_docks_disabled": "disabled_docks",
    "is_installed": "installed",
    "is_renting": "renting",
    "is_returning": "returning",
    "last_reported": "last_reported",
}


@dataclass(frozen=True)
class Manifest:
    host: str
    system_id: str
    timezone: str | None

    def to_bytes(self) -> bytes:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, indent=1).encode()

    @classmethod
    def from_bytes(cls, name: str, content: bytes) -> "Manifest":
        try:
            fields = json.loads(content)
            version = fields["version"] if fields["format"] == FORMAT else 0
            if 1 <= version <= VERSION:
                return cls(
                    str(fields["host"]), str(fields["system_id"]), ReadOptions(fields["timezone"]).timezone
                )
        except (ValueError, LookupError, TypeError, RecursionError):
            version = 0
        if version > VERSION:
            raise InputError(
                f"{name} was recorded by a newer Dockplan (format {version}; this one reads up to {VERSION}). "
                "Upgrade Dockplan to read it."
            )
        raise InputError(f"{name} is damaged. Remove it; the status files can be read without it.")
