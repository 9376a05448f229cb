"""For the shift benchmarks: a feed on 127.0.0.1, and the drivers' server in a process that can be killed.

The server is the one that `dockplan shift serve` runs, but on a clock that the benchmark moves. As that clock is
fast, the server looks for work more often, and has no limit on the rate of requests.
"""

import json
import math
import multiprocessing
import threading
import time
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

import urllib3

from benchmarks.browser import free_port
from core.arrays import Ints
from core.storage.kept.store import Store
from core.storage.shifts.store import Shifts
from core.system import Stations
from drivers.limits import RateLimit
from drivers.server import Door, DriverServer

_PROCESSES = multiprocessing.get_context("spawn")
_BEAT_SECONDS, _PATIENCE_SECONDS = 0.003, 300


def until(condition: Callable[[], object]) -> None:
    began = time.monotonic()
    while not condition():
        if time.monotonic() > began + _PATIENCE_SECONDS:
            raise TimeoutError("The server does not go on.")
        time.sleep(0.002)


class Server:
    def __init__(self, folder: Path) -> None:
        self.store, self.door = Store(folder / "kept"), Door(port=free_port())
        self.time = _PROCESSES.RawValue("d")  # in seconds since 1970
        self.kills = 0
        self._pool = urllib3.PoolManager(maxsize=4, retries=False, timeout=60)

    def start(self) -> None:
        self.process = _PROCESSES.Process(target=_serve, args=(self.store, self.door, self.time), daemon=True)
        self.process.start()
        until(lambda: self.ask("/"))

    def kill(self) -> None:
        """As `kill -9` does."""
        self.process.kill()
        self.process.join()

    def ask(self, path: str, tick: dict[str, Any] | None = None) -> tuple[int, Any] | None:
        """The status and the content. None if no answer comes."""
        try:
            answer = self._pool.request("POST" if tick else "GET", self.door.address + path, json=tick)
        except urllib3.exceptions.HTTPError:
            return None
        return answer.status, answer.json()


def _serve(store: Store, door: Door, now: Any) -> None:
    shifts = Shifts(store, lambda: float(now.value))
    DriverServer(shifts, door, beat=_BEAT_SECONDS, limit=RateLimit(burst=math.inf)).wait()


class Feed:
    """GBFS of what was last published."""

    def __init__(self, stations: Stations, timezone: str, now: Callable[[], float]) -> None:
        self._stations, self.is_down = stations, False
        self.asked = -math.inf  # when the status last was
        web = self._web = ThreadingHTTPServer(("127.0.0.1", 0), self._handler(now))
        root = f"http://127.0.0.1:{web.server_port}"
        self.address, self._files = f"{root}/gbfs.json", dict[str, bytes]()
        names = "system_information", "station_information", "station_status"
        places = zip(stations.ids, stations.names, stations.lat, stations.lon, strict=True)
        listed = [{"station_id": key, "name": name, "lat": lat, "lon": lon} for key, name, lat, lon in places]
        self._put("gbfs", {"en": {"feeds": [{"name": name, "url": f"{root}/{name}.json"} for name in names]}})
        self._put("system_information", {"system_id": "benchmark", "timezone": timezone})
        self._put("station_information", {"stations": listed})
        threading.Thread(target=web.serve_forever, daemon=True).start()

    def publish(self, stock: Ints, stamp: int) -> None:
        counts = zip(self._stations.ids, stock.tolist(), (self._stations.docks - stock).tolist(), strict=True)
        rows = [
            {
                "station_id": key,
                "num_bikes_available": bikes,
                "num_docks_available": free,
                "last_reported": stamp,
            }
            for key, bikes, free in counts
        ]
        self._put("station_status", {"stations": rows}, stamp)

    def close(self) -> None:
        self._web.shutdown()
        self._web.server_close()

    def _put(self, name: str, data: object, stamp: int = 0) -> None:
        self._files[f"/{name}.json"] = json.dumps({"last_updated": stamp, "ttl": 60, "data": data}).encode()

    def _handler(self, now: Callable[[], float]) -> type[BaseHTTPRequestHandler]:
        feed = self

        class Handler(BaseHTTPRequestHandler):
            def do_GET(self) -> None:
                content, is_down = feed._files[self.path], feed.is_down
                if is_down or "status" in self.path:
                    feed.asked = now()
                self.send_response(503 if is_down else 200)
                self.end_headers()
                self.wfile.write(content)

            def log_message(self, *_: object) -> None:
                pass

        return Handler
