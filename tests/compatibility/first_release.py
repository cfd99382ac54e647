"""A program written against the first release. It prints every name that it relies on, one on each line.

first_release.txt is what it printed then. Neither file is ever changed.
"""

import json
import re
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

import monitor

COMMAND = (sys.executable, "-m", "monitor")
CONFIG = """
listen: 127.0.0.1:0
data_dir: ./data
poll: 0.5s
workers: 2
networks:
  - name: forum
    source:
      {path: log.csv, format: csv, encoding: utf-8, delimiter: ",", columns: "source,target,time",
       bots: [ci-*], keep_bots: false, undirected: false, earliest: 2000-01-01, day_first: true}
    window: 28d
    step: 28d
    clock: data
    retention: 3650d
    redundancy: true
    teams: [{name: docs, seeds: [member1, member2], limit: 50}]
    thresholds:
      {retention: {enter: 0.7, leave: 0.65}, reciprocity: 0.2, structure_gain: 0.06, persistence: 0.25,
       continuity: 0.2, min_members: 10, min_ties: 15, dormant_below: 0.1, dormant_after: 7d,
       shift_drop: 0.15}
  - {name: chat, source: {push: true}}
alerts:
  - {webhook: "http://127.0.0.1:1/", secret: whsec_c2l4dGVlbiBieXRlcyBhbmQgbW9yZSB0aGFuIHRoYXQ=, name: hook,
     networks: [forum], events: [transition, shift], member_names: true}
access: {read_token: reader, push_token: pusher, public: false}
"""
QUESTIONS = (
    "analyze log.csv --window 28d --step 28d --threshold retention.enter=0.6 --redundancy --workers 1",
    "check --config monitor.yaml",
    "status --config monitor.yaml --network forum",
    "alerts pending --config monitor.yaml",
    "snapshot list --config monitor.yaml --network forum",
    "snapshot diff --config monitor.yaml --network forum",
    "inspect communities --config monitor.yaml --network forum",
    "inspect strength log.csv --top 3",
    "compress log.csv -o graph.nk2 --order dfs",
)
ROUTES = ("", "/forum", "/forum/snapshots/2100-01-01", "/forum/members?prefix=m")


def run(arguments):
    return subprocess.run([*COMMAND, *arguments.split()], capture_output=True, text=True, check=True).stdout


def flags(command, path=""):
    words = (word for each in command.params for word in (*each.opts, *each.secondary_opts))
    yield from (f"flag{path} {word}" for word in words if word.startswith("-"))
    for name, below in getattr(command, "commands", {}).items():
        yield from flags(below, f"{path} {name}")


def keys(value, path):
    """With the type of each value that is not null."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            yield from keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from keys(inner, f"{path}[]")
    elif value is not None:
        yield f"{path}: {'number' if type(value) in (int, float) else type(value).__name__}"


def library():
    graph = monitor.Graph.from_ties(4, [0, 0, 1, 2], [1, 2, 2, 3])
    named = monitor.NamedGraph(graph, ["ada", "bo", "cy", "di"])
    archive = monitor.unpack(monitor.pack(named, order="dfs", ks=(2, 3, 4), anonymous=False, thorough=None))
    tree, cy = archive.tree, archive.member("cy")
    yield f"python {tree.degree(cy)} {sorted(archive.names[tree.neighbours(cy)])} {tree.has_tie(cy, cy)}"
    yield f"python {tree.members} {tree.ties} {tree.nodes} {tree.bits} {len(tree.ties_within(range(4))[0])}"
    yield f"python {monitor.K2Tree.build(graph, ks=(2,)).to_graph().degrees.tolist()}"
    yield f"python {graph.pairs()[0].tolist()} {graph.neighbours(0).tolist()}"
    yield from (f"python {name}" for name in monitor.__all__ if getattr(monitor, name))


def served(log):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def ask(path, token="reader", body=None):
        request = urllib.request.Request(address + path, body, {"authorization": f"Bearer {token}"})
        return opener.open(request, timeout=60).read().decode()

    for _ in range(600):
        time.sleep(0.2)
        if "forum is " in (text := log.read_text()):
            break
    address = re.search(r"http://127\.0\.0\.1:\d+", text)[0]
    rows = b'[{"source": "a", "target": "b", "time": "2024-03-01T12:00:00Z"}]'
    yield from keys(json.loads(ask("/api/v1/networks/chat/interactions", "pusher", rows)), "push ")
    for route in ("/healthz", "/readyz", *(f"/api/v1/networks{each}" for each in ROUTES)):
        yield from keys(json.loads(ask(route)), f"{route} ")
    yield f"page {ask('/')[:15].lower()}"
    for name, labels in re.findall(r"(?m)^(nop_\w+)\{(.*)\}", ask("/metrics")):
        yield f"metric {name} {sorted(re.findall(r'([a-z_]+)=', labels))}"


def surface():
    import typer

    from monitor.cli._main import app

    yield from flags(typer.main.get_command(app))
    yield from library()
    run("simulate growth --members 60 --seed 1 -o log.csv")
    Path("monitor.yaml").write_text(CONFIG)
    with Path("output").open("w") as output:
        service = subprocess.Popen([*COMMAND, "run", "--config", "monitor.yaml"], stderr=output)
    try:
        yield from served(Path("output"))
    finally:
        service.terminate()
        service.wait()
    for question in QUESTIONS:
        yield from keys(json.loads(run(f"{question} --json")), f"{question} ")
    yield from (
        f"column {name}" for name in run("export --config monitor.yaml").partition("\n")[0].split(",")
    )


if __name__ == "__main__":
    print(*sorted(set(surface())), sep="\n")
