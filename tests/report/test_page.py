import csv
import re
from contextlib import contextmanager

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from monitor._times import DAY, format_time
from tests.running import Monitor, command, installed, wait_for
from tests.stored import write_config

FLAGS = "gpu quic background-networking component-update sync"
HOSTILE = ['<img src=x onerror="window.pwned=1">', "</script><script>window.pwned=1</script>"]
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{flag}" for flag in FLAGS.split())]
        yield playwright.chromium.launch(executable_path=installed("chromium"), args=flags)


@contextmanager
def visit(browser, url, *, faults=True, **options):
    """Fails on any console error, and on any request that leaves the page's own address."""
    with browser.new_context(**options) as context:
        page, errors, requests = context.new_page(), [], []
        page.on("console", lambda message: message.type == "error" and errors.append(message.text))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: requests.append(request.url))
        page.goto(url)
        yield page
        assert [each for each in requests if not each.startswith((url, "data:"))] == []
        assert not (faults and errors), errors
        assert page.evaluate("window.pwned") is None


def unfold(page):
    expect(page.locator("summary").first).to_be_visible()
    for summary in page.locator("details:not([open]) > summary").element_handles():
        summary.press("Enter")


def expect_sound(page):
    """Nothing sticks out sideways, and axe finds nothing serious."""
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    violations = Axe().run(page).response["violations"]
    grave = [each for each in violations if each["impact"] in ("serious", "critical")]
    assert [(each["id"], each["nodes"][0]["html"]) for each in grave] == []


def expect_pictures(page):
    expect(page.locator(".story .main-svg").first).to_be_visible()
    expect(page.locator(".grid canvas").first).to_be_visible()
    width = page.locator(".matrix").evaluate("async (image) => (await image.decode(), image.naturalWidth)")
    assert width > 10
    expect(page.locator(".tiles .chart .scatterlayer path.js-line").nth(10)).to_be_attached()


def names(page):
    return page.locator(".overview tbody td:first-child")


@pytest.fixture(scope="module")
def demo():
    with Monitor("demo", "--listen", "127.0.0.1:0", "--seconds", 4) as demo:
        wait_for(lambda: "The replay is over" in demo.output)
        yield demo
        demo.child.terminate()
        assert demo.child.wait(30) == 0


def test_the_overview_puts_the_warned_community_first_and_sorts_and_filters(browser, demo):
    with visit(browser, demo.url) as page:
        expect(page.locator(".overview tbody tr").first).to_contain_text(
            re.compile("fading-project.*declining")
        )
        expect(page.locator(".overview svg")).to_have_count(4)
        expect_sound(page)
        by_name = ["abandoned-forum", "demo", "fading-project", "thriving-project"]
        page.get_by_role("button", name="Network").click()
        expect(names(page)).to_have_text(by_name)
        page.keyboard.press("Enter")
        expect(names(page)).to_have_text(by_name[::-1])
        expect(page.locator("th[aria-sort=descending]")).to_have_text("Network")
        page.get_by_label("Filter by name").fill("PROJECT")
        expect(names(page)).to_have_text(["thriving-project", "fading-project"])
        page.get_by_label("Show only").select_option("attention")
        expect(names(page)).to_have_text(["fading-project"])
        page.get_by_label("Show only").select_option("dormant")
        expect(page.get_by_role("status")).to_have_text("No network matches.")


def test_the_keyboard_alone_leads_from_the_overview_to_the_name_in_a_cell(browser, demo):
    with visit(browser, demo.url, color_scheme="dark") as page:
        expect(names(page)).to_have_count(4)
        for _ in range(12):  # the logo, two filters, eight columns, and the first network
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        expect(page.locator("h1")).to_contain_text("fading-project")
        for text in ("declining", "Main worry: It is in decline"):
            expect(page.get_by_text(text).first).to_be_in_viewport()
        picture = page.get_by_role("img", name="The days that each member worked on each area")
        picture.press("ArrowDown")
        readout = page.locator(".grid p").last
        expect(readout).to_have_text(re.compile(r"member\d+ worked on area\d+ on \d+ days?"))
        first = readout.inner_text()
        picture.press("ArrowRight")
        expect(readout).not_to_have_text(first)
        unfold(page)
        expect_pictures(page)
        expect_sound(page)


def test_a_forum_that_grew_up_has_its_story_and_its_communities(browser, demo):
    with visit(browser, demo.url) as page:
        page.get_by_role("link", name="demo").click()
        expect(page.locator("h1")).to_have_text("demo is mature")
        expect(page.locator(".events li")).to_contain_text(["active → mature", "infancy → active"])
        unfold(page)
        expect(page.locator(".square .point").first).to_be_visible()
        page.get_by_label("Find a member").fill("member")
        expect(page.get_by_role("columnheader", name="Interactions")).to_be_visible()


