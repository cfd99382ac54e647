"""GitHub, held to its official descriptions.

Each REST request and answer is validated against the OpenAPI description, and each GraphQL query is validated
and executed on the schema. The traps are played as users have reported them.
"""

import json
import re
from functools import cache

import graphql
from openapi_schema_validator import OAS30Validator

from tests.sources.connectors.servers.base import PEOPLE, TEXT, TOKEN, Reply, Server, iso, part, seconds

_BOT, _GHOST = 90, 10137
_LOGINS = {**PEOPLE, _BOT: "helper[bot]", _GHOST: "ghost"}
_LAST_PAGE = 3


@cache
def _description():
    return json.loads(part("github/api.github.com.json").read_text())


@cache
def _schema():
    return graphql.build_schema(part("github/schema.graphql").read_text(), assume_valid=True)


@cache
def _valid_query(query):
    document = graphql.parse(query)
    assert graphql.validate(_schema(), document) == []
    return document


def _resolved(node):
    *_, kind, name = node.get("$ref", "/").split("/")
    return _description()["components"][kind][name] if name else node


def _operation(route):
    return _description()["paths"]["/repos/{owner}/{repo}/" + route]["get"]


def _content(route):
    return _operation(route)["responses"]["200"]["content"]["application/json"]


@cache
def _template(route):
    """The required fields of GitHub's own example."""
    example = _resolved(_content(route)["examples"]["default"])["value"][0]
    return {name: example[name] for name in _resolved(_content(route)["schema"]["items"])["required"]}


def _validate(value, schema):
    validator = OAS30Validator({**schema, "components": _description()["components"]})
    assert [error.message for error in validator.iter_errors(value)] == []


@cache
def _validate_record(route, record):
    _validate(json.loads(record), _content(route)["schema"]["items"])


def _validate_request(route, query):
    parameters = {each["name"]: each["schema"] for each in map(_resolved, _operation(route)["parameters"])}
    for name, value in query.items():
        if name != "after":  # real links hold it, though the description lacks it
            _validate(int(value) if parameters[name]["type"] == "integer" else value, parameters[name])
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ", query.get("since", iso(0)))


def _user(number):
    if number is None:
        return None
    kind = "Bot" if number == _BOT else "User"
    return {**_template("issues")["user"], "id": number, "login": _LOGINS[number], "type": kind}


def _actor(number):
    if number not in (None, _GHOST):
        return {"__typename": _user(number)["type"], "login": _LOGINS[number].removesuffix("[bot]")}
    return None


def _connection(nodes, page_size):
    def resolve(_, first, after=None, orderBy=None, **defaults):
        assert 1 <= first <= 100
        found = [(f"{node['updatedAt']} {node['id']}" if orderBy else node["id"], node) for node in nodes]
        if orderBy and nodes:
            assert orderBy == {"field": "UPDATED_AT", "direction": "DESC"}
            found.sort(key=lambda each: each[0], reverse=True)
        rest = [each for each in found if not after or (each[0] < after if orderBy else each[0] > after)]
        page = rest[: min(first, page_size)]
        info = {"hasNextPage": len(page) < len(rest), "endCursor": page[-1][0] if page else None}
        return {"nodes": [node for _, node in page], "totalCount": len(found), "pageInfo": info}

    return resolve


