import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from monitor.graph import Interactions
from monitor.store import Store, _chunks

names = st.sampled_from(["ann", "bo", "007", "7", "nul\0byte", "'); DROP TABLE members;--", "Åsa"])
times = st.integers(-10, 40)
additions = st.lists(st.tuples(names, names, times), max_size=25)
retractions = st.tuples(times, times)


@settings(max_examples=60)
@given(st.lists(additions | retractions, max_size=6), times, times)
def test_the_store_is_a_set_of_rows_whatever_order_they_come_in(tmp_path_factory, changes, start, end):
    kept = set()
    with (
        pytest.MonkeyPatch.context() as patch,
        Store.open_exclusively(tmp_path_factory.mktemp("store")) as store,
    ):
        patch.setattr(_chunks, "_CHUNK_ROWS", 4)
        for change in changes:
            with store.writing() as stored:
                if isinstance(change, list):
                    new = {row for row in change if row[0] != row[1]} - kept
                    assert stored.network("forum").add(Interactions.from_rows(change)) == len(new)
                    kept |= new
                else:
                    stored.network("forum").retract(*change)
                    kept = {row for row in kept if not change[0] < row[2] <= change[1]}
        with store.reading() as stored:
            network = stored.network("forum")
            history = network.history
            assert [history.time_of(index) for index in range(len(history))] == sorted(row[2] for row in kept)
            assert history.count_until(end) == sum(row[2] <= end for row in kept)
            expected = Interactions.from_rows(row for row in kept if start < row[2] <= end)
            assert history.between(start, end).rows() == expected.rows()
            assert network.state.members == len({name for row in kept for name in row[:2]})


def test_a_stretch_of_a_long_history_reads_only_its_own_chunks(tmp_path):
    count = 20 * _chunks._CHUNK_ROWS
    log = Interactions.from_columns(["a", "b"], np.zeros(count), np.ones(count), np.arange(count))
    with Store.open_exclusively(tmp_path) as store, store.writing() as stored:
        network = stored.network("forum")
        network.add(log)
        queries = []
        network._connection.set_trace_callback(queries.append)
        assert len(network.history.between(100_000, 100_100)) == 100
        assert sum("SELECT rows" in query for query in queries) == 1
