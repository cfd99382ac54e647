"""A real Synapse on loopback, with federation off, and a proxy in front through which tests interfere."""

import itertools
import json
import time
from contextlib import contextmanager
from urllib.parse import quote

import yaml

from tests.running import Process, client, free_port, wait_for
from tests.sources.connectors.servers.base import PEOPLE, TEXT, Reply, Server, part

_BRIDGE = "bridge-token"
_NUMBERS = itertools.count()
_MEMBERS = [f"@{name}:example.org" for name in list(PEOPLE.values())[:4]]


@contextmanager
def synapse(folder):
    """Gives its address. Members post through an application service, which may date their messages."""
    port, python = free_port(), part("synapse/bin/python")
    anything = [{"exclusive": False, "regex": ".*"}]
    bridge = {
        "id": "tests",
        "url": None,
        "as_token": _BRIDGE,
        "hs_token": "unused",
        "sender_localpart": "bridge",
    }
    (folder / "bridge.yaml").write_text(
        yaml.safe_dump(
            {**bridge, "rate_limited": False, "namespaces": {"users": anything, "aliases": anything}}
        )
    )
    (folder / "signing.key").write_text("ed25519 a_test " + "A" * 43)
    unlimited = {"per_second": 10_000, "burst_count": 10_000}
    listener = {
        "port": port,
        "bind_addresses": ["127.0.0.1"],
        "type": "http",
        "resources": [{"names": ["client"]}],
    }
    config = {
        **{"server_name": "example.org", "report_stats": False, "listeners": [listener]},
        **{"trusted_key_servers": [], "federation_domain_whitelist": [], "send_federation": False},
        "database": {"name": "sqlite3", "args": {"database": ":memory:"}},
        **{"signing_key_path": "signing.key", "macaroon_secret_key": "tests", "media_store_path": "media"},
        **{"app_service_config_files": ["bridge.yaml"], "presence": {"enabled": False}},
        **dict.fromkeys(
            ("rc_message", "rc_registration", "rc_joins_per_room", "rc_room_creation"), unlimited
        ),
        "rc_joins": {"local": unlimited},
    }
    (folder / "synapse.yaml").write_text(yaml.safe_dump(config))
    with Process(python, "-m", "synapse.app.homeserver", "-c", "synapse.yaml", cwd=folder) as process:
        url = f"http://127.0.0.1:{port}"

        def is_up():
            assert process.child.poll() is None
            return client.get(f"{url}/_matrix/client/versions").is_success

        wait_for(is_up)
        for member in _MEMBERS:
            _register(url, member[1:].partition(":")[0])
        yield url


def _register(url, name):
    asked = {"type": "m.login.application_service", "username": name}
    answer = client.post(
        f"{url}/_matrix/client/v3/register", json=asked, headers={"authorization": f"Bearer {_BRIDGE}"}
    )
    return answer.raise_for_status().json()


class Matrix(Server):
    """One room, and an account of its own that reads it. Pages hold at most `page_size` events."""

    rate_limit = Reply(
        429, {"errcode": "M_LIMIT_EXCEEDED", "error": "Too Many Requests", "retry_after_ms": 3_000_000}
    )

    def __init__(self, homeserver):
        super().__init__()
        self._homeserver, self.page_size, self.sent = homeserver, 9, []
        account = _register(homeserver, f"reader{next(_NUMBERS)}")
        self.reader, self.token = account["user_id"], account["access_token"]
        alias = f"room{next(_NUMBERS)}"
        self.room = self.call("POST", "createRoom", {"preset": "public_chat", "room_alias_name": alias})[
            "room_id"
        ]
        self.rooms = [self.room]
        self.join(*_MEMBERS[1:], self.reader)
        self.source = {"matrix": f"{self.url}/#{alias}:example.org", "token": self.token}
        self.variables = {"MATRIX_ACCESS_TOKEN": self.token}
        self._issued = self.token

    def call(self, method, path, body=None, user=_MEMBERS[0], **query):
        url, headers = f"{self._homeserver}/_matrix/client/v3/{path}", {"authorization": f"Bearer {_BRIDGE}"}
        answer = client.request(method, url, json=body, params={"user_id": user, **query}, headers=headers)
        assert answer.is_success, answer.text
        return answer.json()

    def join(self, *users):
        for user in users:
            self.call("POST", f"join/{quote(self.room)}", {}, user)

    def send(self, user, kind="m.room.message", **content):
        body = {"msgtype": "m.text", "body": TEXT, **content}
        path = f"rooms/{quote(self.room)}/send/{kind}/{next(_NUMBERS)}"
        self.sent.append(
            (self.call("PUT", path, body, user, ts=self.tick() * 1000)["event_id"], user, content)
        )
        return self.sent[-1][0]

    def redact(self, event):
        self.call("PUT", f"rooms/{quote(self.room)}/redact/{quote(event)}/{next(_NUMBERS)}", {})

    def upgrade(self):
        self.room = self.call("POST", f"rooms/{quote(self.room)}/upgrade", {"new_version": "11"})[
            "replacement_room"
        ]
        self.rooms.append(self.room)
        self.sent.clear()
        self.join(*_MEMBERS[1:])

    def grow(self, count):
        for _ in range(count // 4):  # a real server takes its time
            plain = [event for event, _, content in self.sent if "m.relates_to" not in content]
            contents = [
                {},
                {"m.mentions": {"user_ids": [self.chance.choice(_MEMBERS)]}},
                {"msgtype": "m.notice"},
            ]
            if plain:
                reply = {"m.in_reply_to": {"event_id": self.chance.choice(self.sent)[0]}}
                thread = {
                    "rel_type": "m.thread",
                    "event_id": self.chance.choice(plain),
                    "is_falling_back": True,
                }
                contents += [{"m.relates_to": reply}] * 3 + [{"m.relates_to": {**reply, **thread}}]
            self.send(self.chance.choice(_MEMBERS), **self.chance.choice(contents))

    def edit(self):
        event, user, _ = self.chance.choice(self.sent)
        replacing = {"rel_type": "m.replace", "event_id": event}
        self.send(user, **{"m.relates_to": replacing, "m.new_content": {"msgtype": "m.text", "body": TEXT}})
        self.sent.pop()
        self.redact(
            self.chance.choice([event for event, _, content in self.sent if "m.relates_to" in content])
        )

    def export(self):
        """As Element exports a room: by paging backwards, without a filter."""
        files = {}
        for index, room in enumerate(self.rooms):
            events = self.call("GET", f"rooms/{quote(room)}/messages", dir="b", limit=1000)["chunk"]
            files[f"{index}.json"] = {
                "room_name": "Room",
                "export_date": time.ctime(),
                "messages": events[::-1],
            }
        return files

    def answer(self, request):
        query = {**request.query, **({"limit": self.page_size} if "limit" in request.query else {})}
        headers = {key: value for key, value in request.headers.items() if key == "authorization"}
        if self.token != self._issued:  # the test has made it expire
            self._issued, logout = self.token, f"{self._homeserver}/_matrix/client/v3/logout"
            client.post(logout, headers=headers).raise_for_status()
        answer = client.get(self._homeserver + request.path, params=query, headers=headers)
        return Reply(
            answer.status_code,
            json.loads(answer.content) if "json" in answer.headers["content-type"] else b"",
        )
