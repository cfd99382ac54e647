"""GitLab, after its API docs, `lib/api/issues.rb` and `throttled_touch.rb`."""

import re

from tests.sources.connectors.servers.base import PEOPLE, TEXT, TOKEN, Reply, Server, iso, seconds

_NAMES = {**PEOPLE, 90: "project_7_bot_1a2b3c", 91: "ghost"}
_KINDS = {"issues": "Issue", "merge_requests": "MergeRequest"}
_LARGEST_OFFSET = 20


class GitLab(Server):
    rate_limit = Reply(429, b"Retry later\n", {"retry-after": "3000", "ratelimit-remaining": "17"})
    variables = {"GITLAB_TOKEN": TOKEN}  # noqa: RUF012

    def __init__(self):
        super().__init__()
        self.subjects, self.discussions = {kind: [] for kind in _KINDS}, {}
        self.page_size, self.token, self.turned_off, self._ids = 7, TOKEN, set(), iter(range(1000, 10**6))
        self.source = {"gitlab": f"{self.url}/team/sub/tool", "token": TOKEN}

    def grow(self, count):
        for _ in range(count):
            self.tick()
            kind = self.chance.choice(list(_KINDS))
            if not self.subjects[kind] or self.chance.random() < 0.25:
                self.open(kind)
            else:
                self.note(kind, self.chance.choice(self.subjects[kind]))
        self.tick()

    def edit(self):
        subject = self.chance.choice(self.subjects["issues"])
        subject.update(labels=[self.chance.choice(["bug", "docs"])], updated_at=self._stamp(self.tick()))
        for discussion in self.discussions[subject["id"]][-1:]:
            discussion["notes"][-1]["body"] = f"{TEXT} @lou"
        self.tick()

    def open(self, kind):
        subject = {**self._written(), "iid": len(self.subjects[kind]) + 1, "title": TEXT, "labels": ["bug"]}
        subject |= {"description": self.words(), **({"source_branch": "work"} if kind != "issues" else {})}
        self.subjects[kind].append(subject)
        self.discussions[subject["id"]] = []
        return subject

    def note(self, kind, subject, **given):
        note = {**self._written(), "body": self.words(), "system": self.chance.random() < 0.15}
        note |= {"noteable_type": _KINDS[kind], "noteable_id": subject["id"], **given}
        discussions = self.discussions[subject["id"]]
        if not discussions or self.chance.random() < 0.6:
            discussions.append({"id": f"{note['id']:040x}", "individual_note": False, "notes": []})
        self.chance.choice([each for each in discussions if not each["notes"]] or discussions)[
            "notes"
        ].append(note)
        if self.now - seconds(subject["updated_at"]) > 60:
            subject["updated_at"] = self._stamp(self.now)

    def export(self):
        discussions = [each for listed in self.discussions.values() for each in listed]
        return {**{f"{kind}.json": self.subjects[kind] for kind in _KINDS}, "discussions.json": discussions}

    def answer(self, request):
        token = request.headers.get("private-token")
        if token not in (None, self.token):
            return Reply(401, {"error": "invalid_token", "error_description": "Token is expired."})
        found = re.fullmatch(
            r"/api/v4/projects/team%2Fsub%2Ftool(?:/(\w+)(?:/(\d+)/discussions)?)?", request.path
        )
        if not found:
            return Reply(404, {"message": "404 Project Not Found"})
        kind, number = found.groups()
        if not kind:
            return Reply(
                200,
                {
                    f"{each}_access_level": "disabled" if each in self.turned_off else "enabled"
                    for each in _KINDS
                },
            )
        if kind in self.turned_off:
            return Reply(403, {"message": "403 Forbidden"})
        if number:
            subject = self.subjects[kind][int(number) - 1]
            return (
                self._page(request, self.discussions[subject["id"]])
                if token
                else Reply(401, {"message": "401 Unauthorized"})
            )
        assert set(request.query) <= {"order_by", "sort", "updated_after", "per_page", "page"}
        since = seconds(request.query.get("updated_after", iso(0)))
        subjects = [each for each in self.subjects[kind] if seconds(each["updated_at"]) >= since]
        order = request.query.get("order_by", "created_at")
        subjects.sort(key=lambda each: (each[order], each["id"]), reverse=request.query.get("sort") != "asc")
        if (int(request.query.get("page", 1)) - 1) * self.page_size > _LARGEST_OFFSET:
            return Reply(405, {"error": "Offset pagination has a maximum allowed offset"})
        return self._page(request, subjects)

    def _page(self, request, records):
        """Without totals or a link to the last page, as above 10,000 rows."""
        size, page = (
            min(int(request.query.get("per_page", 20)), self.page_size),
            int(request.query.get("page", 1)),
        )
        following = self.link(request, page=page + 1) if len(records) > page * size else {}
        return self.conditional(request, records[(page - 1) * size : page * size], following)

    def _written(self):
        number = self.chance.choice(list(_NAMES))
        author = {"id": number, "username": _NAMES[number], "name": _NAMES[number].title(), "state": "active"}
        return {
            "id": next(self._ids),
            "author": author,
            **dict.fromkeys(("created_at", "updated_at"), self._stamp(self.now)),
        }

    def _stamp(self, time):
        return iso(time).replace("Z", ".250Z")
