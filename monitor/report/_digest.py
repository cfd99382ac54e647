"""The digest: how each network did in the last week or month, in a few lines."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from monitor._text import printable
from monitor._times import FOREVER, format_time
from monitor.graph import Traces
from monitor.maturity import EVENT_KINDS
from monitor.report._headline import Headline, stored_headline
from monitor.report._people import stored_people
from monitor.report._periods import Period

if TYPE_CHECKING:
    from monitor.store import StoredNetwork

_MOST_IN_FULL = 10  # networks; the others get a line each
_MOST_NAMES = 5
_MARKUP = re.compile(r"[\\`*_\[\]<>#|~&@!$]|:(?=//)")


def digest_document(networks: Iterable["StoredNetwork"], period: Period, *, names: bool) -> dict[str, Any]:
    """What needs attention comes first. Members are named under `people` alone, and only with `names`."""
    found = [(network, stored_headline(network)) for network in networks]
    found.sort(key=lambda each: (not each[0].state.error, -each[1].urgency))
    document: dict[str, Any] = {
        "kind": "digest",
        "period": period.frequency,
        "since": format_time(period.start),
        "at": format_time(period.end),
        "title": f"Community digest, {_day(period.start)} to {_day(period.end - 1)}",
        "networks": [
            {
                "network": headline.network,
                "stage": headline.stage,
                "trend": headline.trend,
                "risk": headline.risk,
                "lines": _lines(network, headline, period),
            }
            for network, headline in found
        ],
    }
    if names:
        document["people"] = {network.name: _people(network) for network, _ in found[:_MOST_IN_FULL]}
    return document


def digest_markdown(document: Mapping[str, Any]) -> str:
    def escaped(text: str) -> str:
        return _MARKUP.sub(r"\\\g<0>", printable(text))

    return f"# {document['title']}\n\n{digest_text(document, escaped, heading='## ')}\n"


def digest_text(document: Mapping[str, Any], escaped: Callable[[str], str], heading: str = "") -> str:
    """Without its title. All that users have written goes through `escaped`."""

    def part(title: str, lines: Sequence[str]) -> str:
        return "\n".join([heading + escaped(title), *(f"- {escaped(line)}" for line in lines)])

    networks, people = document["networks"], document.get("people", {})
    parts = [
        part(_verdict(each), [*each["lines"], *people.get(each["network"], ())])
        for each in networks[:_MOST_IN_FULL]
    ]
    if others := networks[_MOST_IN_FULL:]:
        parts.append(part("The others", [_verdict(each) for each in others]))
    return "\n\n".join(parts)


def _verdict(network: Mapping[str, Any]) -> str:
    return f"{network['network']} is {network['stage']}" + (
        f" and {network['trend']}" if network["trend"] and network["stage"] != "dormant" else ""
    )


def _lines(network: "StoredNetwork", headline: Headline, period: Period) -> list[str]:
    snapshot = network.snapshots.last() if network.state.settled else None
    lines = [snapshot.reason if snapshot else "There is no verdict yet."]
    if network.state.error:  # it may quote a row, and a silence would be the source's and not the members'
        lines.append("Its data is not up to date; the page gives the cause.")
    else:
        members, before = (_active_members(network.traces, each) for each in (period, period.previous()))
        lines.append(f"Active members: {members:,}, after {before:,} in the {period.unit} before.")
    for event in network.events.standing_after(-FOREVER):
        learned = event.noticed if event.sent else event.at
        if period.start <= learned < period.end and event.kind in EVENT_KINDS:
            what = EVENT_KINDS[event.kind].headline.format_map({"from": event.before, "to": event.after})
            lines.append(f"News of {_day(event.at)}: it {what}.")
    if headline.risk is not None and not any(worry.kind == "risk" for worry in headline.worries):
        lines.append(f"The risk that activity halves within a year is {headline.risk:.0%}.")
    return lines + [f"{worry.text} {worry.advice}" for worry in headline.worries]


def _active_members(traces: Traces, period: Period) -> int:
    pairs = traces.interactions.between(period.start - 1, period.end - 1)
    posts = traces.contributions.between(period.start - 1, period.end - 1)
    active = {*posts.names[posts.member], *pairs.names[pairs.source]}
    if not pairs.directed and not len(posts):
        active.update(pairs.names[pairs.target])
    return len(active)


def _people(network: "StoredNetwork") -> list[str]:
    snapshot = network.snapshots.last()
    people = stored_people(network, snapshot.end) if snapshot and snapshot.stage != "dormant" else None
    if people is None:
        return []
    lists = {"Regulars who are fading": people.fading, "Newcomers who stay": people.rising}
    named = {title: [each.name for each in members if each.name] for title, members in lists.items()}
    return [f"{title}: {', '.join(names[:_MOST_NAMES])}." for title, names in named.items() if names]


def _day(time: int) -> str:
    return format_time(time)[:10]
