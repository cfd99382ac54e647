"""Which snapshots are due and what has expired, on constructed stores."""

import pytest

from monitor._times import DAY, HOUR, WEEK
from monitor.config import NetworkConfig
from monitor.graph import Windows
from monitor.maturity import STRETCH, Extras, Method
from monitor.service._planning import expiry, plan, wants_expired_rows
from monitor.store import Doubts, Expiry, Pseudonyms
from tests.service.constructed import WINDOW, network_with

END = 100 * STRETCH
DAILY = range(END - 70 * DAY + 1, END + 2, DAY)
WEEKS = range(END - 9 * WEEK, END + 1, WEEK)
KEPT = [(end, "active") for end in WEEKS]
METHOD = Method(Windows(WINDOW, WEEK), extras=Extras(archive=True))


def planned(times=DAILY, snapshots=(), config=(), now=END + DAY, **state):
    settings = {
        "name": "forum",
        "source": {"path": "log.csv"},
        "window": "28d",
        "clock": "data",
        **dict(config),
    }
    network = network_with(times, snapshots, **{"method": METHOD, **state})
    return plan(network, NetworkConfig(**settings), Pseudonyms(None), now)


def test_at_first_every_closed_window_is_due_and_later_only_the_new_ones():
    assert list(planned().ends) == list(WEEKS)
    due = planned(snapshots=KEPT[:-1], current_until=END - WEEK)
    assert (due.resume_after, list(due.ends)) == (END - WEEK, [END])


def test_a_window_closes_by_a_later_row_the_wall_clock_or_the_sources_word():
    assert list(planned(DAILY[:-1]).ends)[-1] == END - WEEK
    assert list(planned(DAILY[:-1], config={"clock": "wall"}).ends)[-1] == END
    assert planned(DAILY[:-1], closed_until=END).closed_before == END + 1


@pytest.mark.parametrize(
    ("config", "patience"), [({}, 14 * DAY), ({"thresholds": {"dormant_after": "60d"}}, 30 * DAY)]
)
def test_patience_is_half_of_the_window_or_of_dormant_after(config, patience):
    gaps = (2 * patience, 2 * patience + 1)
    closed = [planned([*DAILY, END + 1 + gap], config=config, now=2 * END).closed_before for gap in gaps]
    assert closed == [END + 1 + gaps[0], END + 1]


@pytest.mark.parametrize(
    ("changed_from", "resume_after"),
    [(END + 1, END), (END, END - WEEK), (END - WEEK + 1, END - WEEK), (0, None)],
)
def test_a_late_row_has_its_window_and_the_later_ones_made_anew(changed_from, resume_after):
    assert planned(snapshots=KEPT, current_until=END, changed_from=changed_from).resume_after == resume_after


def test_where_the_past_has_expired_the_oldest_snapshot_stays():
    state = {"snapshots": KEPT, "current_until": END, "changed_from": 0, "expired_until": 0}
    assert planned(**state).resume_after == WEEKS[0]
    assert planned(**state, closed_until=WEEKS[0] - 1).resume_after is None


def test_other_settings_have_everything_made_anew():
    assert planned(snapshots=KEPT, current_until=END, config={"redundancy": True}).resume_after is None


@pytest.mark.parametrize(
    ("times", "config", "state", "window"),
    [
        (range(0, 99 * HOUR, HOUR), {}, {}, None),
        (range(0, 100 * HOUR, HOUR), {}, {}, 6 * HOUR),
        (range(END - 100 * HOUR, END, HOUR), {}, {}, 6 * HOUR),
        (range(END - 100 * HOUR, END, HOUR), {"clock": "wall"}, {}, WEEK),
        (range(END - 6 * DAY - 99 * HOUR, END - 6 * DAY + 1, HOUR), {"clock": "wall"}, {}, 6 * HOUR),
        (range(0, 100 * HOUR, HOUR), {"step": "2d"}, {}, 2 * DAY),
        ([END - 224 * DAY, END], {}, {}, WINDOW),
        ([END - 224 * DAY, END], {}, {"chosen_window": DAY}, DAY),
        ([], {}, {}, None),
    ],
)
def test_a_window_is_chosen_once_there_is_enough_to_go_on(times, config, state, window):
    due = planned(times, config={"window": None, **config}, method=None, **state)
    assert (due and due.chosen_window, due and due.method.windows.length) == (window, window)


def test_a_given_window_is_not_chosen_and_a_step_that_was_its_exact_quarter_stays():
    assert planned([END - 224 * DAY, END]).chosen_window is None
    quarter = Method(Windows(30 * DAY, 180 * HOUR))
    steps = [
        planned(config={"window": "30d", **each}, method=quarter).method.windows.step
        for each in ({}, {"step": "5d"})
    ]
    assert steps == [180 * HOUR, 5 * DAY]
    assert planned(config={"window": "30d"}).method.windows.step == WEEK


def expired(times=DAILY, retention=100 * DAY, now=2 * END, **state):
    return expiry(network_with(times, **{"current_until": END, **state}), retention, now)


@pytest.mark.parametrize(
    ("changes", "latest"),
    [
        ({"times": range(END + DAY, END + DAY + 50)}, END),
        ({"times": range(END + DAY, END + DAY + 50), "now": END - DAY}, END - DAY),
        ({"times": range(END - 49, END + 1)}, END - 4),
        ({}, END + 1 - 49 * DAY + WINDOW - 1),
        ({"times": [END], "closed_until": END}, END),
    ],
)
def test_retention_counts_back_from_what_the_snapshots_the_clock_and_many_rows_agree_on(changes, latest):
    assert expired(**changes) == Expiry(100 * DAY, latest - 100 * DAY, latest - 100 * DAY - 5 * WINDOW)


@pytest.mark.parametrize(
    "changes",
    [{"times": DAILY[:49]}, {"doubts": Doubts(END, 2 * END)}, {"current_until": None}, {"method": None}],
)
def test_nothing_expires_on_the_word_of_few_rows_or_of_a_doubted_clock(changes):
    assert expired(**changes) is None


def test_the_last_window_stays_and_rows_wait_for_their_summary():
    short = {"closed_until": END, "method": Method(Windows(HOUR, HOUR)), "current_until": END - DAY}
    assert expired(retention=1, **short) == Expiry(1, END - DAY - HOUR, END - STRETCH)


@pytest.mark.parametrize(
    ("times", "retention", "wants"),
    [([END], DAY, False), ([END], DAY + 1, True), ([END], None, True), ([], DAY, True)],
)
def test_expired_rows_are_wanted_back_under_a_longer_retention(times, retention, wants):
    assert wants_expired_rows(network_with(times, expired_until=0, expired_under=DAY), retention) == wants
    assert not wants_expired_rows(network_with(times), retention)