class GitHub(Server):
    """With the paths of GitHub Enterprise. Pages hold at most `page_size` records."""

    rate_limit = Reply(403, {"message": "API rate limit exceeded"}, {"retry-after": "3000"})
    variables = {"GITHUB_TOKEN": TOKEN}  # noqa: RUF012

    def __init__(self):
        _description()
        super().__init__()
        self.repository, self.page_size, self.token, self._ids = (
            "team/tool",
            7,
            TOKEN,
            iter(range(1000, 10**6)),
        )
        self.issues, self.comments, self.review_comments, self.reviews = [], [], [], []
        self.discussions, self.commits = [], []
        self.source = {"github": "team/tool", "url": f"{self.url}/api/v3", "token": TOKEN}

    def someone(self):
        return self.chance.choice([*PEOPLE, *PEOPLE, _BOT, _GHOST, None])

    def words(self):
        return f"{TEXT} @{self.chance.choice(list(PEOPLE.values()))}" if self.chance.random() < 0.2 else TEXT

    def grow(self, count):
        for _ in range(count):
            pulls = [issue for issue in self.issues if issue["is_pull"]]
            acts = [lambda: self.open(is_pull=self.chance.random() < 0.5), self.discuss]
            acts += [lambda: self.comment(self.chance.choice(self.issues))] * 3 * bool(self.issues)
            for act in (self.review, self.comment_on_line) if pulls else ():
                acts.append(lambda act=act, pulls=pulls: act(self.chance.choice(pulls)))
            self.tick()
            self.chance.choice(acts)()
        self.tick()

    def edit(self):
        issue, comment = self.chance.choice(self.issues), self.chance.choice(self.comments)
        issue.update(label=self.chance.choice(["bug", "docs", "help"]), updated=self.tick())
        comment.update(body=f"{TEXT} @lou", updated=self.tick())
        self.chance.choice(self.discussions).update(body=f"{TEXT} @kim", updated=self.tick())
        self.tick()

    def open(self, *, is_pull=False, **given):
        return self._add(
            self.issues, None, number=len(self.issues) + 1, is_pull=is_pull, label="bug", **given
        )

    def comment(self, issue, **given):
        return self._add(self.comments, issue, **given)

    def review(self, pull, **given):
        return self._add(self.reviews, pull, **{"pending": self.chance.random() < 0.1, **given})

    def comment_on_line(self, pull):
        earlier = [each["id"] for each in self.review_comments if each["number"] == pull["number"]]
        return self._add(self.review_comments, pull, parent=self.chance.choice([None, *earlier]))

    def discuss(self):
        if not self.discussions or self.chance.random() < 0.3:
            return self._add(self.discussions, None, number=5000 + len(self.discussions), replies=[])
        discussion = self.chance.choice(self.discussions)
        holder = self.chance.choice([discussion, *discussion["replies"]])
        return self._add(holder["replies"], discussion, replies=[])

    def export(self):
        """The lists as `gh api --paginate` saves them."""
        routes = ("issues", "issues/comments", "pulls/comments", "pulls/{pull_number}/reviews")
        files = {
            f"{index}.json": list(map(self._shown(route), self._records(route)))
            for index, route in enumerate(routes)
        }
        return {
            **files,
            "discussions.json": [
                self._node(each, lambda nodes: {"nodes": nodes}) for each in self.discussions
            ],
        }

    def answer(self, request):
        if request.headers.get("authorization", f"Bearer {self.token}") != f"Bearer {self.token}":
            return self._error(401, "Bad credentials")
        if request.path == "/api/graphql":
            return self._graphql(request)
        if not (found := re.fullmatch(r"/api/v3/(?:repos/(\w+/\w+)|repositories/7)/(.*)", request.path)):
            return self._error(404, "Not Found")
        if found[1] not in (None, self.repository):
            moved = self.link(request._replace(path=f"/api/v3/repositories/7/{found[2]}"))["link"][1:].split(
                ">"
            )[0]
            return (
                Reply(301, {}, {"location": moved})
                if found[1] == "team/tool"
                else self._error(404, "Not Found")
            )
        return self._list(request, re.sub(r"\d+", "{pull_number}", found[2]), re.findall(r"\d+", found[2]))

    def _add(self, records, subject, **given):
        if subject:
            subject["updated"], given["number"] = self.now, subject["number"]
        record = {"id": next(self._ids), "user": self.someone(), "body": self.words()}
        records.append({**record, "created": self.now, "updated": self.now, **given})
        return records[-1]

    def _records(self, route):
        lists = {
            "issues": self.issues,
            "issues/comments": self.comments,
            "pulls/comments": self.review_comments,
        }
        return {**lists, "commits": self.commits[::-1]}.get(route, self.reviews)

    def _list(self, request, route, numbers):
        query = request.query
        _validate_request(route, query)
        size, page = int(query.get("per_page", 30)), int(query.get("page", 1))
        if route == "issues/comments" and size > 50 and len(self.comments) > 50:
            return Reply(502, {"message": "Server Error"})
        if page > _LAST_PAGE and not numbers and route != "commits" and "after" not in query:
            return self._error(422, "In order to keep the API fast for everyone, pagination is limited")
        found = [each for each in self._records(route) if not numbers or each["number"] == int(numbers[0])]
        if route == "issues" and query.get("state") != "all":
            found = [each for each in found if each["number"] % 2]
        if "since" in query:
            found = [each for each in found if each["updated"] > seconds(query["since"])]
        if query.get("sort") == "updated":
            found.sort(
                key=lambda each: (each["updated"], each["id"]), reverse=query.get("direction") != "asc"
            )
        size = min(size, self.page_size)
        rest = found[(page - 1) * size :]
        if "after" in query:
            rest = [each for each in found if [each["updated"], each["id"]] > json.loads(query["after"])]
        shown, following = list(map(self._shown(route), rest[:size])), {}
        if len(rest) > size:
            after = (
                {"after": json.dumps([rest[size - 1]["updated"], rest[size - 1]["id"]])}
                if route == "issues"
                else {}
            )
            following = self.link(request, page=page + 1, **after)
        for record in shown:
            _validate_record(route, json.dumps(record))
        return self.conditional(request, shown, following)

    def _shown(self, route):
        def show(record):
            api = f"{self.url}/api/v3/repos/{self.repository}"
            if route == "commits":
                signed = {"name": "", "email": record["email"], "date": iso(record["updated"])}
                commit = {
                    **_template(route)["commit"],
                    "author": signed,
                    "committer": signed,
                    "message": TEXT,
                }
                return {
                    **_template(route),
                    "sha": f"{record['id']:040}",
                    "commit": commit,
                    "author": _user(record["user"]) or {},
                }
            issue, pull = f"{api}/issues/{record['number']}", f"{api}/pulls/{record['number']}"
            own = {"created_at": iso(record["created"]), "updated_at": iso(record["updated"])}
            if route == "issues":
                own |= {
                    "number": record["number"],
                    "url": issue,
                    "title": TEXT,
                    "milestone": None,
                    "assignee": None,
                }
                own |= {
                    "labels": [{"name": record["label"]}],
                    "state": "open" if record["number"] % 2 else "closed",
                }
                links = dict.fromkeys(("url", "html_url", "diff_url", "patch_url"), pull)
                own |= {"pull_request": links} if record["is_pull"] else {}
            elif route == "issues/comments":
                own |= {"issue_url": issue}
            elif route == "pulls/comments":
                own |= {
                    "pull_request_url": pull,
                    **({"in_reply_to_id": record["parent"]} if record["parent"] else {}),
                }
            else:
                state = {"state": "PENDING"} if record["pending"] else {"submitted_at": own["created_at"]}
                own = {"pull_request_url": pull, **state}
            return {
                **_template(route),
                "id": record["id"],
                "user": _user(record["user"]),
                "body": record["body"],
                **own,
            }

        return show

    def _node(self, record, connect):
        node = {"id": f"N{record['id']:06}", "author": _actor(record["user"]), "body": record["body"]}
        node |= {"createdAt": iso(record["created"]), "updatedAt": iso(record["updated"])}
        replies = connect([self._node(each, connect) for each in record["replies"]])
        if record not in self.discussions:
            return {**node, "__typename": "DiscussionComment", "replies": replies}
        node |= {
            "number": record["number"],
            "url": f"{self.url}/{self.repository}/discussions/{record['number']}",
        }
        return {
            **node,
            "__typename": "Discussion",
            "category": {"name": "Ideas"},
            "labels": connect([]),
            "comments": replies,
        }

    def _graphql(self, request):
        if "authorization" not in request.headers:
            return self._error(401, "Requires authentication")

        def connect(nodes):
            return _connection(nodes, min(self.page_size, 3) if self.page_size < 100 else 100)

        holders = [*self.discussions, *(comment for each in self.discussions for comment in each["replies"])]
        root = {
            "repository": lambda *_, **__: {
                "discussions": connect([self._node(each, connect) for each in self.discussions])
            },
            "node": lambda _, id: next(
                self._node(each, connect) for each in holders if each["id"] == int(id[1:])
            ),
        }
        asked = json.loads(request.body)
        result = graphql.execute_sync(
            _schema(), _valid_query(asked["query"]), root, variable_values=asked["variables"]
        )
        assert not result.errors, result.errors
        return Reply(200, {"data": result.data})

    def _error(self, status, message):
        body = {"message": message, "documentation_url": f"{self.url}/docs", "status": str(status)}
        _validate(body, {"$ref": "#/components/schemas/basic-error"})
        return Reply(status, body)
