import email.utils
import gzip
import mailbox
from datetime import UTC

import pytest

from monitor.sources import read
from tests.sources.logs import T0, Store, pairs_of, rows_of


def mail(number, sender, parent=None, *headers, body="Hello.", date="Sat, 9 Mar 2024 18:00:00 +0200 CEST"):
    reply = [f"In-Reply-To: <{parent}@x>"] if parent else []
    fields = [f"From: {sender}", f"Date: {date}", f"Message-ID:\n <{number}@x>", *reply, *headers]
    return "From someone  Sat Mar  9 16:00:00 2024\n" + "\n".join(fields) + f"\n\n{body}\n\n"


EXPORT = {"list": mail(1, "Ann Lee <ann@x>", None, "List-Id: <l>") + mail(2, "b @end|ng |rom x@org (B)", 1)}


def test_list_mail_answers_the_author_of_its_parent(write):
    box = mail(1, "ann at x.example (Ann)") + mail(2, '"Ray, Bob" <BOB@x.example>', 1)
    box += mail(3, "cat@x.example", None, "References: <1@x>\n\t<2@x>", "List-Id: <l>", "To: l@x.example")
    assert rows_of(write("list", box)) == {
        ("bob@x.example", "ann@x.example", T0),
        ("cat@x.example", "bob@x.example", T0),
    }


@pytest.mark.parametrize(
    "body",
    [
        "From here on\nit gets worse.",
        "Hi.\n\nFrom the manual:\nDate: the day\nFrom: the sender",
        f"From {'a' * 40} Mon Sep 17 00:00:00 2001\nFrom: eve@x\nDate: Sat, 9 Mar 2024 18:00:00 +0200\n",
        "x" * 3_000_000,
    ],
    ids=["prose", "fields", "patch", "long line"],
)
def test_nothing_in_a_body_starts_a_message(write, body):
    log = read(write("list", mail(1, "ann@x", body=body) + mail(2, "bob@x", 1, body=body)))
    assert (log.tally.rows, len(log.interactions)) == (2, 1)


@pytest.mark.parametrize(
    ("sender", "header", "author"),
    [
        ("Bob via Dev <dev@x>", "Reply-To: Bob <bob@x>", "bob@x"),
        ("\"'Bob' via Dev\" <dev@x>", "X-Original-From: Bob <bob@x>", "bob@x"),
        ("Bob via Dev <dev@x>", "Reply-To: dev@x\nCc: Cat <cat@x>, Bob <bob@x>", "bob@x"),
        ("Bob <dev@x>", "List-Post: <mailto:dev@x>\nReply-To: bob@x", "bob@x"),
        ("dev at x (=?utf-8?q?Jos=C3=A9?= via Dev)", "Subject: hi", "José"),
    ],
)
def test_a_list_that_rewrites_from_is_not_taken_for_the_author(write, sender, header, author):
    box = mail(1, "ann@x") + mail(2, sender, 1, header, "List-Id: <dev>")
    assert pairs_of(write("list", box)) == [(author, "ann@x")]


def test_personal_mail_goes_to_its_recipients(write):
    box = mail(1, "ann@x", None, 'To: "Ray, Bob" <bob@x>,\n cat@x', "Cc: dan@x")
    box += mail(2, "bob@x", 1, "To: ann@x", "Auto-Submitted: auto-replied")
    assert pairs_of(write("inbox", box)) == [("ann@x", "bob@x"), ("ann@x", "cat@x"), ("ann@x", "dan@x")]


def test_a_list_without_list_headers_is_not_a_member(write):
    box = mail(1, "ann@x", None, "To: dev@x") + mail(2, "bob@x", 1, "To: dev@x")
    assert pairs_of(write("list", box)) == [("bob@x", "ann@x")]


def test_a_folder_of_single_messages_is_read(write, tmp_path):
    for number, message in enumerate([mail(1, "ann@x"), mail(2, "bob@x", 1)]):
        write(f"cur/{number}", message.partition("\n")[2].replace("\n", "\r\n"))
    assert pairs_of(tmp_path) == [("bob@x", "ann@x")]


