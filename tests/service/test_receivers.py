"""Real receivers that misbehave, and the way to them."""

import io
import json
import logging
import socket
import ssl
import subprocess
import threading
import time
from contextlib import contextmanager, suppress

import pytest
from aiosmtpd.controller import Controller

from monitor._times import now
from monitor.config import Receiver, load_config
from monitor.service import _webhook, check, open_sender, trial_alert
from tests.running import free_port, installed, receiver
from tests.stored import append_rows, write_config

BODY = json.dumps(trial_alert("forum", 0))


@pytest.fixture(autouse=True)
def _no_proxies(monkeypatch):
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)


def send(**address):
    return open_sender(Receiver(**address)).send("id", BODY, now())


@contextmanager
def raw_server(talk):
    """Gives the port of a server that lets `talk` handle one connection."""

    def serve():
        with suppress(OSError), listener.accept()[0] as connection:
            talk(connection)
            while connection.recv(65536):
                pass

    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(20)
        threading.Thread(target=serve, daemon=True).start()
        yield listener.getsockname()[1]


def accept_alert(connection):
    connection.recv(65536)
    connection.sendall(b"HTTP/1.1 200 OK\r\ncontent-length: 0\r\n\r\n")


class Mailboxes:
    def __init__(self, refusal):
        self.refusal, self.copies = refusal, []

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("bad") and self.refusal:
            return self.refusal
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.copies += envelope.rcpt_tos
        return "250 OK"


@pytest.mark.parametrize(("code", "final"), [(450, False), (550, True)])
def test_one_bad_recipient_is_named_by_its_code_and_the_others_get_one_copy(code, final):
    boxes, port = Mailboxes(f"{code} no"), free_port()
    server = Controller(boxes, hostname="127.0.0.1", port=port, server_hostname="localhost")
    server.start()
    try:
        to = "ann@example.org,bad@example.org"
        sender = open_sender(Receiver(apprise=f"mailto://127.0.0.1:{port}?from=nop@example.org&to={to}"))
        refusals = [sender.send("id", BODY, now()) for _ in range(2)]
        boxes.refusal = None
        assert sender.send("id", BODY, now()) is None
    finally:
        server.stop()
    assert boxes.copies == ["ann@example.org", "bad@example.org"]
    assert {(each.why, each.final) for each in refusals} == {(f"SMTP {code} for a recipient", final)}


@pytest.mark.parametrize(("status", "final"), [(301, False), (410, True), (503, False)])
def test_a_message_that_is_refused_or_redirected_says_how(status, final):
    with (
        raw_server(accept_alert) as port,
        receiver(lambda: (status, {"location": f"http://127.0.0.1:{port}/"})) as hook,
    ):
        refusal = send(apprise=hook.url.replace("http", "json"))
    assert refusal is not None
    assert (refusal.why, refusal.final, len(hook.requests)) == (f"HTTP {status}", final, 1)


def test_a_message_may_take_longer_than_the_four_seconds_of_apprise():
    with receiver(lambda: time.sleep(4.3) or (200, {})) as hook:
        assert send(apprise=hook.url.replace("http", "json")) is None


def test_a_malformed_answer_does_not_bring_the_address_into_the_log(monkeypatch):
    def malformed(connection):
        connection.recv(65536)
        connection.sendall(b"HTTP/1.1 200 OK\r\ncontent-length: 0\r\nno colon\r\n\r\n")

    log = io.StringIO()  # caplog would also listen to the loggers that do not propagate
    monkeypatch.setattr(logging.root, "handlers", [logging.StreamHandler(log)])
    logging.getLogger("urllib3").propagate = True  # as it is before the first sender is opened
    with raw_server(malformed) as port:
        assert send(apprise=f"json://127.0.0.1:{port}/hush") is None
    assert "hush" not in log.getvalue()


def test_the_time_limit_is_for_the_whole_answer(monkeypatch):
    def trickle(connection):
        connection.sendall(b"HTTP/1.1 200 OK\r\n")
        for _ in range(30):
            time.sleep(0.1)
            connection.sendall(b"padding: more\r\n")
        connection.sendall(b"content-length: 0\r\n\r\n")

    monkeypatch.setattr(_webhook, "TIMEOUT", 0.5)
    with raw_server(trickle) as port:
        assert send(webhook=f"http://127.0.0.1:{port}/").why == "no answer within 0.5 s"


def test_a_socks_proxy_is_used_and_a_range_in_no_proxy_is_no_fault(monkeypatch):
    asked = []

    def socks(connection):  # RFC 1928, and then it plays the receiver too
        connection.recv(3)
        connection.sendall(b"\5\0")
        asked.append(connection.recv(300))
        connection.sendall(b"\5\0\0\1\x7f\0\0\1\0\0")
        accept_alert(connection)

    with raw_server(socks) as port:
        monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{port}")
        monkeypatch.setenv("NO_PROXY", "fd00::/8")
        assert send(webhook="http://hook.invalid/") is None
    assert b"hook.invalid" in asked[0]


@pytest.mark.parametrize(
    ("host", "direct"),
    [("[fd00::1]", True), ("[fe00::1]", False), ("10.1.2.3", True), ("a.example", True), ("127.0.0.1", True)],
)
def test_no_proxy_takes_names_and_ranges(monkeypatch, host, direct):
    monkeypatch.setenv("HTTP_PROXY", "127.0.0.1:1")
    monkeypatch.setenv("NO_PROXY", "fd00::/8, 10.0.0.0/8,.example")
    assert _webhook.proxy_for(f"http://{host}/") == (None if direct else "http://127.0.0.1:1")


def test_ssl_cert_file_holds_for_a_receiver_on_loopback(tmp_path, monkeypatch):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    making = "req -x509 -newkey ed25519 -nodes -subj /CN=hook -addext subjectAltName=IP:127.0.0.1"
    subprocess.run([installed("openssl"), *making.split(), "-out", certificate, "-keyout", key], check=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)

    def secure(connection):
        with context.wrap_socket(connection, server_side=True) as wrapped:
            accept_alert(wrapped)
            while wrapped.recv(65536):
                pass

    with raw_server(secure) as port:
        assert "certificate is not trusted" in send(webhook=f"https://127.0.0.1:{port}/").why
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    with raw_server(secure) as port:
        assert send(webhook=f"https://127.0.0.1:{port}/") is None


@pytest.mark.parametrize(("secret", "warned"), [("A" * 22 + "==", True), ("A" * 32, False)])
def test_a_secret_shorter_than_the_standard_asks_is_accepted_with_a_warning(tmp_path, caplog, secret, warned):
    append_rows(tmp_path / "log.csv", [("ann", "bo", now())])
    config = write_config(tmp_path, alerts=[{"webhook": "http://127.0.0.1:1/", "secret": f"whsec_{secret}"}])
    list(check(load_config(config), now()))
    assert ("has 16 bytes; Standard Webhooks asks for at least 24" in caplog.text) == warned
