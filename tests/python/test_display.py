"""What a result draws in a notebook, shown in headless Chromium."""

import base64
import re
from xml.etree import ElementTree

from support import MARKUP, mirror_tasks

CHALLENGES, _ = mirror_tasks("mirror", 7)
ONE = CHALLENGES["mirror-0"]


def words_in_picture(markup):
    (encoded,) = re.findall(r'base64,([^"]*)', markup)
    return " ".join(ElementTree.fromstring(base64.b64decode(encoded)).itertext())


def test_a_task_draws_the_program_that_the_run_found_at_work(api):
    task = api.solve(CHALLENGES, rounds=1)["mirror-6"]
    words = words_in_picture(task._repr_html_())
    assert all(part in words for part in ("Task mirror-6", "Pair 3", "How it builds", "Test 3", "attempt 2"))
    assert all(line.strip() in words for line in task[0][0].program.splitlines())
    assert "No program was found" in words_in_picture(api.solve(ONE, budget=0)._repr_html_())


def test_ids_stay_text_and_only_the_first_tasks_are_drawn(api, browser):
    odd = {MARKUP: ONE, "\0\u202e--x": ONE, f"{MARKUP}bad": {"train": [], "test": [{}]}, f"z{MARKUP}": ONE}
    result = api.solve(CHALLENGES | odd, rounds=1)
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.set_content(result._repr_html_())
        assert page.evaluate("[...document.images].map(image => image.naturalWidth > 100)") == [True] * 4
        assert page.evaluate("window.ran") is None
        shown = page.locator("code").all_text_contents()
        assert {MARKUP, f"z{MARKUP}", r"'\x00\u202e--x'", *CHALLENGES} <= set(shown)
        assert f"Task {MARKUP}bad has fallback attempts" in page.locator("body").text_content()
    assert MARKUP in words_in_picture(result[MARKUP]._repr_html_())
