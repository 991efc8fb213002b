"""The daemon: how fast `status` answers under load, and whether reruns leak."""

import json
import os
import selectors
import socket
import subprocess
import time
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path

from harness import Bedcast, at_most, finish, show, workspace

CLIENTS, STATUS_SECONDS, SITES = 100, 5, 11
RERUNS, WARM_UP = 1000, 100
PUBLISHED = "published/forecast.xlsx"
LONG_FORECAST = {"forecast.replications": 10_000_000, "forecast.horizon": 366}


def request(method: str, params: Mapping[str, object] | None = None) -> bytes:
    message = {"jsonrpc": "2.0", "id": 1, "method": method, "params": params}
    return json.dumps(message).encode() + b"\n"


def connect(bedcast: Bedcast) -> socket.socket:
    client = socket.socket(socket.AF_UNIX)
    client.connect(str(bedcast.folder / "d.sock"))
    return client


def call(bedcast: Bedcast, method: str, params: Mapping[str, object] | None = None) -> bytes:
    with connect(bedcast) as client, client.makefile("rb") as lines:
        client.sendall(request(method, params))
        answer = lines.readline()
    assert "result" in json.loads(answer), answer
    return answer


@contextmanager
def running(bedcast: Bedcast, *args: object, until: str = PUBLISHED) -> Iterator[int]:
    """A daemon that has made the file `until`, by default its first round's; yields its id."""
    options = ["--socket=d.sock", "--set=daemon.max_request_cost=1e9", *args]
    command = bedcast.command("daemon", *options)
    with subprocess.Popen(
        command, cwd=bedcast.folder, env=bedcast.env, stderr=subprocess.DEVNULL
    ) as daemon:
        try:
            while not (bedcast.folder / until).exists():
                assert daemon.poll() is None, "the daemon stopped"
                time.sleep(0.05)
            yield daemon.pid
        finally:
            daemon.terminate()


def status_milliseconds(bedcast: Bedcast) -> list[float]:
    """Each client asks again as soon as it has its answer."""
    waits: list[float] = []
    asked: dict[socket.socket, float] = {}
    question = request("status")

    def ask(client: socket.socket) -> None:
        asked[client] = time.perf_counter()
        client.sendall(question)

    with ExitStack() as stack, selectors.DefaultSelector() as selector:
        for _ in range(CLIENTS):
            client = stack.enter_context(connect(bedcast))
            selector.register(client, selectors.EVENT_READ, client)
            ask(client)
        end = time.perf_counter() + STATUS_SECONDS
        while time.perf_counter() < end:
            for key, _ in selector.select():
                if key.data.recv(1 << 16).endswith(b"\n"):
                    waits.append(1000 * (time.perf_counter() - asked[key.data]))
                    ask(key.data)
    return sorted(waits)


def status_under_load(bedcast: Bedcast) -> None:
    with connect(bedcast) as slow:
        slow.sendall(request("forecast", {"set": LONG_FORECAST}))
        while b'"running"' not in call(bedcast, "status"):
            time.sleep(0.05)
        waits = status_milliseconds(bedcast)
        assert b'"running"' in call(bedcast, "status"), "the long forecast ended too soon"
    name = f"status, {SITES} sites, {CLIENTS} clients, during a forecast"
    show(f"{name}: median", waits[len(waits) // 2], "ms", f"of {len(waits):,} answers")
    at_most(f"{name}: P99", waits[len(waits) * 99 // 100], 50, "ms")


def footprint(bedcast: Bedcast, pid: int) -> tuple[float, int]:
    """Resident megabytes and open descriptors, once it has published all that it holds."""
    while True:
        status = json.loads(call(bedcast, "status"))["result"]
        newest = json.loads(call(bedcast, "runs"))["result"]["runs"][0]["run_id"]
        time.sleep(0.3)
        if status["published"]["run_id"] == newest:
            break
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6, len(os.listdir(f"/proc/{pid}/fd"))


def reruns(bedcast: Bedcast, pid: int) -> None:
    def measure_after(count: int) -> tuple[float, int]:
        for seed in range(count):
            settings = {"forecast.replications": 200, "forecast.seed": seed}
            call(bedcast, "forecast", {"site": "S0", "set": settings})
        return footprint(bedcast, pid)

    first, last = measure_after(WARM_UP), measure_after(RERUNS)
    show(f"memory after {WARM_UP} reruns", first[0], "MB")
    at_most(f"growth over the next {RERUNS:,}", last[0] - first[0], 2, "MB")
    at_most(f"descriptors gained, beyond {first[1]}", last[1] - first[1], 0, "")


def main() -> None:
    with workspace() as bedcast:
        sites = [f"--site=S{number}" for number in range(SITES)]
        bedcast.run("generate", *sites, "--as-of=2020-11-15", "--layout=daily", "--out=daily.csv")
        bedcast.run("ingest", "daily.csv")
        with running(bedcast) as pid:
            status_under_load(bedcast)
            reruns(bedcast, pid)
    finish()


if __name__ == "__main__":
    main()
