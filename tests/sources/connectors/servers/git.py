"""Git's own `http-backend`, behind a web server that may ask for a token."""

import base64
import gzip
import os
import subprocess
from urllib.parse import urlencode

from tests.sources.connectors.servers.base import PEOPLE, TEXT, Reply, Server
from tests.sources.repositories import Repository


class GitServer(Server):
    def __init__(self, folder, name="team/tool.git"):
        super().__init__()
        self.root, self.token, self.repository = folder, None, Repository(folder / name)
        self.repository.git("config", "uploadpack.allowFilter", "true")
        self.address = f"{self.url}/{name}"
        self.source = {"git": self.address}

    def grow(self, count):
        """Through `fast-import`, so that a long history is quick to make."""
        has_commits = self.repository.git("branch", "--list", "main")
        script = []
        for index in range(count):
            name, time = PEOPLE[self.someone()], self.tick()
            path, content = f"part{self.chance.randrange(3)}/file{self.chance.randrange(4)}", f"{TEXT} {time}"
            script += [
                "commit refs/heads/main",
                f"committer {name} <{name}@example.org> {time} +0000",
                "data 6",
                "Change",
            ]
            script += ["from refs/heads/main^0"] if has_commits and not index else []
            script += [f"M 644 inline {path}", f"data {len(content)}", content]
        self.repository.git("fast-import", "--quiet", given="\n".join(script) + "\n")
        self.repository.git("reset", "--hard", "--quiet")
        self.repository.time = self.now

    def answer(self, request):
        given = base64.b64decode(request.headers.get("authorization", "Basic ")[6:]).decode()
        if self.token and given.partition(":")[2] != self.token:
            return Reply(401, b"", {"www-authenticate": 'Basic realm="git"'})
        body = (
            gzip.decompress(request.body)
            if request.headers.get("content-encoding") == "gzip"
            else request.body
        )
        environment = {
            **{"PATH": os.environ["PATH"], "GIT_PROJECT_ROOT": self.root, "GIT_HTTP_EXPORT_ALL": "1"},
            **{
                "REQUEST_METHOD": request.method,
                "PATH_INFO": request.path,
                "QUERY_STRING": urlencode(request.query),
            },
            "CONTENT_TYPE": request.headers.get("content-type", ""),
            "GIT_PROTOCOL": request.headers.get("git-protocol", ""),
        }
        done = subprocess.run(
            ["git", "http-backend"], input=body, env=environment, capture_output=True, timeout=60
        )
        head, _, content = done.stdout.partition(b"\r\n\r\n")
        headers = dict(line.split(": ", 1) for line in head.decode().splitlines())
        return Reply(int(headers.pop("Status", "200")[:3]), content, headers)
