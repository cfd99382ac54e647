import subprocess
from collections import Counter
from contextlib import contextmanager
from urllib.parse import quote

import pytest

from monitor._times import DAY, format_time
from monitor.service._http import make_app
from monitor.sources import MAX_PUSH_BYTES
from tests.lives import WINDOW, phases
from tests.running import Monitor, Process, client, free_port, installed, samples, wait_for
from tests.stored import append_rows, write_config

_, ACTIVE, MATURE = phases()
FORUM = "/api/v1/networks/forum"
PUSHER = {"authorization": "Bearer push-token"}
NGINX_FOLDERS = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


@contextmanager
def visiting(bench):
    with bench.service() as service:
        yield service, make_app(service).test_client()


def as_json(rows):
    return [{"source": source, "target": target, "time": format_time(time)} for source, target, time in rows]


def test_no_stage_is_shown_and_the_service_is_not_ready_before_it_has_caught_up(bench):
    append_rows(bench.log, MATURE)
    with visiting(bench) as (service, web):
        assert (web.get("/healthz").status_code, web.get("/readyz").status_code) == (200, 503)
        assert "nop_stage" not in web.get("/metrics").text
        service.run_round("forum")
        assert web.get("/readyz").status_code == 200
        assert web.get("/api/v1/networks").json["networks"][0]["stage"] == "mature"


def test_metrics_equal_the_last_snapshot_pass_promtool_and_name_nobody(bench):
    bench.configure({"teams": [{"name": 'a "team"', "seeds": list(MATURE[-1][:2])}], "redundancy": True})
    bench.round(ACTIVE)
    last = bench.round([*MATURE, ("member1", "member1", MATURE[-1][2])]).snapshots[-1]
    with visiting(bench) as (service, web):
        service.run_round("forum")
        text = web.get("/metrics").text
    subprocess.run([installed("promtool"), "check", "metrics"], input=text, text=True, check=True)
    lines = [
        line for line in text.splitlines() if not line.startswith(("#", "nop_build_", "process_", "python_"))
    ]
    assert all(line.startswith("nop_") and 'network="forum"' in line for line in lines)
    assert "member1" not in text
    found = samples(text)
    assert [key[1] for key, value in found.items() if key[0] == "nop_stage" and value] == ["mature"]
    assert found["nop_compression_ratio",] == last.signals.compression_ratio
    assert found["nop_structure_gain_ratio",] == last.signals.structure_gain
    assert found["nop_redundancy_ratio",] == last.signals.redundancy_ratio
    assert found["nop_team_members", 'a "team"'] == last.teams[0].members > 2
    assert found["nop_transition_noticed_timestamp_seconds", "active", "mature"] == bench.now / 1e6
    assert found["nop_source_skipped_rows", "self"] == found["nop_source_up",] == 1
    assert [value for key, value in found.items() if key[0] == "nop_outbox_pending_alerts"] == [1]


def test_an_absent_signal_has_no_sample(bench):
    bench.configure({"source": {"path": "log.csv", "undirected": True}})
    bench.round(ACTIVE)
    with visiting(bench) as (_, web):
        assert "reciprocity" not in web.get("/metrics").text
        assert web.get(FORUM).json["snapshots"][-1]["reciprocity"] is None


@pytest.mark.parametrize(
    "name", ["</script>", "=cmd()", "<!channel>", "'); DROP TABLE networks;--", "a//b?c#d%20é"]
)
def test_any_name_is_just_a_name(bench, name):
    bench.configure({"name": name})
    report = bench.round(
        [(name if source == ACTIVE[-1][0] else source, target, time) for source, target, time in ACTIVE]
    )
    path = f"/api/v1/networks/{quote(name, safe='')}"
    with visiting(bench) as (_, web):
        assert web.get(path).json["network"] == name
        assert web.get(f"{path}/snapshots/2099-01-01").json["end"] == format_time(report.snapshots[-1].end)
        assert web.get(f"{path}/members", query_string={"prefix": name}).json["members"][0]["name"] == name


def test_mistakes_get_json_with_the_cause(bench):
    bench.round(ACTIVE)
    with visiting(bench) as (_, web):
        for path, status, cause in [
            ("/api/v1/networks/forun", 404, 'did you mean "forum"'),
            (f"{FORUM}/snapshots/1999-01-01", 404, "no snapshot"),
            (f"{FORUM}/snapshots/today", 400, "is not a date"),
            ("/assets/index.html", 404, "no such asset"),
        ]:
            assert (web.get(path).status_code, cause in web.get(path).json["error"]) == (status, True)


def test_the_member_index_follows_arriving_and_late_rows(bench):
    append_rows(bench.log, [])
    rows = []
    with visiting(bench) as (service, web):
        for arriving in (ACTIVE[:1500], ACTIVE[1500:1700:2], ACTIVE[1500:1900], MATURE[:300]):
            rows += arriving
            append_rows(bench.log, arriving)
            service.run_round("forum")
            ties = {frozenset(row[:2]) for row in rows if row[2] > max(arriving[-1][2], 0) - WINDOW}
            degrees = Counter(name for tie in ties for name in tie if name.startswith("member"))
            found = web.get(f"{FORUM}/members?prefix=member").json["members"]
            assert [each["ties"] for each in found] == sorted(degrees.values(), reverse=True)[:20]
            assert all(degrees[each["name"]] == each["ties"] for each in found)


