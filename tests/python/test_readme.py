"""The README promises no more than was measured."""

import re

from support import ROOT


def test_the_readme_leads_with_the_evaluation_figures_of_the_benchmarks() -> None:
    readme, benchmarks = ((ROOT / name).read_text() for name in ("README.md", "docs/benchmarks.md"))
    lead = readme[readme.index("## How well it does") : readme.index("study-arc1")]
    scores = re.findall(r"\| (\d+\.\d+) \|$", lead, re.MULTILINE)
    evaluation = benchmarks.split("## The evaluation sets")[1].split("\n## ")[0]
    assert scores and all(f"| {score} |" in evaluation for score in scores)
    unwrapped = " ".join(lead.split())
    for words in ("ARC-AGI-2 evaluation", "P-ARC", "4e6ff21", "may score lower", "guided development"):
        assert words in unwrapped
    assert "another machine" not in readme
