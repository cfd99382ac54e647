"""Stack Exchange data dumps: Posts.xml and Comments.xml."""

import re
from collections.abc import Sequence

from monitor._errors import InputError
from monitor._options import ReadOptions
from monitor.sources._bytes._inputs import Input
from monitor.sources._bytes._lines import Text
from monitor.sources._bytes._xml import root_of, tags
from monitor.sources._linking._posts import POST
from monitor.sources._members._identity import BOT_MARK
from monitor.sources._records import Collector, Records
from monitor.sources._times._clock import Clock
from monitor.sources._times._timing import timed

_COMMUNITY_USER = "-1"
_TAG = re.compile(r"[^<>|]+")  # dumps write <a><b> or |a|b|


def read_stackexchange(name: str, files: Sequence[Input], options: ReadOptions) -> Records:
    """An answer goes to the asker, a comment to the author of the post. Members are user ids.

    The areas of all posts under a question are its tags.
    """
    posts = Collector(POST)
    roots = [(root_of(Text(file, options.encoding).head), file) for file in files]
    dumps = [(root, file) for root, file in roots if root in ("posts", "comments")]
    if sum(root == "posts" for root, _ in dumps) != 1:
        raise InputError(f"{name} must hold the Posts.xml of one site; give the folder of its dump")
    for root, file in dumps:
        user, parent = ("OwnerUserId", "ParentId") if root == "posts" else ("UserId", "PostId")
        for tag in tags(file, options.encoding):
            if tag.name == "row":
                row = tag.attributes
                author = f"Community{BOT_MARK}" if row.get(user) == _COMMUNITY_USER else row.get(user)
                post = row.get("Id") if root == "posts" else None
                posts.add(
                    f"{file.name} line",
                    tag.line,
                    (
                        author,
                        row.get("CreationDate"),
                        post,
                        row.get(parent),
                        None,
                        _TAG.findall(row.get("Tags", "")),
                    ),
                )
    return timed(posts.records(), options, name, Clock())
