import json

from monitor.sources import read
from tests.sources.logs import answers_of, posts_of
from tests.sources.platforms.records import at


def post(number, name, parent=None, **more):
    return {
        **{"topic_id": 7, "post_number": number, "reply_to_post_number": parent, "created_at": at(number)},
        **{
            "username": name,
            "user_id": name and sum(name.encode()),
            "post_type": 1,
            "cooked": "<p>Hi</p>",
            **more,
        },
    }


POSTS = [
    post(1, "ann"),
    post(2, "bob"),
    post(3, "cy", 2, cooked='<blockquote>@dee</blockquote><a class="mention" href="/u/ann">@ann</a>'),
    post(4, "dee", post_type=3),
    post(5, "system", user_id=-1),
    post(6, None),
    post(7, "dee", 6),
]
ANSWERS = ["bob>ann", "cy>ann", "cy>bob"]
EXPORT = {
    "7.json": {"post_stream": {"posts": POSTS}, "category_id": 4, "details": {"links": [{"user_id": 1}] * 20}}
}


def test_a_topic_is_read_from_its_posts_however_long_its_other_lists_are(export):
    assert answers_of(folder := export(EXPORT)) == ANSWERS
    assert read(folder).tally.skipped == {"opener": 1, "notice": 1, "bot": 1, "anonymous": 2}
    assert posts_of(folder)[:2] == [("ann", "4", 1, True), ("bob", "4", 1, False)]


def test_a_folder_with_a_file_for_each_post_reads_the_same(export):
    assert answers_of(export({f"{9 - index}.json": each for index, each in enumerate(POSTS)})) == ANSWERS


def test_a_reply_to_a_missing_post_goes_to_whom_it_names_or_to_no_one(export):
    posts = [post(2, "bob"), post(3, "cy"), post(5, "cy", 4, reply_to_user={"username": "dee"})]
    assert answers_of(export({"posts.json": {"latest_posts": posts}})) == ["cy>dee"]


def test_whole_numbers_may_be_written_with_a_point(export):
    floats = json.loads(json.dumps(POSTS), parse_int=float)
    assert answers_of(export({"a.json": floats})) == answers_of(export({"a.json": POSTS}))
