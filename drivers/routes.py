"""All that the drivers' port serves. A link opens one truck of one open shift, and nothing else."""

import asyncio
import json
import secrets
import time
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from core.errors import InputError
from core.shift.events import TakenOver
from core.shift.shift import NotKept, Over, Shift
from core.shift.views import for_driver
from core.storage.shifts.store import Shifts
from drivers import page
from drivers.limits import MOST_BYTES, SENDING_SECONDS, RateLimit

_READY_SECONDS = 3.0  # that an answer waits for a dispatcher that is just starting
_UNKNOWN = "This link does not work any more. The shift may have ended. Ask the planner for a new one."


def application(shifts: Shifts, limit: RateLimit) -> Starlette:
    async def truck_of(request: Request) -> tuple[Shift, int]:
        token = request.path_params["token"]
        shift, truck = await run_in_threadpool(_find, shifts, token)
        if not limit.allows((shift.id, truck), time.monotonic()):
            raise HTTPException(429, "Too many requests for this truck. Wait a second.", {"Retry-After": "1"})
        return shift, truck

    async def show_page(request: Request) -> Response:
        await truck_of(request)
        return HTMLResponse(page.HTML, headers=page.HEADERS)

    async def worker(request: Request) -> Response:
        await truck_of(request)
        scope = {"Service-Worker-Allowed": f"../{request.path_params['token']}"}
        return Response(page.WORKER, headers=page.HEADERS | scope, media_type="text/javascript")

    async def stops(request: Request) -> Response:
        return await run_in_threadpool(_answer, *await truck_of(request))

    def changing(change: Callable[[Shift, int, Mapping[str, Any]], None]) -> Callable[[Request], Any]:
        async def endpoint(request: Request) -> Response:
            shift, truck = await truck_of(request)
            await run_in_threadpool(change, shift, truck, await _body(request))
            return await run_in_threadpool(_answer, shift, truck)

        return endpoint

    routes = [
        Route("/drive/{token}", show_page),
        Route("/drive/{token}/worker.js", worker),
        Route("/drive/{token}/stops", stops),
        Route("/drive/{token}/ticks", changing(Shift.tick), methods=["POST"]),
        Route("/drive/{token}/undo", changing(Shift.undo), methods=["POST"]),
    ]
    return Starlette(routes=routes, exception_handlers={HTTPException: _refusal, InputError: _refusal})


def _find(shifts: Shifts, token: str) -> tuple[Shift, int]:
    try:
        shift = shifts.running(token)
        if shift:
            with shift.looking() as state:
                for number, truck in enumerate(state.trucks):
                    if secrets.compare_digest(truck.token.encode(), token.encode(errors="replace")):
                        return shift, number
    except Over:
        pass
    except InputError:  # not 404, or phones would give up their unsent ticks
        raise HTTPException(503, "The server cannot read this shift just now.") from None
    raise HTTPException(404, _UNKNOWN)


def _answer(shift: Shift, truck: int) -> Response:
    """A tick that is on disk is answered as such, even if the disk then refuses the next plan."""
    with shift.looking() as state:
        own = state.trucks[truck]
    with suppress(NotKept):
        if shift.opening.is_rehearsal and not own.taken_over:
            shift.record(lambda _, now: TakenOver(now, truck))
        if not own.stops:
            shift.is_ready.wait(_READY_SECONDS)
        shift.plan(truck)
    return JSONResponse(for_driver(shift, truck), headers=page.HEADERS)


async def _body(request: Request) -> dict[str, Any]:
    too_large = HTTPException(413, f"A tick has at most {MOST_BYTES:,} bytes.", {"Connection": "close"})
    if int(request.headers.get("content-length", 0)) > MOST_BYTES:
        raise too_large
    content = b""
    try:
        async with asyncio.timeout(SENDING_SECONDS):
            async for chunk in request.stream():
                if len(content := content + chunk) > MOST_BYTES:
                    raise too_large
    except (TimeoutError, ClientDisconnect):
        raise HTTPException(408, "The tick did not arrive whole.", {"Connection": "close"}) from None
    with suppress(ValueError, RecursionError):
        if isinstance(sent := json.loads(content), dict):
            return sent
    raise InputError("A tick is a JSON object.")


def _refusal(request: Request, error: Exception) -> Response:
    """As JSON, or as a page where a person has opened the link."""
    status, reason, headers = 507 if isinstance(error, NotKept) else 422, str(error), page.HEADERS
    if isinstance(error, HTTPException):
        status, reason, headers = error.status_code, error.detail, headers | dict(error.headers or {})
    if isinstance(error, Over) or status == 404:
        status, reason = 404, _UNKNOWN
    if "text/html" in request.headers.get("accept", ""):
        return HTMLResponse(page.notice(reason), status, headers)
    return JSONResponse({"error": reason}, status, headers)
