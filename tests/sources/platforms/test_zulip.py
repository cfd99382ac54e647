from tests.sources.logs import T0, answers_of, posts_of


def message(second, name, content="<p>Hi</p>", **more):
    return {"id": second, "sender_full_name": name, "timestamp": T0 + second, "content": content, **more}


EXPORT = {
    "1-help/a.json": [
        message(0, "A & B"),
        message(2, "Bob"),
        message(4, "Cy", '<span class="user-mention" data-user-id="1">@A &amp; B</span>'),
    ],
    "1-help/b.json": [message(1, "Cy"), message(3, "Notification Bot"), message(5, "Bob")],
}


def test_each_file_of_an_archive_is_a_topic(export):
    assert answers_of(folder := export(EXPORT)) == ["Bob>A & B", "Cy>A & B", "Bob>Cy"]
    assert posts_of(folder)[:3] == [
        ("A & B", "1-help", 1, True),
        ("Cy", "1-help", 2, True),
        ("Bob", "1-help", 1, False),
    ]


def test_messages_of_the_api_have_ids_and_topics(export):
    said = [(1, "a"), (2, "b"), (2, "A")]
    messages = [
        message(n, "Sam", sender_id=key, subject=topic, display_recipient="help")
        for n, (key, topic) in enumerate(said)
    ]
    assert answers_of(export({"page.json": {"result": "success", "messages": messages}})) == [
        "Sam (2)>Sam (1)"
    ]


def test_an_organization_s_export_names_its_senders_in_another_file(export):
    users = [
        {"id": key, "full_name": name, "is_bot": name == "Feed"}
        for key, name in enumerate(["Ann", "Feed", "Bob"])
    ]
    messages = [
        {"sender": key, "recipient": 9, "subject": "a", "date_sent": T0 + key + 0.5} for key in range(3)
    ]
    files = {
        "realm.json": {"zerver_userprofile": users},
        "messages-000001.json": {"zerver_message": messages},
    }
    assert answers_of(export(files)) == ["Bob>Ann"]
