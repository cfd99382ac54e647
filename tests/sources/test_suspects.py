import random

import pytest

from monitor.sources import read
from tests.sources.logs import T0, lines

MIDNIGHT = T0 // 86_400 * 86_400


def forum(write, more):
    """Six people in six time zones, each awake for 15 hours, and `more` for each thread."""
    chance, posts = random.Random(0), []
    for thread in range(400):
        people = chance.sample(range(6), 4)
        times = [
            MIDNIGHT + 86_400 * (4 * thread + day) + 3_600 * zone + chance.randrange(54_000)
            for day, zone in enumerate(people)
        ]
        posts += [(f"person{zone}", thread, time) for zone, time in zip(people, times, strict=True)]
        posts += [(name, thread, time) for name, time in more(times, chance)]
    return read(write("posts.csv", "author,thread,time\n" + lines(posts)))


@pytest.mark.parametrize(
    ("name", "when", "why"),
    [
        ("greeter", lambda times, chance: times[0] + chance.randrange(2, 20), "within seconds"),
        ("digest", lambda times, _: times[3] // 86_400 * 86_400 + 6 * 3_600 + 17 * 60, "same minute"),
        ("relay", lambda times, chance: times[2] + chance.randrange(86_400), "at all hours"),
        ("TriageBot", lambda times, _: times[3] + 600, "a name like"),
    ],
)
def test_an_account_that_behaves_like_a_bot_is_pointed_out_and_kept(write, name, when, why):
    log = forum(write, lambda times, chance: [(name, when(times, chance))])
    assert list(log.identities.suspects) == [name]
    assert why in log.identities.suspects[name]
    assert name in log.interactions.names
    assert "may be bots, and were kept: 1;" in log.tally.notes[0]


def test_people_are_not_suspected_nor_is_a_log_of_dates_alone(write):
    assert forum(write, lambda *_: []).tally.notes == ()
    daily = lines((f"p{day % 3}", f"p{day % 5}", MIDNIGHT + 86_400 * day) for day in range(900))
    assert read(write("log.csv", daily)).tally.notes == ()
