"""Writing a first config."""

import os
import re
import socket
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import yaml

from monitor._text import printable
from monitor._times import DAY, format_time
from monitor.config import Config, load_config, parse_address
from monitor.maturity import EVENT_KINDS
from monitor.service._delivery import open_sender
from monitor.service._first_look import FirstLook, look_at
from monitor.sources import Place, ReadOptions, Remote

_STALE = 28 * DAY
_COMMENT_COLUMN = 28


def write_starter(
    sources: Sequence[str], options: ReadOptions, path: Path, name: str | None, notify: str | None, now: int
) -> list[str]:
    """To a new file, which stays only if it is a sound config. Returns what was found, for the user."""
    looks = look_at(sources, options)
    text = _text(looks, path.parent, name, notify, now)
    path.touch(0o600 if notify else 0o666, exist_ok=False)  # the address of a receiver is a secret
    try:
        path.write_text(text, "utf-8")
        for receiver in load_config(path).alerts:
            open_sender(receiver)
    except BaseException:
        path.unlink()
        raise
    summary = [look.summary if look.usable else f"Left out: {look.summary}" for look in looks]
    return (
        summary
        if notify
        else [*summary, "Alerts go to the system log, until you give an address under `alerts`."]
    )


def _text(looks: Sequence[FirstLook], folder: Path, name: str | None, notify: str | None, now: int) -> str:
    usable = [look for look in looks if look.usable]
    is_remote = any(isinstance(look.place.where, Remote) for look in usable)
    lines = [
        "# A secret is text, {env: NAME} or {file: PATH}. Relative paths start from this file.",
        "",
        _commented(f"listen: 127.0.0.1:{_free_port()}", "the page, the API and the metrics"),
        _commented("data_dir: ./data", "the history" + (", and copies of the sources" if is_remote else "")),
        _commented(f"poll: {'15m' if is_remote else '1m'}", "how often sources are read"),
        "",
        "networks:",
        f"  - name: {_written(name or _name(usable[0].place))}",
        _commented("    sources:", "together they are one community"),
    ]
    for look in looks:
        entry = f"- {_written(_keys(look.place, folder))}"
        lines += (
            [f"      {entry}"] if look.usable else [f"      # {printable(look.summary)}", f"      # {entry}"]
        )
    if all(look.last is not None and look.last < now - _STALE for look in usable):
        lines.append(
            _commented("    clock: data", "the rows end long ago; with `wall`, the silence since counts")
        )
    kind = "webhook" if notify and notify.lower().startswith(("http://", "https://")) else "apprise"
    comment = "" if notify else "the system log; give an Apprise address for chat or mail, or a webhook"
    events = ", ".join((*(kind for kind in EVENT_KINDS if kind != "shift"), "source_down", "source_up"))
    lines += [
        "",
        "alerts:",
        _commented(f"  - {kind}: {_written(notify or 'syslog://')}", comment),
        "    name: leads",
        f"    events: [{events}]",
        _commented("    # digest: monthly", "or weekly: a summary, also when nothing has changed"),
    ]
    return "\n".join(lines) + "\n"


def _keys(place: Place, folder: Path) -> dict[str, Any]:
    where, keys = place.where, dict[str, Any]()
    if isinstance(where, Remote):
        keys[where.kind] = where.address
        if where.token:
            keys["token"] = {"env": where.variable}
        if where.user:
            keys["user"] = where.user
    else:
        keys["path"] = _from(folder, Path(str(where)))
    for option in fields(ReadOptions):
        if (value := getattr(place.options, option.name)) not in (option.default, ()):
            value = format_time(value) if option.name == "earliest" else value
            keys[option.name] = _from(folder, value) if isinstance(value, Path) else value
    return keys


def _from(folder: Path, path: Path) -> str:
    whole, home = Path(os.path.abspath(path)), os.path.abspath(folder)  # noqa: PTH100 (links stay links)
    return f"./{whole.relative_to(home)}" if whole.is_relative_to(home) else str(whole)


def _name(place: Place) -> str:
    where = place.where
    if not isinstance(where, Remote):
        words = Path(os.path.abspath(str(where))).parts  # noqa: PTH100
        name = next((word.partition(".")[0] for word in reversed(words) if "*" not in word), "")
    elif subject := where.address if where.kind == "git" else where.site.subject.partition(":")[0]:
        name = subject.rstrip("/").rpartition("/")[2].removesuffix(".git")
    else:
        name = urlsplit(where.site.base).hostname or ""
    return re.sub(r"[^\w.-]+", "-", name).strip("-.")[:60] or "community"


def _free_port() -> int:
    usual = parse_address(Config.model_fields["listen"].default).port
    for port in range(usual, usual + 100):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            return port
    return usual


def _written(value: object) -> str:
    """On one line, and quoted where YAML needs it."""
    style = '"' if "\\n" in repr(value) else None  # other styles would break the line
    return yaml.safe_dump(
        [value], default_flow_style=True, default_style=style, sort_keys=False, width=1 << 30
    )[1:-2]


def _commented(line: str, comment: str) -> str:
    return f"{line:{_COMMENT_COLUMN}}  # {comment}" if comment else line
