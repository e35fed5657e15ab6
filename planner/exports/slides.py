"""A document as slides. Nothing is cut: what does not fit goes on, on the next slide."""

import io
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Pt

from planner.core.showing import layers as look
from planner.core.showing.charts import Chart
from planner.core.showing.document import Bullets, Document, Grid, Heading, Picture, Section, Slide, Text, Tiles
from planner.core.words import with_full_stop, without_controls
from planner.exports import slide_charts
from planner.exports.deck import Box, Deck
from planner.exports.office import sign, unbreakable
from planner.exports.slide_charts import rgb

_LONGEST_CELL, _LONGEST_TEXT, _GAP, _BESIDE, _TILES = 400, 1200, 10, 270, 62
_SIZES, _LETTER = (
    (18, 16, 15, 14, 13, 12),
    0.52,
)  # The largest that fits is taken. A letter's width is against its size.


def _height(text: str, size: float, width: float) -> float:
    """An estimate on the safe side: only PowerPoint knows where its lines break."""
    return 1.2 * size * max(len(textwrap.wrap(text, max(int((width - 14) / (_LETTER * size)), 1))), 1)


def _line(text: str, most: int) -> str:
    text = " ".join(without_controls(text).split())
    return text if len(text) <= most else f"{text[:most]}…"


def _flowing(section: Section) -> Iterator[Slide]:
    """Words go on the slide of what follows them."""
    title, lines = section.title or "The answer", list[str]()
    for block in section.blocks:
        if isinstance(block, Text | Heading | Bullets):
            lines += block.lines if isinstance(block, Bullets) else [block.text]
            continue
        if isinstance(block, Tiles):
            yield Slide(title, lines, tiles=block)
        elif isinstance(block, Picture) and block.charts:
            yield from [Slide(title, lines)] * bool(lines)
            yield from (Slide(chart.title, shown=chart) for chart in block.charts)
        else:
            yield Slide(block.caption or title if isinstance(block, Grid) else title, lines, block)
        lines = []
    yield from [Slide(title, lines)] * bool(lines)


