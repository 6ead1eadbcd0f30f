"""A user's own OSRM server. Only `lrpc matrix --server` makes one: no spec can."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any
from urllib.parse import unquote

import numpy as np
import urllib3
from urllib3.exceptions import HTTPError, LocationParseError

from lrpdsl.io.files import refusal
from lrpdsl.io.roads.engine import Engine
from lrpdsl.problem import Floats, SpecError

RETRIES = 3
BACKOFF, LONGEST_WAIT = 0.5, 30  # seconds
BUSY = (408, 429, 500, 502, 503, 504)
TOO_LARGE = (413, 414, 431)


class ServerEngine(Engine):
    side = 100  # the limit of a server that was given none

    def __init__(self, address: str, timeout: float) -> None:
        try:
            url = urllib3.util.parse_url(address)
        except LocationParseError:
            url = urllib3.util.Url()
        if url.scheme not in ("http", "https") or not url.host or url.query or url.fragment:
            remedy = "write it like http://localhost:5000"
            raise refusal("--server needs the address of an OSRM server", None, remedy)
        self.address = url._replace(auth=None).url.rstrip("/")  # messages show no password
        retries = urllib3.Retry(
            RETRIES, status_forcelist=BUSY, backoff_factor=BACKOFF, retry_after_max=LONGEST_WAIT
        )
        login = url.auth and unquote(url.auth)
        headers = urllib3.make_headers(accept_encoding=True, basic_auth=login, user_agent="lrpdsl")
        self._pool = urllib3.PoolManager(headers=headers, retries=retries, timeout=timeout)

    def ask_table(self, origins: Floats, ends: Floats) -> Any:
        numbers = list(map(str, range(len(origins) + len(ends))))
        sources, destinations = ";".join(numbers[: len(origins)]), ";".join(numbers[len(origins) :])
        options = f"&sources={sources}&destinations={destinations}&annotations=distance,duration"
        status, answer = self._ask("table", np.vstack([origins, ends]), options)
        largest = max(len(origins), len(ends))
        if largest > 1 and (status in TOO_LARGE or answer.get("code") == "TooBig"):
            self.side = largest // 2
            return None

        def is_whole() -> bool:
            tables = np.array([answer["distances"], answer["durations"]], float)
            return tables.shape == (2, len(origins), len(ends)) and _has_spots(
                answer["sources"], len(origins)
            )

        return self._checked(status, answer, is_whole)

    def ask_nearest(self, point: Floats) -> Any:
        status, answer = self._ask("nearest", point[None])
        return self._checked(status, answer, lambda: _has_spots(answer["waypoints"], 1))

    def _ask(self, service: str, points: Floats, options: str = "") -> tuple[int, dict[str, Any]]:
        """A place's distance from its road is judged here, so the server's own radius is lifted."""
        places = ";".join(f"{lon:.6f},{lat:.6f}" for lat, lon in points.tolist())
        query = f"generate_hints=false&radiuses={';'.join(['unlimited'] * len(points))}{options}"
        try:
            # A redirect would send the places to a host that the user did not name.
            response = self._pool.request(
                "GET", f"{self.address}/{service}/v1/driving/{places}?{query}", redirect=False
            )
        except HTTPError as error:
            cause = getattr(error, "reason", error)
            cause = getattr(cause.__cause__, "strerror", None) or str(cause).rpartition("): ")[2]
            message = f"the server {self.address} gave no answer in {RETRIES + 1} tries: {cause}"
            raise refusal(message, None, "check that it runs, or raise --timeout") from None
        with suppress(ValueError):
            if isinstance(answer := response.json(), dict):
                return response.status, answer
        return response.status, {}

    def _checked(self, status: int, answer: dict[str, Any], is_whole: Callable[[], bool]) -> Any:
        with suppress(LookupError, TypeError, ValueError):
            if answer["code"] == "Ok" and is_whole():
                return answer
        if answer.get("code", "Ok") != "Ok":
            said = f"{answer['code']}: {answer.get('message', '')}"[:200]
            raise SpecError(f"the server {self.address} refused a question: {said}")
        message = f"the server {self.address} did not answer as OSRM does (HTTP status {status})"
        raise refusal(message, None, "give its address without /table, and without a redirect")


def _has_spots(waypoints: Any, count: int) -> bool:
    spots = np.array([waypoint["location"] for waypoint in waypoints], float)
    return spots.shape == (count, 2) and bool(np.isfinite(spots).all())
