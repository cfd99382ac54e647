import bz2
import gzip
import json
import os
import random
from contextlib import suppress

import pytest

from monitor._errors import InputError
from monitor.sources import ReadOptions, read
from tests.sources import test_tables
from tests.sources.logs import T0, Store, assert_balanced, lines, random_rows
from tests.sources.platforms.test_mail import mail

MIB = 1 << 20
LAUGHS = '<!DOCTYPE graphml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'
TOO_MUCH = {
    "line": lambda: "a,b," + "c" * 2 * MIB + "\n",
    "quoted field": lambda: f'a,b,{T0}\n"' + f"a,b,{T0}\n" * 100_000,
    "columns": lambda: "a," * 5_000 + "\n",
    "json keys": lambda: json.dumps(dict.fromkeys(range(5_000), 1)),
    "json record": lambda: '[{"a": "' + "b" * 3 * MIB + '"}]',
    "json arrays": lambda: "[" * 100_000,
    "json objects": lambda: '{"a":' * 100 + "1" + "}" * 100,
    "gml nesting": lambda: "graph [" + " a [" * 100_000,
    "gml value": lambda: 'graph [ a "' + "b" * 2 * MIB,
    "xml nesting": lambda: "<graphml>" + "<a>" * 100_000,
    "xml tag": lambda: '<graphml><a b="' + "c" * 3 * MIB,
    "mail headers": lambda: mail(1, "a@x", None, "To: a@x" + "\n ,b@x" * 300_000),
    "packed": lambda: bz2.compress(b" " * MIB) * 100,
    "packed xml": lambda: gzip.compress(b"<graphml>") + gzip.compress(b"<edge/>" * 150_000) * 500,
}


@pytest.mark.parametrize("what", TOO_MUCH)
def test_too_much_is_refused_by_naming_the_limit(write, what):
    with pytest.raises(InputError, match="the limit of"):
        read(write("input", TOO_MUCH[what]()))


def test_xml_entities_are_not_expanded(write):
    with pytest.raises(InputError, match="entities are not expanded"):
        read(write("graph.xml", LAUGHS))


def test_a_promise_of_many_nodes_costs_nothing(write):
    assert read(write("a.net", "*Vertices 999999999999\n*Edges\n1 2\n")).listed == ("1", "2")


ROWS = random_rows(4)
SAMPLES = {
    "a.csv": 'from,to,date\na@x,"b@x, c@x",13/01/2024 10:00\nb,a,2024-01-01T10:00:00Z\n',
    "a.txt": "% sym\n" + lines(ROWS, " "),
    "edges.txt": "1 2 5\n2 3 9000\n",
    "posts.csv": f"id,parent,thread,author,time\n1,,1,a,{T0}\n2,1,1,b,{T0}.5\n",
    "a.jsonl": "".join(json.dumps({"from": {"id": a}, "to": [b], "ts": time}) + "\n" for a, b, time in ROWS),
    "a.json": json.dumps({"links": test_tables.records(ROWS)}),
    "a.mbox": mail(1, "A via L <a@x>", None, "To: b@x") + mail(2, "b at x (=?utf-8?q?B?=)", 1),
    "2024-03-09.json": json.dumps([{"type": "message", "user": "U1", "ts": f"{T0}.1", "text": "<@U2>"}]),
    "Posts.xml": '<posts><row Id="1" OwnerUserId="1" CreationDate="2024-01-01"/>'
    '<row Id="2" ParentId="1" OwnerUserId="2" CreationDate="2024-01-02"/></posts>',
    "a.gml": 'graph [ node [ id 1 label "a&amp;" ] node [ id 2 ] edge [ source 1 target 2 time 5 ] ]',
    "a.graphml": '<graphml><key id="k" attr.name="time"/><graph><node id="a"/>'
    '<edge source="a" target="b"><data key="k">5</data></edge></graph></graphml>',
    "a.gexf": '<gexf><graph><node id="a" label="A"/>'
    '<edge source="a" target="b"><spell start="1"/></edge></graph></gexf>',
    "a.net": '*Vertices 3\n1 "a"\n*Arcs\n1 2\n*Edgeslist\n1 2 3\n*Matrix\n0 1 0\n',
    "a.graph": "3 2 1\n2 1\n1 1 3 1\n2 1\n",
    "a.mtx": "%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1.5\n",
    "a.parquet": test_tables.parquet,
    "a.xlsx": test_tables.workbook,
    "a.db": test_tables.database,
}
SPLINTERS = [
    *(bytes([mark]) for mark in b'\0\n\r\t "#%,;-.:<>[]{}\\\xff'),
    b"9" * 30,
    b"null",
    b"1e999",
    b"\\ud800",
]
SPLINTERS += ["²".encode(), "٣".encode(), b"[]", b"{}", b'""', b"&#99999999999;", b"\xef\xbb\xbf", b"nan"]


def damaged(content, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(content) + 1)
        end = start + chance.choice([0, 0, 1, 1, 4, 12, 10_000])
        other = chance.randrange(len(content) + 1)
        content = (
            content[:start] + chance.choice([b"", content[other : other + 9], *SPLINTERS]) + content[end:]
        )
    return content


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_gives_a_balanced_account_or_a_message(write, tmp_path, name):
    sample = SAMPLES[name]
    if callable(sample):
        sample(tmp_path / name, ROWS)
    content = (tmp_path / name).read_bytes() if callable(sample) else sample.encode()
    assert len(read(write(name, content)).interactions)
    for seed in range(int(os.environ.get("NOP_MONITOR_FUZZ", "40"))):
        path = write(name, damaged(content, random.Random(seed)))
        with suppress(InputError):
            assert_balanced(read(path, ReadOptions(day_first=True)).tally)
            if seed % 4 == 0:
                Store(path).poll()
