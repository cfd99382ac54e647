"""Each sample was written by the release that brought its format, and is never made anew."""

import json
import lzma
from pathlib import Path

import pytest

from monitor.compression import unpack
from monitor.config import load_config
from monitor.maturity import Method
from monitor.report import stored_report, to_document
from monitor.service import Service
from monitor.store import _schema
from tests.stored import append_rows, write_config

SAMPLES = Path(__file__).parent / "samples"


def holds(new, old):
    """Whether `new` says all that `old` did. It may have more keys."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    return len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old


@pytest.mark.parametrize("version", range(1, _schema.VERSION + 1))
def test_a_released_store_opens_whole_and_the_service_goes_on_from_it(tmp_path, version):
    (tmp_path / "data").mkdir()
    (tmp_path / "data" / "monitor.db").write_bytes(
        lzma.decompress((SAMPLES / f"{version}.db.xz").read_bytes())
    )
    then = json.loads(lzma.decompress((SAMPLES / f"{version}.json.xz").read_bytes()))
    with Service(load_config(write_config(tmp_path, then["settings"]))) as service:
        with service.store.reading() as stored:
            network = stored.network("forum")
            report = stored_report(network)
            assert holds(to_document(report), then["document"])
            for snapshot in report.snapshots:
                window = network.history.between(snapshot.end - report.method.windows.length, snapshot.end)
                archive = unpack(network.snapshots.archive(snapshot.end))
                assert (len(window), archive.graph.ties) == (
                    snapshot.signals.interactions,
                    snapshot.signals.ties,
                )
                assert set(archive.names) == set(window.names)
            assert [json.loads(each.body) for each in stored.outbox.all()] == then["alerts"] != []

        append_rows(tmp_path / "log.csv", [("ann", "bo", report.input.last + report.method.windows.step)])
        service.run_round("forum")
        with service.store.reading() as stored:
            *earlier, added = stored_report(stored.network("forum")).snapshots
        assert [each.end for each in earlier] == [each.end for each in report.snapshots]
        assert added.stage == report.stage
        assert (earlier == report.snapshots) == (report.method.rule == Method.rule)  # or they were made anew
