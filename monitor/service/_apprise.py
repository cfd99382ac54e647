"""Alerts as messages to Slack, Teams, Discord, e-mail and all else that Apprise reaches."""

import json
import logging
import re
from collections import defaultdict
from typing import Any

import apprise

from monitor._errors import InputError
from monitor._text import printable
from monitor.maturity import EVENT_KINDS
from monitor.report import digest_text
from monitor.service._sender import TIMEOUT, DeliveryError

# Escaping is not enough: Apprise turns an escaped <!channel> back into a mention. So the characters that
# chat services act on are swapped for their full-width twins, which people read alike.
_INERT = {ord(char): ord(char) + 0xFEE0 for char in "<>@[]*`~|&\\"}
_TYPES = {
    "info": apprise.NotifyType.INFO,
    "notice": apprise.NotifyType.SUCCESS,
    "warning": apprise.NotifyType.WARNING,
}
_HEADLINES = {
    **{name: kind.headline for name, kind in EVENT_KINDS.items()},
    "source_down": "has a source that is down",
    "source_up": "has its source back",
    "test": "is being monitored",
}
_LOUD = ("apprise", "urllib3", "requests_oauthlib", "oauthlib")  # they log addresses, which are secrets


class AppriseSender:
    def __init__(self, url: str, label: str) -> None:
        for library in map(logging.getLogger, _LOUD):
            if library.propagate:
                library.propagate = False
                library.addHandler(logging.NullHandler())
        logging.getLogger("apprise").setLevel(logging.DEBUG)  # only that level gives a mail server's code
        self._apprise = apprise.Apprise(asset=apprise.AppriseAsset(http_redirects=False))
        if not self._apprise.add(url):
            raise InputError(f"alerts: Apprise cannot use the address of {label}; see its documentation")
        self._services: list[Any] = list(self._apprise)
        for service in self._services:
            for limit in ("socket_connect_timeout", "socket_read_timeout"):
                if limit not in vars(service):  # else the address sets it
                    setattr(service, limit, TIMEOUT)
        self._overflow_modes = [service.overflow_mode for service in self._services]
        self._reached: defaultdict[tuple[str, int], set[str]] = defaultdict(set)

    def send(self, id: str, body: str, now: int) -> DeliveryError | None:
        alert = json.loads(body)
        is_digest = alert["kind"] == "digest"
        title, text = (alert["title"], digest_text(alert, _inert)) if is_digest else _wording(alert)
        for index, service in enumerate(self._services):
            _skip_those_reached(service, self._reached[id, index])
            service.overflow_mode = apprise.OverflowMode.SPLIT if is_digest else self._overflow_modes[index]
        with self._apprise.notify(
            title=title,
            body=text,
            notify_type=_TYPES[alert["severity"]],
            body_format=apprise.NotifyFormat.TEXT,
            timeout=4 * TIMEOUT,  # some services take several requests
            log_level=logging.DEBUG,
        ) as result:
            if not result:
                return _delivery_error(
                    "timed out" if result.timeout_count else "\n".join(map(str, result.logs()))
                )
        for index in range(len(self._services)):
            del self._reached[id, index]
        return None


def _wording(alert: dict[str, Any]) -> tuple[str, str]:
    """The title and the text."""
    headline = _HEADLINES.get(alert["kind"], alert["kind"].replace("_", " ")).format_map(alert)
    if "corrects" in alert:
        headline = f"is {alert['to']} (a correction)"
    lines = [_inert(alert["reason"]), f"As of {alert['at']}."]
    for community, names in alert.get("members", {}).items():
        lines.append(f"Most connected in community {community}: {', '.join(map(_inert, names))}.")
    for key, title in (("regulars", "Busiest regulars"), ("fading", "Regulars who are fading")):
        if names := [each["name"] for each in alert.get("people", {}).get(key, ()) if each["name"]]:
            lines.append(f"{title}: {', '.join(map(_inert, names))}.")
    return f"{_inert(alert['network'])} {headline}", "\n".join(lines)


def _skip_those_reached(service: Any, reached: set[str]) -> None:
    """Apprise spares recipients a second copy through these two methods, but only within one call."""
    earlier = frozenset(reached)

    def piece(key: object, per_message: bool) -> str:  # a long digest goes in several
        return repr(service._slot(key, per_message))

    service.is_delivered = lambda key, per_message=False: piece(key, per_message) in earlier
    service.mark_delivered = lambda key, per_message=False: reached.add(piece(key, per_message))


def _delivery_error(log: str) -> DeliveryError:
    """Apprise gives causes in its log alone. That may quote the address, so only codes are taken from it."""
    if found := re.search(r"SMTP recipient .* was refused: (\d{3})", log):  # the others have it
        return DeliveryError(f"SMTP {found[1]} for a recipient", final=True)
    if codes := re.findall(r"': \(([45]\d\d), b", log):
        return DeliveryError(f"SMTP {min(codes)} for a recipient", final=min(codes) >= "500")
    if found := re.search(r"Exception: \(([45]\d\d), b", log):
        return DeliveryError(f"SMTP {found[1]}")
    if found := re.search(r"error=([345]\d\d)\b", log):
        return DeliveryError.of_status(int(found[1]))
    if "timed out" in log:
        return DeliveryError("no answer in time")
    return DeliveryError("cannot connect" if "onnection error" in log else "the service did not take it")


def _inert(text: str) -> str:
    return printable(text).translate(_INERT).replace("://", ":\u200b//")
