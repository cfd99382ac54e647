"""What holds for all platforms. Each one's test module has an `EXPORT`, a small folder of its files."""

import importlib
import json
import os
import random
import shutil
from contextlib import suppress

import pytest

from monitor._errors import InputError
from monitor.sources import ReadOptions, read
from monitor.sources._formats import formats
from monitor.sources._platforms._platform import Platform
from tests.sources.logs import Store, assert_balanced, rows_of
from tests.sources.test_limits import MIB, damaged

NAMES = [each.name for each in formats() if isinstance(each, Platform)]
TRIES = int(os.environ.get("NOP_MONITOR_FUZZ", "20"))
ODD = [None, True, 0, -1.5, 10**30, "", "\ud800", "[bot]", [], {}, [[]], [None], {"": {}}, ["x"], [{}]]


def files_of(name):
    return importlib.import_module(f"tests.sources.platforms.test_{name.replace('mbox', 'mail')}").EXPORT


def with_an_odd_value(value, chance):
    if not (value and isinstance(value, dict | list)) or chance.random() < 0.15:
        return chance.choice(ODD)
    key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    changed = value.copy()
    changed[key] = with_an_odd_value(value[key], chance)
    return changed


def as_values(text):
    found, text = [], text.strip()
    with suppress(ValueError):
        while text:
            value, end = json.JSONDecoder().raw_decode(text)
            found.append(value)
            text = text[end:].strip()
    return [] if text else found


@pytest.mark.parametrize("name", NAMES)
def test_an_export_reads_alike_zipped_named_watched_and_in_utf_16(export, tmp_path, name):
    rows = rows_of(folder := export(files_of(name)))
    assert rows
    assert rows_of(shutil.make_archive(tmp_path / "packed", "zip", folder)) == rows
    assert rows_of(folder, format=name) == rows
    store = Store(folder)
    store.poll()
    store.assert_equals(read(folder))
    export(
        {file: (folder / file).read_text().replace("\n", "\r\n").encode("utf-16") for file in files_of(name)}
    )
    assert rows_of(folder) == rows


@pytest.mark.parametrize("name", NAMES)
def test_a_damaged_export_gives_a_balanced_account_or_a_message(export, name):
    folder = export(files_of(name))
    for seed in range(TRIES):
        chance = random.Random(seed)
        file = chance.choice(list(files_of(name)))
        sound = (folder / file).read_bytes()
        if seed % 2 and (values := as_values(sound.decode())):
            for _ in range(3):
                values = [
                    with_an_odd_value(value, chance) if chance.random() < 0.7 else value for value in values
                ]
            export({file: "\n".join(map(json.dumps, values))})
        else:
            export({file: damaged(sound, chance)})
        with suppress(InputError):
            assert_balanced(read(folder, ReadOptions(day_first=True)).tally)
        export({file: sound})


CHAT = '{"guild": {}, "channel": {}, '
TOO_MUCH = {
    "a message": lambda: CHAT + '"messages": [{"content": "' + "x" * 17 * MIB + '"}]}',
    "around the messages": lambda: (
        CHAT + "".join(f'"{key}": "{"x" * MIB}", ' for key in range(17)) + '"messages": []}'
    ),
    "nesting": lambda: '{"kind": "Listing", "data": {}}\n' + '{"data": ' * 100_000,
    "a JSON line": lambda: '{"kind": "Listing", "data": {}}\n{"body": "' + "x" * 2 * MIB + '"}\n',
    "a line of chat": lambda: "13/03/2024, 09:00 - Ann: a\n" + "x" * 2 * MIB + "\n",
    "a line of IRC": lambda: "2024-03-13T09:00:00  <ann> " + "x" * 2 * MIB + "\n",
    "columns": lambda: "Issue key,Reporter,Created" + ",Comment" * 1_000 + "\nP-1,ann,2024-03-13\n",
}


@pytest.mark.parametrize("what", TOO_MUCH)
def test_the_limits_hold_for_exports(write, what):
    with pytest.raises(InputError, match="the limit of"):
        read(write("input", TOO_MUCH[what]()))


def test_a_file_of_an_export_that_is_cut_short_is_not_passed_over(export):
    with pytest.raises(InputError, match=r"cut\.json"):
        read(export(files_of("discourse") | {"cut.json": '{"post_stream": {"posts": [{"topic_id": 8'}))
