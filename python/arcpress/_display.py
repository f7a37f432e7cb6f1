"""Results as HTML for notebooks. The pictures are those of `arcpress explain`.

Each is an `<img>`, so its styles stay out of the notebook, and it shows in an untrusted one, where scripts do not run.
"""

import base64
import html
import json
from typing import Any, NamedTuple

from ._binary import call
from ._folder import Folder

# Every picture is saved with the notebook, and one may take a few hundred kB.
MOST_PICTURES = 5
# These classes keep an id with dollar signs from being set as mathematics.
PLAIN_TEXT = 'class="tex2jax_ignore mathjax_ignore"'


class Evidence(NamedTuple):
    """All that it takes to draw one task."""

    id: str
    task: dict[str, Any]
    journal: bytes


class Row(NamedTuple):
    evidence: Evidence
    confidences: list[float]


def picture(evidence: Evidence) -> str:
    if fault := evidence.task.get("fault"):
        return f"<p {PLAIN_TEXT}>Task {_text(evidence.id)} has fallback attempts: {_text(fault)}</p>"
    with Folder() as folder:
        (folder.path / "journal.jsonl").write_bytes(evidence.journal)
        (folder.path / "task.json").write_text(json.dumps({evidence.id: evidence.task}))
        svg = call(folder, "explain", "task.json", "--journal=journal.jsonl", "--svg=-")
    source = f"data:image/svg+xml;base64,{base64.b64encode(svg.encode()).decode()}"
    return f'<img src="{source}" alt="Task {_text(evidence.id)}, its program and its attempts" style="max-width:100%">'


def overview(summary: str, rows: list[Row]) -> str:
    """The first few tasks with their pictures, and the others by name."""
    drawn, others = rows[:MOST_PICTURES], rows[MOST_PICTURES:]
    parts = [f"<p><b>{summary}</b>, with the confidence of each first attempt</p>"]
    parts += [_folded(_label(row), picture(row.evidence), is_open=row is drawn[0]) for row in drawn]
    if others:
        names = "<br>".join(map(_label, others))
        parts.append(_folded(f"{len(others)} more: <code>result[id]</code> draws any of them", names, is_open=False))
    return f"<div {PLAIN_TEXT}>{''.join(parts)}</div>"


def _label(row: Row) -> str:
    return f"<code>{_text(row.evidence.id)}</code> {', '.join(f'{chance:.0%}' for chance in row.confidences)}"


def _folded(label: str, content: str, is_open: bool) -> str:
    return f"<details{' open' if is_open else ''}><summary>{label}</summary>{content}</details>"


def _text(text: str) -> str:
    return html.escape(text if text.isprintable() else repr(text))