class _Slides:
    def __init__(self, document: Document) -> None:
        self.deck, self._logo = Deck(document.cover.slides), document.cover.logo
        self._slide: Any = None
        sign(self.deck.file.core_properties, document)
        self.cover(document.heading, [document.subtitle, document.byline])

    def _set(self, paragraph: Any, text: str, size: float | None, bold: bool | None = None, colour: str = "") -> None:
        """In her template, text keeps its own colour, unless it stands on one of ours."""
        run = paragraph.add_run()
        run.text, run.font.size, run.font.bold = text, self.deck.size(size) if size else None, bold
        if colour or self.deck.is_ours:
            run.font.color.rgb = rgb(colour or look.INK)

    def cover(self, title: str, lines: Sequence[str]) -> None:
        self._slide, head, rest = self.deck.cover()
        is_ours = self.deck.is_ours
        for shape, texts, size in ((head, [title], 40 if len(title) < 70 else 28), (rest, lines or [" "], 20)):
            shape.text_frame.word_wrap = True
            for rank, text in enumerate(texts):
                paragraph = shape.text_frame.add_paragraph() if rank else shape.text_frame.paragraphs[0]
                paragraph.alignment = PP_ALIGN.LEFT if is_ours else None
                self._set(
                    paragraph, _line(text, 200), size if is_ours or len(text) > 50 or not shape.is_placeholder else None
                )
        if self._logo and lines:
            self._fit(self._logo, "Logo", Box(52, 40, 220, 70), centred=False)

    def _turn(self, title: str) -> Box:
        self._slide, shape, room = self.deck.slide()
        self._set(shape.text_frame.paragraphs[0], _line(title, 110), 26 if len(title) < 60 else 22)
        return room

    def _fit(self, png: bytes, description: str, box: Box, centred: bool = True) -> None:
        left, top, width, height = self.deck.lengths(box)
        shape = self._slide.shapes.add_picture(io.BytesIO(png), left, top)
        scale = min(width / shape.width, height / shape.height)
        shape.width, shape.height = int(scale * shape.width), int(scale * shape.height)
        shape.left = left + centred * (width - shape.width) // 2
        shape.element.nvPicPr.cNvPr.set("descr", without_controls(description))

    def _write(self, lines: Sequence[str], box: Box, sizes: Sequence[float] = _SIZES) -> tuple[float, list[str]]:
        """Returns the height that they took, and the lines that did not fit."""

        def height(size: float, count: int) -> float:
            return sum(_height(line, size, box.width) + size / 2 for line in lines[:count]) + 6

        if not lines:
            return 0, []
        size = next((size for size in sizes if height(size, len(lines)) <= box.height), sizes[-1])
        count = max(sum(height(size, count + 1) <= box.height for count in range(len(lines))), 1)
        used = min(height(size, count), box.height)
        frame = self._slide.shapes.add_textbox(*self.deck.lengths(box._replace(height=used))).text_frame
        frame.word_wrap = True
        for rank, line in enumerate(lines[:count]):
            paragraph = frame.add_paragraph() if rank else frame.paragraphs[0]
            paragraph.space_after = self.deck.size(size / 2)
            self._set(paragraph, unbreakable(line), size)
        return used, list(lines[count:])

    def _tiles(self, tiles: Tiles, room: Box) -> None:
        width = room.width / max(len(tiles.figures), 1)
        for rank, (label, value) in enumerate(tiles.figures):
            box = Box(room.left + rank * width, room.top, width, _TILES - 4)
            frame = self._slide.shapes.add_textbox(*self.deck.lengths(box)).text_frame
            frame.word_wrap = True
            self._set(frame.paragraphs[0], _line(label, 60), 13)
            self._set(frame.add_paragraph(), _line(value, 60), min(22, (width - 14) / (0.56 * len(value) + 1)), True)

    def _table(self, grid: Grid, room: Box) -> Grid:
        """Returns the rows that did not fit."""
        size = min(14 if len(grid.rows) < 11 else 12, room.width / (0.6 * (sum(grid.least_letters) + len(grid.header))))
        rows = [[_line(cell, _LONGEST_CELL) for cell in row] for row in (grid.header, *grid.rows)]
        widths = [room.width * share for share in grid.shares(room.width / (0.62 * size))]
        heights = [8 + max(_height(text, size, width) for text, width in zip(row, widths, strict=True)) for row in rows]
        count = min(max(sum(sum(heights[: rank + 1]) <= room.height for rank in range(len(rows))), 2), len(rows))
        box = room._replace(height=min(sum(heights[:count]), room.height))
        table = self._slide.shapes.add_table(count, len(widths), *self.deck.lengths(box)).table
        for column, width in zip(table.columns, widths, strict=True):
            column.width = Pt(width * self.deck.scale[0])
        sides = [PP_ALIGN.RIGHT if grid.is_numeric(at) else None for at in range(len(widths))]
        for rank, (row, texts, height) in enumerate(zip(table.rows, rows, heights, strict=False)):
            row.height = Pt(height * self.deck.scale[1])
            for cell, text, side in zip(row.cells, texts, sides, strict=True):
                cell.vertical_anchor, cell.text_frame.paragraphs[0].alignment = MSO_ANCHOR.MIDDLE, side
                cell.margin_left, cell.margin_right = self.deck.size(3 if side else 8), self.deck.size(3)
                cell.fill.solid()
                cell.fill.fore_color.rgb = rgb("#dcdfe3" if not rank else "#f5f6f8" if rank % 2 else look.WHITE)
                self._set(cell.text_frame.paragraphs[0], text or " ", size, not rank, look.INK)
        return replace(grid, rows=grid.rows[count - 1 :])

    def _chart(self, chart: Chart, room: Box, title: str) -> None:
        own = with_full_stop(chart.title) if chart.title != title else ""
        caption = _line(f"{own} {slide_charts.caption_of(chart)}", 400)
        foot = _height(caption, 12, room.width) + 14 if caption else 0
        frame = slide_charts.add(self._slide.shapes, chart, self.deck.lengths(room._replace(height=room.height - foot)))
        if not self.deck.is_ours:
            slide_charts.put_on_white(frame.chart)
        frame.element.nvGraphicFramePr.cNvPr.set("descr", without_controls(chart.title))
        self._write([caption] * bool(caption), room.below(room.height - foot), [12])

    def add(self, slide: Slide, title: str = "") -> None:
        room, shown, lines = (
            self._turn(title or slide.title),
            slide.shown,
            [_line(t, _LONGEST_TEXT) for t in slide.lines],
        )
        if slide.tiles:
            self._tiles(slide.tiles, room)
            room = room.below(_TILES)
        rest = None
        if shown is None:
            _, lines = self._write(lines, room, _SIZES[:4])
        elif isinstance(shown, Grid):
            used, lines = self._write(lines, room._replace(height=0.4 * room.height), _SIZES[1:])
            rest = own if (own := self._table(shown, room.below(used + _GAP))).rows else None
        else:
            beside = _BESIDE + _GAP if lines else 0
            _, lines = self._write(lines, room._replace(width=_BESIDE))
            room = room._replace(left=room.left + beside, width=room.width - beside)
            self._fit(shown.png, shown.description, room) if isinstance(shown, Picture) else self._chart(
                shown, room, slide.title
            )
        if lines or rest:
            self.add(Slide(slide.title, lines, rest), f"{slide.title}, continued")


def write(document: Document) -> bytes:
    slides, is_in_the_appendix = _Slides(document), False
    for section in document.sections:
        for slide in _flowing(section) if section.slides is None else section.slides:
            if section.is_appendix and not is_in_the_appendix:
                slides.cover("Appendix", [])
                is_in_the_appendix = True
            slides.add(slide)
    slides.deck.file.save(file := io.BytesIO())
    return file.getvalue()
