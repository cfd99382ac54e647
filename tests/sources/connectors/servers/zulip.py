"""Zulip, after its API docs, `message_fetch.py` and `rest.py`."""

import base64
import json

from tests.sources.connectors.servers.base import PEOPLE, TEXT, TOKEN, Reply, Server

_BOT = 90
_NAMES = {**{number: f"{name.title()} Lee" for number, name in PEOPLE.items()}, _BOT: "Builds"}
_READER = "reader-bot@chat.example.org"


def _error(status, code, **more):
    return Reply(status, {"result": "error", "msg": "Fehler", "code": code, **more})


class Zulip(Server):
    rate_limit = _error(429, "RATE_LIMIT_HIT", **{"retry-after": 3000.5})
    variables = {"ZULIP_API_KEY": TOKEN, "ZULIP_EMAIL": _READER}  # noqa: RUF012
    operators = ("channels", "streams")

    def __init__(self):
        super().__init__()
        self.messages, self.page_size, self.token, self.first_visible = [], 40, TOKEN, 0
        self.source = {"zulip": self.url, "token": TOKEN, "user": _READER}
        self.users = [
            {
                "user_id": number,
                "full_name": name,
                "is_bot": number == _BOT,
                "email": f"user{number}@chat.example.org",
            }
            for number, name in _NAMES.items()
        ]

    def grow(self, count):
        for _ in range(count):
            sender, named = self.chance.choice(list(_NAMES)), self.someone()
            mention = f'<span class="user-mention" data-user-id="{named}">@{_NAMES[named]}</span>'
            message = {
                "id": 100 + 3 * len(self.messages),
                "sender_id": sender,
                "sender_full_name": _NAMES[sender],
            }
            message |= {
                "sender_email": f"user{sender}@chat.example.org",
                "timestamp": self.tick(),
                "type": "stream",
            }
            message |= {"display_recipient": self.chance.choice(["general", "design"]), "stream_id": 1}
            message |= {"subject": f"{TEXT} {len(self.messages) // 15}"}
            self.messages.append(
                {**message, "content": f"<p>{TEXT} {mention if self.chance.random() < 0.2 else ''}</p>"}
            )

    def edit(self):
        """One topic is resolved, and one message moved."""
        resolved = self.chance.choice(self.messages)["subject"]
        for message in self.messages:
            if message["subject"] == resolved and resolved.startswith(TEXT):
                message["subject"] = f"\N{HEAVY CHECK MARK} {resolved}"
        self.chance.choice(self.messages).update(subject=f"{TEXT} 0", display_recipient="general")

    def export(self):
        bots = [{"id": _BOT, "full_name": _NAMES[_BOT], "is_bot": True}]
        return {"messages.json": {"messages": self.messages}, "realm.json": {"zerver_userprofile": bots}}

    def answer(self, request):
        expected = "Basic " + base64.b64encode(f"{_READER}:{self.token}".encode()).decode()
        is_known = request.path.startswith("/api/") and request.headers.get("authorization") == expected
        if request.path == "/api/v1/server_settings":
            return Reply(200, {"result": "success", "zulip_version": "9.0"})
        if request.path not in ("/api/v1/users", "/api/v1/messages", "/json/messages"):
            return Reply(404, b"<html>Not found</html>")
        if not is_known and request.path != "/json/messages":
            return _error(401, "UNAUTHORIZED")
        if request.path == "/api/v1/users":
            return Reply(200, {"result": "success", "members": self.users})
        narrow = [
            (each["operator"], each["operand"]) for each in json.loads(request.query.get("narrow", "[]"))
        ]
        if not is_known and not any((operator, "web-public") in narrow for operator in self.operators):
            return _error(401, "UNAUTHORIZED")
        if any(operator not in self.operators for operator, _ in narrow):
            return _error(400, "BAD_NARROW")
        anchor, count = int(request.query["anchor"]), int(request.query["num_after"])
        assert request.query["num_before"] == "0" and count <= 5000
        start = anchor + (request.query.get("include_anchor") == "false" and "channels" in self.operators)
        later = [each for each in self.messages if each["id"] >= start] if narrow else []
        shown = [each for each in later if each["id"] >= self.first_visible]
        count = min(count, self.page_size)
        found = {"found_newest": len(shown) <= count, "history_limited": len(shown) < len(later)}
        return Reply(200, {"result": "success", "msg": "", "messages": shown[:count], **found})


class OldZulip(Zulip):
    """It knows neither `channels` nor `include_anchor`."""

    operators = ("streams",)