@pytest.mark.parametrize(
    ("name", "window", "stage", "groups", "screen"),
    [
        ("CollegeMsg.txt.gz", "7d", "active", "No communities", {"viewport": {"width": 360, "height": 740}}),
        ("email-Eu-core-temporal.txt.gz", "28d", "mature", "Communities", {"color_scheme": "dark"}),
    ],
)
def test_a_real_network_as_one_file(browser, data, tmp_path, name, window, stage, groups, screen):
    file = tmp_path / "page.html"
    assert command("analyze", data / "temporal" / name, "--window", window, "--html", file).returncode == 0
    with visit(browser, file.as_uri(), **screen) as page:
        unfold(page)
        page.get_by_label("Snapshot").fill("20")
        expect(page.locator("#snapshot h3").first).to_contain_text(stage)
        expect(page.get_by_role("heading", name=groups, exact=True).first).to_be_visible()
        expect_pictures(page)
        expect_sound(page)
        light = page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(245, 246, 248)"
        assert light == ("color_scheme" not in screen)


def write_hostile_project(path):
    """Every member and area has a hostile name. One member fades, one arrives, and one keeps an area."""
    rows = [(member, day, day % 3) for day in range(0, 800, 2) for member in range(4)]
    rows += [(4, day, 3) for day in range(700)] + [(5, day, 0) for day in range(700, 800, 10)]
    with path.open("w", newline="") as file:
        csv.writer(file).writerows(
            [("source", "target", "time", "area")]
            + [
                (
                    f"{HOSTILE[who % 2]}{who}",
                    f"{HOSTILE[0]}{day % 3 * 2}",
                    format_time((18_000 + day) * DAY),
                    f"{HOSTILE[1]}{area}",
                )
                for who, day, area in rows
            ]
        )


def expect_names_as_text(page):
    for title in ("Regulars who are fading", "Newcomers who stay", "Areas that rest on one person"):
        expect(page.locator(f"h3:text('{title}') ~ table")).to_contain_text("window.pwned=1")
    for place in range(2):
        page.locator(".grid canvas").nth(place).hover()
        expect(page.locator(".grid p").nth(place)).to_contain_text("window.pwned=1")
    unfold(page)
    expect(page.locator("#snapshot ul").first).to_contain_text("window.pwned=1")


def test_names_stay_text_and_every_state_has_its_words(browser, tmp_path):
    write_hostile_project(tmp_path / "log.csv")
    notes = [{"at": "2021-06-01", "text": HOSTILE[0]}]
    networks = [
        {"name": HOSTILE[1], "source": {"path": "log.csv"}, "clock": "data", "notes": notes},
        {"name": "broken", "source": {"path": "<b>missing.csv"}},
        {"name": "empty", "source": {"push": True}},
    ]
    config = write_config(tmp_path, networks=networks, access={"push_token": "push", "read_token": "read"})
    login = {"http_credentials": {"username": "", "password": "read"}}
    with Monitor("run", "--config", config) as monitor:
        with visit(browser, monitor.ready().url, **login) as page:
            expect(names(page)).to_have_text(["broken", HOSTILE[1], "empty"])
            for name, words in (("empty", "No interactions have arrived yet"), ("broken", "<b>missing.csv")):
                page.get_by_role("link", name=name).click()
                expect(page.locator("h1")).to_have_text(f"{name}: stage unknown")
                expect(page.locator("main")).to_contain_text(words)
                page.go_back()
            page.get_by_role("link", name=HOSTILE[1]).click()
            expect(page.locator(".events li").first).to_have_text(f"2021-06-01note 1{HOSTILE[0]}")
            expect_names_as_text(page)
        with visit(browser, monitor.url, faults=False, **login) as page:
            page.route("**/people", lambda route: route.fulfill(status=503, json={"error": "busy"}))
            page.get_by_role("link", name=HOSTILE[1]).click()
            expect(page.locator(".problem").first).to_have_text("The people could not be loaded: busy")
            monitor.child.kill()
            expect(page.get_by_role("alert")).to_contain_text("The service does not answer")

    assert command("analyze", tmp_path / "log.csv", "--html", tmp_path / "page.html").returncode == 0
    with visit(browser, (tmp_path / "page.html").as_uri()) as page:
        expect_names_as_text(page)
