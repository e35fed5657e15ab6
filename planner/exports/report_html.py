"""A document as one HTML file, with its pictures inside and no script."""

import base64
from html import escape

from planner.core.showing.document import Block, Bullets, Document, Picture, Text

_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; color: #222b36; max-width: 56rem; margin: 2rem auto; padding: 0 1rem; }
h1 { margin-bottom: 0; } h1 + p { color: #5f6b78; margin-top: 0.2rem; } h2 { margin-top: 2rem; break-after: avoid; }
p, li, td, h1 { overflow-wrap: anywhere; } .lead { font-size: 1.25rem; } img { width: 100%; margin: 0.5rem 0; }
table { border-collapse: collapse; width: 100%; font-size: 0.9rem; margin: 0.8rem 0; }
th, td { padding: 0.25rem 0.5rem; text-align: left; border-bottom: 1px solid #dcdfe3; }
th { border-color: #222b36; vertical-align: bottom; } .number { text-align: right; }
"""


def _html(block: Block) -> str:
    if isinstance(block, Text):
        return f'<p class="{"lead" * block.is_lead}">{escape(block.text)}</p>'
    if isinstance(block, Bullets):
        return f"<ul>{''.join(f'<li>{escape(line)}</li>' for line in block.lines)}</ul>"
    if isinstance(block, Picture):
        png = base64.b64encode(block.png).decode()
        return f'<img alt="{escape(block.description)}" src="data:image/png;base64,{png}">'
    looks = ["number" * block.is_numeric(column) for column in range(len(block.header))]
    rows = (
        "".join(f'<{tag} class="{look}">{escape(cell)}</{tag}>' for cell, look in zip(cells, looks, strict=True))
        for tag, cells in (("th", block.header), *(("td", row) for row in block.rows))
    )
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"


def write(document: Document) -> bytes:
    title = escape(document.title)
    parts = [
        '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">',
        f"<title>{title}</title><style>{_STYLE}</style><h1>{title}</h1><p>{escape(document.subtitle)}</p>",
    ]
    for section in document.sections:
        parts += [f"<h2>{escape(section.title)}</h2>" * bool(section.title), *map(_html, section.blocks)]
    return "\n".join([*parts, "</html>"]).encode()
