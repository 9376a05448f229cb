"""The server's memory while a zipped New York month goes through the Data page (Linux).

    python -m benchmarks.upload [--trips 5000000] [--folder DIR]

The figures are the kernel's high-water mark for the server's process. `--folder` keeps the generated files.
"""

import argparse
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.browser import chromium, new_page, serving, settle, upload_city, visit
from benchmarks.reading import write_month, write_zip
from benchmarks.timing import hardware

LIMIT = 1500  # MB
_PATIENCE = 600_000  # milliseconds


def peak(pid: int, after: str) -> float:
    kilobytes = re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())[0]
    megabytes = int(kilobytes) * 1024 / 1e6
    print(f"{megabytes:7,.0f} MB at most, {after}", flush=True)
    return megabytes


def measure(packed: Path, scratch: Path, trips: int) -> float:
    read = f"Read {trips:,} rows"
    with chromium(maps=False) as browser:
        page = new_page(browser)
        page.set_default_timeout(_PATIENCE)
        with serving(scratch / "log") as server:
            page.goto(f"{server.url}/Data")
            settle(page)
            peak(server.pid, "with the example")
            upload_city(page, packed, packed.with_name("stations.csv"))
            page.get_by_text(read).wait_for()
            uploading = peak(
                server.pid, f"once {packed.stat().st_size / 1e6:,.0f} MB are uploaded, read, kept and shown"
            )
            visit(page, "Plan")
            peak(server.pid, "once the recommended plan is shown too")
        print(
            f"{sum(file.stat().st_size for file in scratch.rglob('*.dockplan')) / 1e6:7,.0f} MB kept on disk"
        )
        with serving(scratch / "log") as server:
            page.goto(f"{server.url}/Data")
            page.get_by_text(read).wait_for()
            settle(page)
            return max(uploading, peak(server.pid, "in a restarted server that has brought it back"))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("--trips", type=int, default=5_000_000)
    parser.add_argument("--folder", type=Path)
    args = parser.parse_args()
    print(hardware())
    with TemporaryDirectory() as scratch:
        packed = (args.folder or Path(scratch)) / f"{args.trips}.zip"
        if not packed.exists():
            packed.parent.mkdir(parents=True, exist_ok=True)
            write_month(packed.with_suffix(".csv"), args.trips)
            write_zip(packed, packed.with_suffix(".csv"))
        sys.exit(measure(packed, Path(scratch), args.trips) > LIMIT)


if __name__ == "__main__":
    main()
