"""A document as an A4 PDF."""

import io
import threading
from collections import Counter
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any
from xml.sax.saxutils import escape

from reportlab import rl_config
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import (
    CondPageBreak,
    Image,
    KeepTogether,
    PageBreak,
    Paragraph,
    SimpleDocTemplate,
    Spacer,
    Table,
)

from planner.core.showing import layers as look
from planner.core.showing.document import Block, Bullets, Document, Grid, Heading, Picture, Text, Tiles
from planner.maps.lettering import printable

_MARGIN = 50
_WIDTH, _HEIGHT = A4[0] - 2 * _MARGIN - 12, A4[1] - 2 * _MARGIN - 12
_REGULAR, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_LONGEST_CELL = 900  # A row must fit on a page.
_LETTER, _KEPT_WHOLE = 0.66, 12  # A digit's width against its size. A table of so many rows stays on one page.
_writing = threading.Lock()  # reportlab's fonts keep state.


@cache
def _load_fonts() -> None:
    """The maps' font. reportlab's own has only Western European letters."""
    rl_config.useA85 = 0  # That encoding of pictures takes seconds.
    for name in (_REGULAR, _BOLD):
        pdfmetrics.registerFont(TTFont(name, str(files("matplotlib") / "mpl-data" / "fonts" / "ttf" / f"{name}.ttf")))


def _words(text: str, size: float = 9.5, font: str = _REGULAR, bullet: str | None = None, **more: Any) -> Paragraph:
    usual = {"fontName": font, "fontSize": size, "leading": 1.35 * size, "textColor": look.INK, "spaceAfter": size / 2}
    return Paragraph(
        escape(printable(text)), ParagraphStyle("", bulletFontName=font, **usual | more), bulletText=bullet
    )


def _cut(cell: str) -> str:
    return cell if len(cell) <= _LONGEST_CELL else f"{cell[:_LONGEST_CELL]}…"


def _table(grid: Grid) -> Table:
    columns, size = range(len(grid.header)), min(8, _WIDTH / (_LETTER * (sum(grid.least_letters) + 1)))
    sides = [2 * grid.is_numeric(column) for column in columns]
    cells = [
        [_words(_cut(row[column]), size, _REGULAR if rank else _BOLD, alignment=sides[column]) for column in columns]
        for rank, row in enumerate((grid.header, *grid.rows))
    ]
    style = [
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, look.UNCHANGED),
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, look.INK),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        *((side, (0, 0), (-1, -1), 3) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *((side, (0, 0), (-1, -1), 2) for side in ("TOPPADDING", "BOTTOMPADDING")),
        *(("LEFTPADDING", (at, 0), (at, -1), 7) for at in columns[1:] if sides[at - 1] and not sides[at]),
    ]
    return Table(cells, [_WIDTH * share for share in grid.shares(_WIDTH / (_LETTER * size))], style=style, repeatRows=1)


def _image(png: bytes, width: float, height: float) -> Any:
    own = ImageReader(io.BytesIO(png)).getSize()
    scale = min(width / own[0], height / own[1])
    return Image(io.BytesIO(png), own[0] * scale, own[1] * scale)


def _tiles(tiles: Tiles) -> Table:
    width = _WIDTH / len(tiles.figures)
    size = min(12, *((width - 12) / (0.66 * len(value) + 0.1) for _, value in tiles.figures))
    labels = [_words(label, 7.5, textColor=look.EXISTING) for label, _ in tiles.figures]
    style = [("BACKGROUND", (0, 0), (-1, -1), "#f3f5f7"), ("VALIGN", (0, 0), (-1, -1), "BOTTOM")]
    return Table([labels, [_words(value, max(size, 7), _BOLD) for _, value in tiles.figures]], width, style=style)


def _flowables(block: Block, title: str, numbers: Counter[str]) -> list[Any]:
    def caption(kind: str, text: str) -> Paragraph:
        numbers[kind] += 1
        return _words(f"{kind} {numbers[kind]}. {text}", 7.5, _BOLD, textColor=look.EXISTING, spaceBefore=3)

    if isinstance(block, Text):
        return [_words(block.text, 13, _BOLD) if block.is_lead else _words(block.text)]
    if isinstance(block, Heading):
        return [_words(block.text, 10.5, _BOLD, spaceBefore=8)]
    if isinstance(block, Bullets):
        return [*(_words(line, 9, bullet="•", leftIndent=12, spaceAfter=2) for line in block.lines), Spacer(0, 5)]
    if isinstance(block, Tiles):
        return [_tiles(block), Spacer(0, 10)] if block.figures else []
    if isinstance(block, Picture):
        return [
            KeepTogether([_image(block.png, _WIDTH, 0.85 * _HEIGHT), caption("Figure", block.description)]),
            Spacer(0, 6),
        ]
    own = [caption("Table", block.caption or title), _table(block)]
    return [*([KeepTogether(own)] if len(block.rows) <= _KEPT_WHOLE else [CondPageBreak(110), *own]), Spacer(0, 10)]


def _room_for(blocks: Sequence[Block]) -> float:
    """A heading stays with its first lines, and with the picture that follows them."""
    first = next((block for block in blocks[:2] if isinstance(block, Picture)), None)
    return 110 + (_image(first.png, _WIDTH, 0.75 * _HEIGHT).drawHeight if first else 0)


def _top(document: Document) -> list[Any]:
    lines = [_words(document.heading, 17, _BOLD, spaceAfter=2)]
    lines += [_words(text, textColor=look.EXISTING, spaceAfter=1) for text in (document.subtitle, document.byline)]
    if document.cover.logo:
        style = [
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("ALIGN", (1, 0), (1, 0), "RIGHT"),
            ("LEFTPADDING", (0, 0), (0, 0), 0),
        ]
        return [Table([[lines, _image(document.cover.logo, 110, 48)]], [_WIDTH - 125, 125], style=style), Spacer(0, 10)]
    return [*lines, Spacer(0, 12)]


def write(document: Document) -> bytes:
    def footer(canvas: Any, template: Any) -> None:
        canvas.setFont(_REGULAR, 7.5)
        canvas.setFillColor(look.EXISTING)
        canvas.drawString(_MARGIN + 6, 28, " ".join(printable(document.subtitle).split())[:100])
        canvas.drawRightString(A4[0] - _MARGIN - 6, 28, str(template.page))

    with _writing:
        _load_fonts()
        story, numbers = _top(document), Counter[str]()
        for section in document.sections:
            if section.title:
                story.append(PageBreak() if section.starts_a_page else CondPageBreak(_room_for(section.blocks)))
                story.append(_words(section.title, 13, _BOLD, spaceBefore=12))
            for rank, block in enumerate(section.blocks):
                story += [CondPageBreak(_room_for(section.blocks[rank + 1 :]))] * (
                    isinstance(block, Heading) and rank > 0
                )
                story += _flowables(block, section.title, numbers)
        margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
        author = document.cover.author or "Rail Planner"
        pages = SimpleDocTemplate(file := io.BytesIO(), pagesize=A4, title=document.heading, author=author, **margins)
        pages.build(story, footer, footer)
    return file.getvalue()
