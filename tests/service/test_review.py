"""Which events are news and which are corrected, on constructed histories."""

import json

import pytest

from monitor._times import FOREVER, WEEK
from monitor.config import Receiver
from monitor.maturity import EVENT_KINDS
from monitor.service._alerts import announce_events, announce_source, trial_alert
from tests.service.constructed import empty_store, network_with, put_snapshots

STAGES = {"i": "infancy", "a": "active", "m": "mature", "d": "dormant", "u": "unknown"}
EVERYTHING = Receiver(webhook="http://127.0.0.1:1/", events=[*EVENT_KINDS, "source_down", "source_up"])


class Story:
    """A history has a letter for each week's stage, and a capital for one with a `decline`."""

    def __init__(self, first, receivers=(EVERYTHING,)):
        self.stored, self.receivers = empty_store(), receivers
        network_with(stored=self.stored, history_until=len(first) * WEEK)
        assert self.now(first) == []

    def now(self, history, first_week=1, **state):
        """What is sent when the snapshots have come to be these."""
        network = self.stored.network("forum")
        network.snapshots.delete(-FOREVER, FOREVER)
        weeks = [
            (n * WEEK, STAGES[each.lower()], *["decline"] * each.isupper())
            for n, each in enumerate(history, 1)
        ]
        put_snapshots(network, weeks[first_week - 1 :])
        network._change(review_after=-FOREVER, current_until=len(history) * WEEK or None, **state)
        earlier = len(self.stored.outbox.all())
        announce_events(self.stored, "forum", self.receivers, 0)
        self.alerts = [json.loads(each.body) for each in self.stored.outbox.all()[earlier:]]
        return [
            f"{each['from'][0]}{each['to'][0]}{'!' * ('corrects' in each)}"
            if each["kind"] == "transition"
            else each["kind"]
            for each in self.alerts
        ]


def test_each_new_event_is_sent_once_and_a_transition_before_its_warning():
    story = Story("iiAa")
    assert story.now("iiAaMmdd") == ["am", "decline", "md"]
    assert [each["severity"] for each in story.alerts] == ["notice", "warning", "warning"]
    assert story.now("iiAaMmddd") == []
    assert story.now("iiAaMmdddiai") == ["di", "ia", "ai"]
    assert [each["severity"] for each in story.alerts] == ["notice", "notice", "warning"]


def test_the_last_week_of_a_first_load_is_history():
    assert Story("aaaM").now("aaaMm") == []


@pytest.mark.parametrize(("weeks", "sent"), [(8, []), (9, ["aa!", "decline"])])
def test_a_warning_that_moves_by_up_to_two_windows_is_the_same_one(weeks, sent):
    story = Story("a")
    assert story.now("aA" + "a" * 10) == ["decline"]
    assert sorted(story.now("a" * (1 + weeks) + "A" + "a" * (10 - weeks))) == sent


def test_a_moved_event_is_paired_with_the_closest():
    story = Story("a")
    story.now("aA" + "a" * 20 + "Aa")
    assert story.now("aA" + "a" * 21 + "A") == story.now("aaA" + "a" * 19 + "Aa") == []


@pytest.mark.parametrize(("weeks_ago", "sent"), [(7, ["decline"]), (8, [])])
def test_what_late_rows_reveal_is_news_for_two_windows(weeks_ago, sent):
    assert Story("a" * 20).now("a" * (19 - weeks_ago) + "A" + "a" * weeks_ago) == sent


def test_an_old_transition_that_late_rows_reveal_is_sent_if_it_leads_to_today():
    assert Story("a" * 20).now("aid" + "m" * 17) == ["dm"]
    assert Story("a" * 20).now("aii" + "a" * 17) == []


def test_a_transition_that_is_revealed_before_one_that_was_sent_says_nothing_about_today():
    story = Story("ia" + "a" * 18)
    assert story.now("ia" + "a" * 19 + "mm") == ["am"]
    assert story.now("ia" + "a" * 16 + "daamm") == []


def test_a_fall_from_infancy_is_a_warning_too():
    story = Story("i")
    assert (story.now("id"), story.alerts[0]["severity"]) == (["id"], "warning")


def test_a_transition_that_is_taken_back_is_corrected_straight_to_today():
    story = Story("aa")
    story.now("aadd")
    assert story.now("aaam") == ["dm!"]
    assert "The rows have changed, and the change to dormant" in story.alerts[0]["reason"]


def test_a_transition_to_what_was_true_then_or_is_now_misled_no_one():
    story = Story("a" * 20)
    story.now("a" * 20 + "mm")
    assert story.now("m" * 21 + "d") == ["md"]
    story = Story("a")
    story.now("amm")
    assert story.now("a" * 20 + "m") == []


def test_what_was_never_sent_is_never_corrected():
    assert Story("aAdaa").now("aaaaa") == []


def test_a_correction_goes_to_those_who_got_the_alert():
    story = Story("a", [Receiver(webhook="http://127.0.0.1:1/", events="decline", member_names=True)])
    assert story.now("aAm") == ["decline"] and story.alerts[0]["members"] == {}
    assert story.now("aam") == ["mm!"]
    assert (story.alerts[0]["severity"], "the decline as of" in story.alerts[0]["reason"]) == ("info", True)


def test_new_settings_say_nothing_of_the_past_and_correct_only_todays_stage():
    story = Story("a")
    story.now("aAmm")
    assert story.now("iiMm", settled=False) == []
    assert story.now("aiii", settled=False) == ["mi!"]
    assert story.alerts[0]["reason"].startswith("The history was made anew")
    assert Story("aa").now("ii", settled=False) == []


def test_nothing_is_sent_while_the_stage_is_unknown():
    story = Story("a")
    story.now("ad")
    assert story.now("uu") == story.now("") == []


def test_a_first_load_that_had_only_the_beginning_is_not_followed_by_a_revival():
    assert Story("a" + "d" * 20).now("ii" + "a" * 19) == []


def test_an_event_that_has_expired_is_not_taken_back():
    story = Story("a")
    story.now("aAAaa")
    assert story.now("aAAaa", first_week=3, expired_under=WEEK) == []
    assert story.now("aAaaa", first_week=3, expired_under=WEEK) == ["aa!"]


def test_faults_of_the_source_go_to_the_receivers_of_that_network_who_ask():
    story, hook = Story("a"), "http://127.0.0.1:1/"
    others = [
        Receiver(webhook=hook, name="plain"),
        Receiver(webhook=hook, name="chat", events="source_up", networks="chat"),
    ]
    for fault in ("It is gone.", None):
        announce_source(story.stored, "forum", [EVERYTHING, *others], 0, fault)
    alerts = [json.loads(each.body) for each in story.stored.outbox.all()]
    assert [(each["kind"], each["severity"], each["reason"][:5]) for each in alerts] == [
        ("source_down", "warning", "It is"),
        ("source_up", "notice", "The s"),
    ]
    assert story.now("aa") == [] and trial_alert("forum", 0)["severity"] == "info"
