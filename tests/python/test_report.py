"""The report's page, driven in headless Chromium."""

import json
import random
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect
from support import MARKUP, mirror_tasks, noise, write_json

COLORS = ["000000", "0074d9", "ff4136", "2ecc40", "ffdc00", "aaaaaa", "f012be", "ff851b", "7fdbff", "870c25"]


@pytest.fixture(scope="module")
def folder(arcpress, tmp_path_factory):
    """A run with every outcome, and its report against a run that had no time."""
    folder = tmp_path_factory.mktemp("report")
    challenges, solutions = mirror_tasks("mirror", 2)
    challenges[MARKUP], solutions[MARKUP] = challenges.pop("mirror-1"), solutions.pop("mirror-1")
    challenges["misleading"] = challenges["mirror-0"]
    solutions["misleading"] = json.loads(json.dumps(solutions["mirror-0"]))
    solutions["misleading"][0][1][2] = (solutions["misleading"][0][1][2] + 1) % 10
    rng = random.Random(1)
    pairs = [{"input": noise(rng, 6), "output": noise(rng, 6)} for _ in range(4)]
    challenges["noise"], solutions["noise"] = {"train": pairs, "test": [{"input": noise(rng, 6)}]}, [noise(rng, 6)]
    write_json(folder / "challenges.json", challenges)
    write_json(folder / "solutions.json", solutions)
    arcpress("solve", "challenges.json", "--rounds", "2", "--journal", "<i>new.jsonl", cwd=folder)
    header_and_tasks = (folder / "<i>new.jsonl").read_text().splitlines(keepends=True)[: 1 + len(challenges)]
    (folder / "old.jsonl").write_text("".join(header_and_tasks))
    inputs = ["--challenges", "challenges.json", "--solutions", "solutions.json"]
    arcpress("report", "<i>new.jsonl", "--against", "old.jsonl", *inputs, cwd=folder)
    return folder


@pytest.fixture
def page(browser, folder):
    """The report, offline. It may ask for nothing else, and raise no error."""
    address, events = (folder / "report.html").as_uri(), []
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.on("request", lambda request: events.append(request.url))
        page.on("pageerror", lambda error: events.append(error))
        page.goto(address)
        yield page
    assert events == [address]


def shown(root):
    return root.locator(".task:visible .id").all_text_contents()


def opened(root, name):
    root.locator("input").fill(name)
    root.locator(".task:visible summary").click()
    return root.locator(".task:visible")


def test_the_top_has_the_score_the_plot_and_the_comparison(page):
    expect(page.locator(".headline")).to_contain_text("50.00%")
    expect(page.locator(".plot .curve")).to_have_count(2)
    expect(page.locator(".against")).to_contain_text("2 won and 0 lost of 4 shared tasks: within noise")
    assert sum(map(int, page.locator("tbody td:nth-child(2)").all_text_contents())) == 2


def test_filters_and_the_search_combine(page):
    right = [MARKUP, "mirror-0"]
    for label, ids in [("Right", right), ("Fits but wrong", ["misleading"]), ("No fit", ["noise"]), ("Won", right)]:
        page.get_by_role("button", name=f"{label} {len(ids)}").click()
        assert shown(page) == ids
    page.get_by_role("searchbox").fill(" MI")
    assert shown(page) == ["mirror-0"]
    page.get_by_role("button", name="All").click()
    assert shown(page) == ["mirror-0", "misleading"]
    page.get_by_role("searchbox").fill(".*")
    expect(page.get_by_text("No task matches")).to_be_visible()


def test_an_id_and_a_path_full_of_markup_stay_text(page):
    page.get_by_role("button", name=MARKUP).click()
    expect(page.locator(".task[open] .id")).to_have_text(MARKUP)
    page.get_by_role("searchbox").fill("<img src")
    assert shown(page) == [MARKUP]
    expect(page.locator("h1")).to_have_text("<i>new.jsonl")
    assert page.locator("img, i").count() == 0 and page.evaluate("window.ran") is None


def test_a_wrong_cell_is_crossed_and_keeps_its_colour(page, folder):
    figure = opened(page, "misleading").locator("figure", has_text="attempt 1: 1 wrong")
    assert figure.locator(".cross").get_attribute("d") == "M2.2 1.2l.6 .6m0-.6l-.6 .6"
    color = json.loads((folder / "submission.json").read_text())["misleading"][0]["attempt_1"][1][2]
    assert "M2 1h" in figure.locator(f'[fill="#{COLORS[color]}"]').get_attribute("d")


def test_a_solved_task_shows_its_program_at_work(page):
    task = opened(page, "mirror-0")
    for words in ("It fits every demonstration", "How it builds test output 1", "attempt 1: right"):
        expect(task).to_contain_text(words)
    assert task.locator("svg").count() == task.locator("figure").count() > 8


def test_nothing_scrolls_sideways_on_a_phone(page):
    page.set_viewport_size({"width": 340, "height": 700})
    for summary in page.locator("summary").all():
        summary.click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_two_reports_in_a_notebook_keep_to_themselves(page, folder):
    report = (folder / "report.html").read_text()
    page.set_content("<h1>Notebook</h1><div class=cell></div><div class=cell></div>")
    style = "() => ['h1', 'body'].map(name => getComputedStyle(document.querySelector(name)).margin)"
    before = page.evaluate(style)
    for cell in page.locator(".cell").all():
        cell.evaluate("(cell, text) => cell.append(document.createRange().createContextualFragment(text))", report)
    first, second = page.locator(".cell").all()
    assert opened(second, "noise").locator("svg").count() > 8
    assert (len(shown(first)), shown(second)) == (4, ["noise"])
    assert page.evaluate(style) == before


def test_the_picture_of_a_task_is_well_formed_whatever_its_id(arcpress, folder):
    arcpress("explain", "challenges.json", "--task", MARKUP, "--rounds", "1", "--svg", "task.svg", cwd=folder)
    assert f"Task {MARKUP}" in ElementTree.parse(folder / "task.svg").getroot().itertext()
