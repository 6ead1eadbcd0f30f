"""`lrpc matrix`, with a real OSRM server and with one that misbehaves, both on loopback."""

import csv
import json
import socket
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

import lrpdsl
from lrpdsl.io.roads import graph, server
from lrpdsl.problem.roads import Profile
from tests.roads.maps import spec, table

SHOPS = {f"c{n}": (0.3 * (n % 4) + 1.5, 0.25 * n + 0.1) for n in range(11)}
PLACES = table("depots", {"D": (0, 0)}) + table("customers", {"a": (1, 0), "b": (2, 0)}, demand=1)


def pairs(name="m.csv"):
    with open(name, encoding="utf-8-sig") as file:
        return {(a, b): (float(km), float(t)) for a, b, km, t in list(csv.reader(file))[1:]}


@pytest.fixture
def osrm(town):
    """It takes tables of 3 by 3."""
    base = graph.graph_of(graph.open_extract(str(town), None), Profile("car"))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    command = [graph.engine_folder() / "bin" / "osrm-routed", base, "--max-table-size", "3"]
    command += ["--ip", "127.0.0.1", "--port", str(port), "--threads", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert any("waiting for requests" in line for line in process.stdout)
            threading.Thread(target=process.stdout.read, daemon=True).start()
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


@pytest.fixture
def fake(monkeypatch, lrpc):
    """It gives the `faults` first, and then 1 km and 1 min for each pair but from a to b."""
    monkeypatch.setattr(server, "BACKOFF", 0)
    Path("spec.lrp").write_text(PLACES + 'vehicle van\ntravel matrix { distance = "m.csv" }')
    released = threading.Event()

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            listener.asked.append(self)
            status, body = listener.faults.pop(0) if listener.faults else (200, self.table())
            if status is None:
                released.wait()
                return
            self.send_response(status)
            self.send_header("Location", "/moved")
            self.end_headers()
            self.wfile.write(body.encode())

        def table(self):
            url = urlsplit(self.path)
            spots = [json.loads(f"[{pair}]") for pair in url.path.rpartition("/")[2].split(";")]
            origins, ends = (
                [spots[int(number)] for number in parse_qs(url.query)[name][0].split(";")]
                for name in ("sources", "destinations")
            )
            answer = {"code": "Ok", "sources": [{"location": spot} for spot in origins]}
            for name, unit in ("distances", 1000), ("durations", 60):
                answer[name] = [[None if 9 < a[0] < b[0] else unit for b in ends] for a in origins]
            return json.dumps(answer)

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listener:
        listener.asked, listener.faults = [], []
        listener.url = f"http://127.0.0.1:{listener.server_port}"
        threading.Thread(target=listener.serve_forever, args=[0.01]).start()
        yield listener
        released.set()
        listener.shutdown()


def test_a_real_server_gives_the_maps_own_pairs_in_tiles_within_its_limit(town, osrm, lrpc):
    Path("spec.lrp").write_text(spec(town, SHOPS))
    assert lrpc("matrix spec.lrp --to own.csv").out == "Wrote 132 pairs to own.csv.\n"
    assert lrpc(f"matrix spec.lrp --to m.csv --server {osrm} --json").json["pairs"] == 132
    assert pairs() == pairs("own.csv")
    Path("spec.lrp").write_text(spec(town, SHOPS | {"hut": (0, -3)}))
    assert "hut is 3 km from" in lrpc(f"matrix spec.lrp --to m.csv --server {osrm}").err


def test_a_real_servers_null_names_the_place(town, osrm, lrpc):
    Path("spec.lrp").write_text(spec(town, SHOPS | {"isle": (-2, 0.5)}))
    found = lrpc(f"matrix spec.lrp --to m.csv --server {osrm}")
    assert (found.status, Path("m.csv").exists()) == (2, False)
    assert "customer isle is on a piece of road that is cut off" in found.err


def test_the_pairs_read_back_as_the_same_travel(valley, lrpc):
    fleet = "vehicle van\nvehicle lorry { profile = truck }"
    text = spec(valley, {"=far": (4, 0), 'Bäck, "B"': (5.5, -2)}, more=fleet)
    Path("spec.lrp").write_text(text, "utf-8")
    assert "add --vehicle with one of: van, lorry" in lrpc("matrix spec.lrp --to m.csv").err
    assert lrpc("matrix spec.lrp --to m.csv --vehicle lorry").status == 0
    assert pairs()["D", "'=far"][0] == pytest.approx(10, rel=0.01)
    again = 'use "spec.lrp"\ntravel matrix { distance = "m.csv", time = "m.csv", time_unit = min }'
    nodes = np.arange(3)
    read, own = (p.travel.arcs(1, nodes[:, None], nodes) for p in map(lrpdsl.loads, (again, text)))
    assert np.allclose(read, own)


def test_any_travel_can_be_written_but_over_nothing_else(lrpc):
    for _ in range(2):
        assert lrpc("matrix spec.lrp --to m.csv").status == 0
    assert pairs()["c1", "c2"] == (5, 5)
    Path("shops.csv").write_text("id,x,y\n")
    assert "would be replaced" in lrpc("matrix spec.lrp --to shops.csv").err
    assert "is no .csv file" in lrpc("matrix spec.lrp --to spec.lrp").err
    assert Path("shops.csv").read_text() == "id,x,y\n"


def test_a_busy_server_is_asked_again_and_a_lone_null_forbids_its_arc(fake, lrpc):
    fake.faults += [(503, ""), (None, ""), (429, "")]
    assert lrpc(f"matrix spec.lrp --to m.csv --server {fake.url} --timeout 1").status == 0
    assert (pairs()["a", "b"], pairs()["b", "a"]) == ((np.inf, np.inf), (1, 1))


@pytest.mark.parametrize(
    ("fault", "tries", "words"),
    [
        ((500, ""), 4, "gave no answer in 4 tries"),
        ((None, ""), 4, "timed out"),
        ((200, "<html>"), 1, "did not answer as OSRM does"),
        ((200, '{"code": "Ok", "distances": [[1]], "durations": [[1]]}'), 1, "did not answer as"),
        ((302, ""), 1, "HTTP status 302"),
        ((400, '{"code": "InvalidOptions", "message": "no"}'), 1, "InvalidOptions: no"),
        ((400, '{"code": "TooBig"}'), 2, "TooBig"),
    ],
)
def test_a_failing_server_is_named_without_its_password(fake, lrpc, fault, tries, words):
    fake.faults += [fault] * 9
    url, timeout = fake.url.replace("//", "//me:secret@"), 9 if fault[0] else 0.3
    found = lrpc(f"matrix spec.lrp --to m.csv --server {url} --timeout {timeout}")
    assert (found.status, len(fake.asked), Path("m.csv").exists()) == (2, tries, False)
    assert words in found.err
    assert fake.url in found.err
    assert fake.asked[0].headers["Authorization"].startswith("Basic")


@pytest.mark.parametrize("address", ["localhost", "http://", "file:///m.csv"])
def test_an_address_must_be_a_servers(lrpc, address):
    assert (
        "--server needs the address" in lrpc(f"matrix spec.lrp --to m.csv --server {address}").err
    )


def test_no_spec_can_ask_a_server(fake, lrpc):
    for entries in f'map = "{fake.url}/region.osm.pbf"', f'server = "{fake.url}"':
        Path("spec.lrp").write_text(PLACES + f"vehicle van\ntravel roads {{ {entries} }}")
        assert lrpc("check spec.lrp").status == 2
    assert not fake.asked
