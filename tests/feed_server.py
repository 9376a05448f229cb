"""A made-up operator on 127.0.0.1, whose feeds a test can change or break."""

import json
import threading
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

NOON = 1_749_816_000  # 13 June 2025, 12:00 UTC
ZONE = "Europe/Helsinki"  # not that of the stations' positions, which are in Oslo


class Operator:
    """Stations n and s, as in tests/files.py. Each holds its `bikes`, and from version 2 on three scooters."""

    def __init__(self, port, version):
        self.root = f"http://127.0.0.1:{port}"
        self.url = f"{self.root}/gbfs.json"
        self.version = version
        self.system = "fjord"
        self.bikes = {"n": 2, "s": 7}
        self.updated = NOON
        self.ttl = 60
        self.replies = {}  # by path: a function of the request, or a list of them to use up
        self.requests = []

    def asked_for(self, name):
        return sum(name in request.path for request in self.requests)

    def document(self, name):
        three = self.version == 3
        names = ["system_information", "station_information", "station_status"]
        feeds = {"feeds": [{"name": n, "url": f"{self.root}/{n}.json"} for n in [*names, "vehicle_types"]]}
        if self.version == 1:
            feeds["feeds"].pop()
        kinds = {"bike": "bicycle", "e-bike": "bicycle", "kick": "scooter_standing" if three else "scooter"}
        data = {
            "gbfs": feeds if three else {"nb": feeds},
            "system_information": {"system_id": self.system, "timezone": ZONE},
            "vehicle_types": {
                "vehicle_types": [
                    {
                        "vehicle_type_id": k,
                        "form_factor": v,
                        "propulsion_type": "human" if k == "bike" else "electric",
                    }
                    for k, v in kinds.items()
                ]
            },
            "station_information": {"stations": [self._place(*item) for item in enumerate(self.bikes)]},
            "station_status": {"stations": [self._stock(*item) for item in self.bikes.items()]},
        }.get(name)
        stamp = datetime.fromtimestamp(self.updated, UTC).isoformat() if three else self.updated
        return data and json.dumps({"last_updated": stamp, "ttl": self.ttl, "data": data}).encode()

    def _place(self, number, key):
        name = [{"text": f"Plass {key}", "language": "nb"}] if self.version == 3 else f"Plass {key}"
        return {"station_id": key, "name": name, "lat": 59.92 - number / 100, "lon": 10.75, "capacity": 30}

    def _stock(self, key, bikes):
        row = {"station_id": key, "num_docks_available": 20 - bikes, "is_installed": 1, "is_renting": 1}
        row["last_reported"] = self.updated - 20
        if self.version == 1:
            return row | {"num_bikes_available": bikes}
        counts = {"bike": bikes - bikes // 2, "e-bike": bikes // 2, "kick": 3}
        total = "num_vehicles_available" if self.version == 3 else "num_bikes_available"
        types = [{"vehicle_type_id": kind, "count": count} for kind, count in counts.items()]
        return row | {total: bikes + 3, "vehicle_types_available": types}


def reply(body=b"", status=200, **headers):
    def send(request):
        request.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            request.send_header(name.replace("_", "-"), str(value))
        request.end_headers()
        request.wfile.write(body)

    return send


@contextmanager
def operator(version=2):
    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            feed.requests.append(self)
            path = self.path.partition("?")[0]
            special = feed.replies.get(path)
            if isinstance(special, list):
                special = special.pop(0) if special else None
            body = feed.document(path.rpartition("/")[2].removesuffix(".json"))
            with suppress(OSError):  # the client may hang up first
                (special or (reply(body) if body else reply(status=404)))(self)

        do_CONNECT = do_GET

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        feed = Operator(server.server_port, version)
        threading.Thread(target=server.serve_forever, args=(0.005,), daemon=True).start()
        try:
            yield feed
        finally:
            server.shutdown()