def test_a_parent_may_arrive_in_a_later_file(write, tmp_path):
    write("2024-April.txt", mail(2, "bob@x", 1) + mail(3, "cat@x", 2, date="1 Apr 2024 10:00 GMT"))
    store = Store(tmp_path)
    store.poll()
    assert store.tally.skipped == {"no_parent": 1}
    write("2024-March.txt.gz", gzip.compress(mail(1, "ann@x").encode()))
    store.poll()
    assert ("bob@x", "ann@x", T0) in store.rows
    store.assert_equals(read(tmp_path))


def test_a_mailbox_written_byte_by_byte_ends_as_if_read_at_once(write):
    box = mail(1, "ann@x") + mail(2, "bob@x", 1) + mail(3, "cat@x", 2)
    store = Store(path := write("list", ""))
    for start in range(0, len(box), 23):
        write("list", box[start : start + 23], append=True, fresh=True)
        store.poll()
    store.assert_equals(read(path))


def test_a_real_archive_agrees_with_the_standard_library(data, write):
    folder = data / "native" / "gpsd-dev"
    joined = b"".join(gzip.decompress(file.read_bytes()) for file in sorted(folder.iterdir()))
    box = mailbox.mbox(write("all", joined))
    messages = list(box)
    box.close()
    posts = []
    for message in messages:
        sent = email.utils.parsedate_to_datetime(message["Date"])
        time, sender = sent.replace(tzinfo=sent.tzinfo or UTC).timestamp(), message["From"].split()[:3:2]
        parent = [None, *message.get("References", "").split(), *message.get("In-Reply-To", "").split()][-1]
        posts.append((time, "@".join(sender), message["Message-ID"], parent))
    author = {key: sender for _, sender, key, _ in sorted(posts, reverse=True)}  # some ids come twice
    expected = {(a, author[parent], time) for time, a, _, parent in posts if author.get(parent, a) != a}
    assert rows_of(folder) == expected
    assert read(folder).tally.rows == len(messages) == 9_596


@pytest.mark.parametrize(
    ("time", "hours_off"),
    [("21:30:00 IST", 0), ("18:00:00 MET DST", 0), ("23:00:00 HKT", -1), ("16:00 WXYZ", 0)],
)
def test_mail_is_read_whatever_its_zone_is_called(write, time, hours_off):
    box = mail(1, "ann@x") + mail(2, "bob@x", 1, date=f"Sat, 9 Mar 2024 {time}")
    assert rows_of(write("list", box)) == {("bob@x", "ann@x", T0 + 3_600 * hours_off)}


@pytest.mark.parametrize(
    "headers",
    [
        'In-Reply-To: Your message of "Sat, 09 Mar 2024."\nReferences: <1@x>',
        "In-Reply-To: Message from Ann <ann@x>\n of Saturday <1@x>",
        "In-Reply-To: <1@x>; from Ann <ann@x> on Saturday",
    ],
)
def test_a_sentence_in_in_reply_to_does_not_hide_the_parent(write, headers):
    assert pairs_of(write("list", mail(1, "ann@x") + mail(2, "bob@x", None, headers))) == [("bob@x", "ann@x")]


@pytest.mark.parametrize(
    ("sender", "header", "pair"),
    [
        ("{} <notifications@github.com>", "X-GitHub-Sender: {:.3}", ("Bob", "Ann")),
        ("notifications at github.com ({})", "Subject: hi", ("Bob Ray", "Ann Lee")),
        ('"{} (Jira)" <jira@tracker.example>', "Subject: hi", ("Bob Ray", "Ann Lee")),
        ('"{} (via GitHub)" <git@forge.example>', "Subject: hi", ("Bob Ray", "Ann Lee")),
        ("{} <mail...@post.example>", "Subject: hi", ("Bob Ray", "Ann Lee")),
    ],
)
def test_people_who_share_an_address_are_told_apart(write, sender, header, pair):
    box = mail(1, sender.format("Ann Lee"), None, header.format("Ann Lee"))
    box += mail(2, sender.format("Bob Ray"), 1, header.format("Bob Ray"))
    assert pairs_of(write("list", box)) == [pair]


@pytest.mark.parametrize("sign", [" @end|ng |rom ", " m@iii@g oii ", "@"])
def test_masked_addresses_stay_apart(write, sign):
    box = mail(1, f"m@r|@{sign}un|@edu (Maria)") + mail(2, f"m@r|@{sign}gm@||@com (Maria)", 1)
    assert pairs_of(write("list", box)) == [("m@r|@@gm@||@com", "m@r|@@un|@edu")]
