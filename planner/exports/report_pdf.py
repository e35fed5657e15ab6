"""A document as an A4 PDF."""

import io
import threading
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
from reportlab.platypus import CondPageBreak, Image, Paragraph, SimpleDocTemplate, Spacer, Table

from planner.core.showing import layers as look
from planner.core.showing.document import Block, Bullets, Document, Grid, Picture, Text
from planner.maps.lettering import printable

_MARGIN = 50
_WIDTH, _HEIGHT = A4[0] - 2 * _MARGIN - 12, A4[1] - 2 * _MARGIN - 12
_REGULAR, _BOLD = "DejaVuSans", "DejaVuSans-Bold"
_LONGEST_CELL = 300  # A row must fit on a page.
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


def _need(heading: str, cells: list[str]) -> float:
    """A column's width in letters: its heading breaks between words, over about three lines at most."""
    longest_word = max(map(len, heading.split()), default=0)
    return 3 + min(max(1.15 * longest_word, len(heading) / 2.5, *map(len, cells), 1), 40)


def _table(grid: Grid) -> Table:
    columns, size = range(len(grid.header)), 8 if len(grid.header) < 8 else 7
    sides = [2 * grid.is_numeric(column) for column in columns]
    cells = [
        [_words(_cut(row[column]), size, _REGULAR if rank else _BOLD, alignment=sides[column]) for column in columns]
        for rank, row in enumerate((grid.header, *grid.rows))
    ]
    needs = [_need(grid.header[column], [row[column] for row in grid.rows]) for column in columns]
    style = [
        ("LINEBELOW", (0, 0), (-1, -1), 0.3, look.UNCHANGED),
        ("LINEBELOW", (0, 0), (-1, 0), 0.8, look.INK),
        ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ("VALIGN", (0, 0), (-1, 0), "BOTTOM"),
        *((side, (0, 0), (-1, -1), 3) for side in ("LEFTPADDING", "RIGHTPADDING")),
        *((side, (0, 0), (-1, -1), 2) for side in ("TOPPADDING", "BOTTOMPADDING")),
    ]
    return Table(cells, [_WIDTH * need / sum(needs) for need in needs], style=style, repeatRows=1)


def _flowables(block: Block) -> list[Any]:
    if isinstance(block, Text):
        return [_words(block.text, 12 if block.is_lead else 9.5)]
    if isinstance(block, Bullets):
        return [_words(line, bullet="•", leftIndent=12, spaceAfter=2) for line in block.lines]
    if isinstance(block, Picture):
        width, height = ImageReader(io.BytesIO(block.png)).getSize()
        scale = min(_WIDTH / width, 0.88 * _HEIGHT / height)
        return [Image(io.BytesIO(block.png), width * scale, height * scale), Spacer(0, 8)]
    return [_table(block), Spacer(0, 10)]


def write(document: Document) -> bytes:
    def footer(canvas: Any, template: Any) -> None:
        canvas.setFont(_REGULAR, 7.5)
        canvas.setFillColor(look.EXISTING)
        canvas.drawString(_MARGIN + 6, 28, " ".join(printable(document.subtitle).split())[:100])
        canvas.drawRightString(A4[0] - _MARGIN - 6, 28, str(template.page))

    with _writing:
        _load_fonts()
        story = [_words(document.title, 18, _BOLD, spaceAfter=2), _words(document.subtitle, textColor=look.EXISTING)]
        for section in document.sections:
            body = [flowable for block in section.blocks for flowable in _flowables(block)]
            if section.title:
                # A heading needs room for the start of what follows it.
                room = body[0].drawHeight + 45 if body and isinstance(body[0], Image) else 110
                story += [CondPageBreak(room), _words(section.title, 12.5, _BOLD, spaceBefore=12)]
            story += body
        margins = dict.fromkeys(("leftMargin", "rightMargin", "topMargin", "bottomMargin"), _MARGIN)
        pages = SimpleDocTemplate(
            file := io.BytesIO(), pagesize=A4, title=document.title, author="Rail Planner", **margins
        )
        pages.build(story, footer, footer)
    return file.getvalue()
