"""Up to when windows are complete, on a few constructed rows."""

import pytest

from monitor._times import DAY, FOREVER, HOUR
from monitor.graph import Interactions, Traces
from monitor.service._closing import by_data, by_wall, newest_moments
from monitor.store import Doubts, NetworkState

PATIENCE = 14 * DAY
END = 1000 * DAY
STEADY = range(END - 200 * DAY, END + 1, DAY)
NEW = NetworkState()


def rows(*times):
    return Traces(Interactions.from_rows(("ann", "bo", time) for time in times))


def wall(now, times=STEADY, patience=PATIENCE, **state):
    state = {"notified_stage": "active", "doubts": Doubts(now), **state}
    return by_wall(rows(*times), NetworkState(**state), patience, now)


def test_moments_are_distinct_and_newest_first():
    assert newest_moments(rows(1, 2, 3, 4), 3, 2) == [3, 2]
    assert newest_moments(rows(1, 2), FOREVER, 5) == [2, 1]


@pytest.mark.parametrize(
    ("gap", "strays", "believed"), [(28 * DAY, 1, True), (28 * DAY + 1, 4, False), (99 * DAY, 5, True)]
)
def test_up_to_four_moments_after_a_gap_of_over_a_window_are_strays(gap, strays, believed):
    later = range(END + gap, END + gap + strays)
    assert by_data(rows(*STEADY, *later), NEW, PATIENCE, FOREVER) == (later[-1] if believed else END)


def test_strays_are_passed_over_back_to_the_first_gap():
    assert by_data(rows(*STEADY, END + 99 * DAY, END + 999 * DAY), NEW, PATIENCE, FOREVER) == END


@pytest.mark.parametrize(("gap", "believed"), [(100 * DAY, True), (100 * DAY + 1, False)])
def test_a_gap_is_no_sign_where_half_of_it_is_usual(gap, believed):
    sparse = range(END - 950 * DAY, END + 1, 50 * DAY)
    assert by_data(rows(*sparse, END + gap), NEW, PATIENCE, FOREVER) == END + gap * believed


@pytest.mark.parametrize(("ahead", "believed"), [(1, False), (2, True)])
def test_rows_ahead_of_the_wall_clock_count_once_they_are_a_tenth_of_the_usual(ahead, believed):
    later = range(END + 20 * DAY - ahead + 1, END + 20 * DAY + 1)
    assert by_data(rows(*STEADY, *later), NEW, PATIENCE, END) == (later[-1] if believed else END)


def test_a_clock_that_was_set_back_opens_no_window_that_rows_have_closed():
    log = rows(*STEADY, END + 20 * DAY)
    closed = [
        by_data(log, NetworkState(history_until=each), PATIENCE, END)
        for each in (END - 1, END, END + DAY, FOREVER)
    ]
    assert closed == [END, END + 1, END + DAY + 1, END + 20 * DAY]
    assert by_data(rows(), NEW, PATIENCE, END) == -FOREVER


@pytest.mark.parametrize(
    ("before", "now", "after"),
    [
        (Doubts(), END + 99 * DAY, Doubts(END + 99 * DAY)),
        (Doubts(END), END + HOUR, Doubts(END)),
        (Doubts(END), END + HOUR + 1, Doubts(END + HOUR + 1)),
        (Doubts(END), END + PATIENCE, Doubts(END + PATIENCE)),
        (Doubts(END), END - PATIENCE - 1, Doubts(END, END - PATIENCE - 1)),
        (Doubts(0), END + DAY, Doubts(END + DAY)),
        (Doubts(END + 99 * DAY), END + 100 * DAY, Doubts(END + 100 * DAY)),
        (Doubts(END, 2 * END), 2 * END, Doubts(END, 2 * END)),
        (Doubts(END, 2 * END), 2 * END + HOUR - 1, Doubts(END, 2 * END)),
        (Doubts(END, 2 * END), 2 * END + HOUR, Doubts(2 * END + HOUR)),
        (Doubts(END, 2 * END), 2 * END + HOUR + 28 * DAY, Doubts(2 * END + HOUR + 28 * DAY)),
        (Doubts(END, 2 * END), 2 * END + HOUR + 29 * DAY, Doubts(END, 2 * END + HOUR + 29 * DAY)),
        (Doubts(END, 2 * END), 2 * END - 1, Doubts(END, 2 * END - 1)),
    ],
)
def test_a_leap_of_the_clock_is_believed_if_rows_agree_or_it_lasts_an_hour(before, now, after):
    closed_before = now if after.leapt_to is None else after.believed
    assert wall(now, doubts=before, notified_stage="dormant") == (closed_before, after)


def test_with_short_windows_a_day_is_still_no_leap():
    assert wall(END + DAY, patience=HOUR, doubts=Doubts(END), notified_stage="dormant")[1] == Doubts(
        END + DAY
    )


def test_a_sudden_silence_holds_windows_back_for_half_a_window_more():
    assert wall(END + PATIENCE) == (END + PATIENCE, Doubts(END + PATIENCE))
    noticed = END + PATIENCE + DAY
    assert wall(noticed) == (END + PATIENCE, Doubts(noticed, silent_since=noticed))
    for now, closed_before in (
        (noticed + PATIENCE - 1, END + PATIENCE),
        (noticed + PATIENCE, noticed + PATIENCE),
    ):
        doubts = Doubts(now, silent_since=noticed)
        assert wall(now, doubts=doubts) == (closed_before, doubts)


@pytest.mark.parametrize(
    "state", [{"doubts": Doubts()}, {"notified_stage": "unknown"}, {"notified_stage": "dormant"}]
)
def test_a_silence_that_was_there_before_is_no_doubt(state):
    assert wall(END + 20 * DAY, **state)[1].silent_since is None


@pytest.mark.parametrize(
    ("counts", "doubted"),
    [
        ([5] * 12, True),
        ([4] * 12, False),
        ([5] * 10 + [0] * 2, True),
        ([5] * 8 + [0] * 4, False),
        ([5] * 10 + [0] * 9, True),
    ],
)
def test_only_a_steady_source_is_doubted_for_its_silence(counts, doubted):
    """`counts` are the rows of each half window, the latest first."""
    times = [END - back * PATIENCE - each for back, count in enumerate([*counts, 1]) for each in range(count)]
    assert (wall(END + 20 * DAY, times)[1].silent_since is not None) == doubted


@pytest.mark.parametrize(
    ("judged", "closed_before"),
    [(END - DAY, END), (END + PATIENCE, END + PATIENCE + 1), (END + 15 * DAY, END)],
)
def test_what_has_closed_stays_so_unless_it_lies_far_ahead(judged, closed_before):
    assert wall(END, history_until=judged)[0] == closed_before


def test_what_rows_have_closed_stays_so_however_far_ahead():
    assert wall(END - 100 * DAY, history_until=END - DAY)[0] == END - DAY + 1
    assert wall(END, [])[0] == END
