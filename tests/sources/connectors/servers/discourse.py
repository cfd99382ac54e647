"""Discourse, after `latest_posts_query.rb`, and for older servers after `posts_controller.rb`."""

from tests.sources.connectors.servers.base import PEOPLE, TEXT, TOKEN, Reply, Server, iso

_NAMES = {**PEOPLE, -1: "system"}


class Discourse(Server):
    rate_limit = Reply(
        429, b"Slow down.\n", {"retry-after": "3000", "discourse-rate-limit-error-code": "ip_60_secs_limit"}
    )
    variables = {"DISCOURSE_API_KEY": TOKEN, "DISCOURSE_API_USERNAME": "reader"}  # noqa: RUF012

    def __init__(self):
        super().__init__()
        self.posts, self.last_id, self.token = [], 0, TOKEN
        self.source = {"discourse": f"{self.url}/forum", "token": TOKEN, "user": "reader"}

    def grow(self, count):
        for _ in range(count):
            self.last_id += self.chance.choices([1, 4, 130], [90, 7, 3])[0]  # private messages take ids too
            topics = sorted({post["topic_id"] for post in self.posts})
            topic = (
                self.last_id if not topics or self.chance.random() < 0.2 else self.chance.choice(topics[-6:])
            )
            earlier = [post for post in self.posts if post["topic_id"] == topic]
            user = self.chance.choice(list(_NAMES))
            post = {
                "id": self.last_id,
                "user_id": user,
                "username": _NAMES[user],
                "created_at": iso(self.tick()),
            }
            post |= {
                "topic_id": topic,
                "post_number": len(earlier) + 1,
                "category_id": topic % 3,
                "post_type": 1,
            }
            post |= {"cooked": f"<p>{self.words()}</p>", "raw": TEXT, "topic_title": TEXT}
            self.posts.append(post)
            self._reply_to(post, self.chance.choice([None, *earlier[1:]]))

    def edit(self):
        post = self.chance.choice([each for each in self.posts if each["post_number"] > 2])
        self._reply_to(
            post,
            next(
                each
                for each in self.posts
                if (each["topic_id"], each["post_number"]) == (post["topic_id"], 2)
            ),
        )
        self.chance.choice(self.posts)["cooked"] = f"<p>{TEXT} @lou</p>"

    def export(self):
        return {"posts.json": self.posts}

    def answer(self, request):
        if "api-key" in request.headers and (request.headers["api-key"], request.headers["api-username"]) != (
            self.token,
            "reader",
        ):
            return Reply(
                403,
                {
                    "errors": ["You are not permitted to view the requested resource."],
                    "error_type": "invalid_access",
                },
            )
        if request.path != "/forum/posts.json":
            return Reply(404, b"<html>Oops!</html>")
        assert set(request.query) <= {"before"}
        return Reply(200, {"latest_posts": self._latest(int(request.query.get("before", 0)))})

    def _latest(self, before):
        return [post for post in reversed(self.posts) if not before or post["id"] < before][:50]

    def _reply_to(self, post, parent):
        """A reply that quotes its parent lacks `reply_to_user`."""
        post["reply_to_post_number"] = parent and parent["post_number"]
        post.pop("reply_to_user", None)
        if parent and self.chance.random() < 0.5:
            post["reply_to_user"] = {"id": parent["user_id"], "username": parent["username"]}


class OldDiscourse(Discourse):
    def _latest(self, before):
        before = before if before > 0 else self.last_id
        return [post for post in reversed(self.posts) if before - 50 < post["id"] <= before]
