"""The few lines by which an object shows itself in a notebook."""

from collections.abc import Iterable, Mapping, Sized
from html import escape

from planner.core.words import count


def sizes(tables: Mapping[str, Sized]) -> str:
    return ", ".join(f"{name} ({count(len(rows), 'row')})" for name, rows in tables.items()) or "none"


def as_html(title: str, lines: Iterable[str]) -> str:
    # The classes keep a notebook from taking what lies between two $ for mathematics.
    body = "".join(f"<br>{escape(line)}" for line in lines if line)
    return f'<div class="tex2jax_ignore mathjax_ignore"><b>{escape(title)}</b>{body}</div>'
