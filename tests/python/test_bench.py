"""`arcpress bench`, which is too slow for the unoptimised build of the Rust tests."""

import json


def test_bench_gives_one_signature_on_any_threads_and_forecasts_a_run(arcpress):
    figures = json.loads(arcpress("bench", "--json", "--threads", "1", "--budget", "1h", "--tasks", "100").stdout)
    assert figures["seconds_per_task"] == 36 and figures["rounds"] >= 3
    assert min(figures[f"{things}_per_second"] for things in ("models", "pieces", "strokes")) > 0
    assert f"signature        {figures['signature']}\n" in arcpress("bench", "--threads", "2").stdout