def test_pushes_need_their_token_count_once_and_equal_a_file(bench, tmp_path_factory):
    bench.configure(
        {"source": {"push": True}}, access={"push_token": "push-token", "read_token": "read-token"}
    )
    with visiting(bench) as (_, web):
        for headers in ({}, {"authorization": "Bearer read-token"}, {"authorization": "Bearer é"}):
            assert web.post(f"{FORUM}/interactions", json=as_json(ACTIVE), headers=headers).status_code == 401
        pieces = (ACTIVE[:900], ACTIVE[800:])
        answers = [
            web.post(f"{FORUM}/interactions", json=as_json(rows), headers=PUSHER).json for rows in pieces
        ]
        assert [answer["new"] for answer in answers] == [900, len(ACTIVE) - 900]
        for body, status in ((b"[{", 400), (b"", 400), (b" " * (MAX_PUSH_BYTES + 1), 413)):
            assert web.post(f"{FORUM}/interactions", data=body, headers=PUSHER).status_code == status
    assert bench.round().snapshots == type(bench)(tmp_path_factory.mktemp("file")).round(ACTIVE).snapshots


def test_a_pushed_row_with_a_wrong_year_expires_nothing_and_expired_rows_are_counted(bench):
    bench.configure({"source": {"push": True}, "retention": "56d"}, access={"push_token": "push-token"})
    with visiting(bench) as (service, web):

        def push(rows):
            answer = web.post(f"{FORUM}/interactions", json=as_json(rows), headers=PUSHER).json
            service.run_round("forum")
            return answer["new"], answer["skipped"], service.statuses()["forum"].report.input.interactions

        _, _, kept = push(ACTIVE)
        assert push([("ann", "bo", ACTIVE[-1][2] + 3 * 365 * DAY)]) == (1, {}, kept + 1)
        assert push([*ACTIVE[:3], MATURE[0]])[:2] == (1, {"expired": 3})


def test_one_push_cannot_make_the_network_undirected(bench):
    bench.configure({"source": {"push": True}}, access={"push_token": "push-token"})
    with visiting(bench) as (_, web):
        web.post(f"{FORUM}/interactions", json=as_json(ACTIVE[:9]), headers=PUSHER)
        graph = {"directed": False, "nodes": [], "links": as_json(ACTIVE[9:20])}
        answer = web.post(f"{FORUM}/interactions", json=graph, headers=PUSHER)
        assert (answer.status_code, "set undirected: true" in answer.json["error"]) == (400, True)
    assert bench.round().directed


@pytest.mark.parametrize("token", ["", "r", "read-toke", "read-token2", "READ-TOKEN"])
def test_only_the_whole_token_counts(bench, token):
    bench.configure(access={"read_token": "read-token"})
    with visiting(bench) as (_, web):
        assert web.get(FORUM, headers={"authorization": f"Bearer {token}"}).status_code == 401
        assert web.get(FORUM, auth=("anyone", token)).status_code == 401


def test_without_a_token_what_came_through_nginx_is_refused(tmp_path):
    port = free_port()
    with Monitor("run", "--config", write_config(tmp_path)) as monitor:
        folders = "".join(f"{each}_temp_path {tmp_path};" for each in NGINX_FOLDERS)
        (tmp_path / "nginx.conf").write_text(
            f"""daemon off; master_process off; pid {tmp_path}/pid; events {{}}
            http {{ access_log off; {folders} server {{
                listen 127.0.0.1:{port};
                location /plain/ {{ proxy_pass {monitor.url}/; }}
                location /usual/ {{
                    proxy_pass {monitor.url}/;
                    proxy_http_version 1.1;
                    proxy_set_header X-Forwarded-For $remote_addr;
                }}
            }} }}"""
        )
        with Process(installed("/usr/sbin/nginx"), "-e", "stderr", "-c", tmp_path / "nginx.conf"):
            for front in (f"http://127.0.0.1:{port}/plain", f"http://127.0.0.1:{port}/usual"):
                wait_for(lambda front=front: client.get(f"{front}/healthz").is_success, 30)
                assert client.get(front + FORUM).status_code == 403
        assert monitor.get(FORUM).status_code == 200


def test_a_network_that_reads_a_file_takes_no_push(bench):
    with visiting(bench) as (_, web):
        assert web.post(f"{FORUM}/interactions", json=as_json(ACTIVE[:9]), headers=PUSHER).status_code == 403
    bench.configure(access={"push_token": "push-token"})
    with visiting(bench) as (_, web):
        assert web.post(f"{FORUM}/interactions", json=as_json(ACTIVE[:9]), headers=PUSHER).status_code == 409


@pytest.mark.parametrize(
    "path", ["/", "/api/v1/networks", FORUM, f"{FORUM}/members", f"{FORUM}/snapshots/2099-01-01"]
)
def test_what_shows_names_is_guarded(bench, path):
    bench.round(ACTIVE[:500])
    elsewhere = {"host": "monitor.example"}
    with visiting(bench) as (_, web):
        assert (web.get(path).status_code, web.get(path, headers=elsewhere).status_code) == (200, 403)
    bench.configure(access={"public": True})
    with visiting(bench) as (_, web):
        assert web.get(path, headers=elsewhere).status_code == 200
    bench.configure(access={"read_token": "read-token", "push_token": "push-token"})
    with visiting(bench) as (_, web):
        assert web.get(path).status_code == web.get(path, headers=PUSHER).status_code == 401
        assert web.get(path, auth=("anyone", "read-token"), headers=elsewhere).status_code == 200
        assert web.get(path, headers={"authorization": "Bearer read-token"}).status_code == 200
        assert web.get("/metrics", headers=elsewhere).status_code == 200
