from monitor.sources import read
from tests.sources.logs import answers_of, posts_of
from tests.sources.platforms.records import at


def user(name):
    return {
        "id": "456226577798135808" if name == "Deleted User" else str(sum(name.encode())),
        "name": name,
        "isBot": name == "mod",
    }


def message(hour, name, parent=None, *mentioned, kind="Default"):
    reply = {"type": "Reply", "reference": {"messageId": str(parent)}} if parent else {}
    return {
        "id": str(hour),
        "type": kind,
        "timestamp": at(hour),
        "author": user(name),
        "mentions": list(map(user, mentioned)),
        **reply,
    }


def channel(name, messages, kind="GuildTextChat"):
    return {
        "guild": {"id": "1"},
        "channel": {"id": name, "type": kind, "category": "help", "name": name},
        "messages": messages,
    }


EXPORT = {
    "linked.json": channel(
        "linked",
        [
            message(1, "ann"),
            message(2, "bob"),
            message(3, "cy", 1, "ann", "dee"),
            message(4, "mod", 3),
            message(5, "Deleted User", 3),
        ],
    ),
    "plain.json": channel(
        "plain", [message(6, "ann"), message(7, "cy", kind="GuildMemberJoin"), message(8, "bob")]
    ),
}


def test_replies_and_mentions_count_and_only_a_channel_without_links_is_read_in_turn(export):
    assert answers_of(folder := export(EXPORT)) == ["cy>ann", "cy>dee", "bob>ann"]
    assert read(folder).tally.skipped == {"opener": 3, "bot": 1, "anonymous": 1, "notice": 1}
    assert posts_of(folder)[2:4] == [("cy", "linked", None, False), ("ann", "plain", None, False)]


def test_one_stray_reply_does_not_undo_a_long_channel(export):
    messages = [message(hour, ["ann", "bob"][hour % 2]) for hour in range(1, 101)]
    assert len(answers_of(export({"a.json": channel("a", [*messages, message(101, "cy", 1)])}))) == 100


def test_a_thread_has_an_opener_and_the_area_of_its_channel(export):
    folder = export({"t.json": channel("t", [message(1, "ann"), message(400, "bob")], "GuildPublicThread")})
    assert (answers_of(folder), posts_of(folder)) == (
        ["bob>ann"],
        [("ann", "help", 1, True), ("bob", "help", 1, False)],
    )


def test_a_thread_that_branched_off_a_message_answers_it_and_has_no_opener(export):
    branch = [message(2, "bob", 1) | {"type": "21"}, message(3, "bob"), message(4, "cy")]
    files = {"a.json": channel("a", [message(1, "ann")]), "t.json": channel("1", branch, "GuildPublicThread")}
    assert answers_of(folder := export(files)) == ["bob>ann", "cy>bob"]
    assert not any(post[3] for post in posts_of(folder))
    assert not any("opening post" in note for note in read(folder).tally.notes)


def test_csv_in_parts_is_one_channel(export):
    header = "AuthorID,Author,Date,Content,Attachments,Reactions\n"
    files = {
        "general.csv": f'{header}1,ann#0001,{at(0)},"two\nlines",,\n4,dee,{at(1)},Joined the server.,,\n',
        "general [part 2].csv": f"{header}2,bob,{at(2)},hi,,\n3,cy,{at(3)},@ann look,,\n",
    }
    assert answers_of(export(files)) == ["bob>ann", "cy>ann"]


def test_the_old_csv_has_semicolons_and_no_ids(export):
    header = "Author;Date;Content;Attachments;\n"
    rows = '"ann#1";"15-Oct-18 07:03 AM";"a";"";\n"ann#2";"15-Oct-18 01:03 PM";"b";"";\n'
    assert answers_of(export({"old.csv": header + rows})) == ["ann#2>ann#1"]
