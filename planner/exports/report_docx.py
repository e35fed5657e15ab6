"""A document for Word. Its looks are all in styles, so it takes on those of a report that it is pasted into."""

import io
import math
from collections import Counter
from collections.abc import Sequence
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Emu, Mm, Pt, RGBColor

from planner.core.showing import layers as look
from planner.core.showing.document import Block, Bullets, Document, Grid, Heading, Picture, Text, Tiles
from planner.core.words import without_controls
from planner.exports.office import FONT, sign, unbreakable

_LETTER = Pt(5.4)  # In a table, with room for a wider font than ours.
_BOLD_LETTER, _WIDE_LETTER = 0.62, 0.55  # Against the size of a wide font.
_W = nsdecls("w")
_KEPT_WHOLE = 14  # A table of up to so many rows stays on one page.
# Size, colour, bold, and the space before and after.
_STYLES = {
    "Normal": (10.5, look.INK, False, 0, 6),
    "Title": (22, look.INK, True, 0, 4),
    "Subtitle": (12, look.EXISTING, False, 0, 10),
    "Heading 1": (14, look.INK, True, 16, 6),
    "Heading 2": (11.5, look.INK, True, 10, 4),
    "Key Figure": (13, look.INK, True, 0, 3),
    "Caption": (9, look.EXISTING, True, 8, 6),
    "Footer": (8, look.EXISTING, False, 0, 0),
    "Lead": (14, look.INK, True, 0, 8),
    "Table Text": (9, look.INK, False, 1, 1),
    "Table Heading": (9, look.INK, True, 1, 1),
    "After Table": (4, look.INK, False, 0, 0),
}
_TABLE_STYLE = f"""<w:style {_W} w:type="table" w:customStyle="1" w:styleId="PlannerTable">
<w:name w:val="Planner Table"/><w:basedOn w:val="TableNormal"/>
<w:tblPr><w:tblBorders><w:bottom w:val="single" w:sz="4" w:color="{look.FAINT[1:]}"/>
<w:insideH w:val="single" w:sz="4" w:color="{look.FAINT[1:]}"/></w:tblBorders>
<w:tblCellMar><w:left w:w="70" w:type="dxa"/><w:right w:w="70" w:type="dxa"/></w:tblCellMar></w:tblPr>
<w:tblStylePr w:type="firstRow"><w:tcPr><w:shd w:val="clear" w:color="auto" w:fill="EEF0F2"/></w:tcPr></w:tblStylePr>
</w:style>"""


def _set_look(style: Any, name: str, is_ours: bool) -> None:
    """In her template, a style that we must add keeps her font and her colour."""
    size, colour, bold, before, after = _STYLES[name]
    if is_ours:
        style.element._remove_rPr()  # The library's theme fonts would win over ours.
        style.font.name, style.font.color.rgb = FONT, RGBColor.from_string(colour[1:])
    style.font.size, style.font.bold, spacing = Pt(size), bold, style.paragraph_format
    spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1.05
    spacing.keep_with_next = name.startswith("Heading") or None


def _has_style(word: Any, name: str) -> bool:
    return name in word.styles and word.styles[name].type == WD_STYLE_TYPE.PARAGRAPH


def _lay_out_the_page(word: Any) -> None:
    for language in word.styles.element.iter(qn("w:lang")):
        language.set(qn("w:val"), "en-GB")
    page = word.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)


def _number_the_pages(word: Any, document: Document) -> None:
    tabs = word.styles["Footer"].paragraph_format.tab_stops
    tabs.clear_all()
    tabs.add_tab_stop(_room(word)[0], WD_TAB_ALIGNMENT.RIGHT)
    footer = word.sections[-1].footer.paragraphs[0]
    footer.style = word.styles["Footer"]
    footer.add_run(" ".join(without_controls(document.subtitle).split())[:100] + "\t")
    _add_field(footer, "PAGE", 1)


def _blank(document: Document) -> Any:
    """Of her template, the styles, the page, the header and the footer are kept, and the text is not."""
    template = document.cover.word
    word: Any = docx.Document(io.BytesIO(template) if template else None)
    sign(word.core_properties, document)
    _keep_only_the_page(word.element.body)
    for name in _STYLES:
        if is_new := name not in word.styles:
            style = word.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name.startswith("Heading"))
            style.base_style = None if name == "Normal" else word.styles["Normal"]
        if is_new or not template:
            _set_look(word.styles[name], name, is_ours=not template)
    if "Planner Table" not in word.styles:
        word.styles.element.append(parse_xml(_TABLE_STYLE))
    if not template:
        _lay_out_the_page(word)
    if word.sections[-1].footer.is_linked_to_previous:  # It has none.
        _number_the_pages(word, document)
    return word


def _keep_only_the_page(body: Any) -> None:
    """A last section takes its header and footer from earlier ones, which are about to go."""
    *earlier, last = body.xpath(".//w:sectPr") if body.sectPr is not None else [body.get_or_add_sectPr()]
    for link in (link for page in reversed(earlier) for link in page.xpath("w:headerReference | w:footerReference")):
        if not any((own.tag, own.get(qn("w:type"))) == (link.tag, link.get(qn("w:type"))) for own in last):
            last.insert(0, link)
    for child in [child for child in body if child is not last]:
        body.remove(child)


def _room(word: Any) -> tuple[Any, Any]:
    """The width and the height of the text."""
    page = word.sections[-1]
    width = (page.page_width or Mm(210)) - (page.left_margin or Mm(20)) - (page.right_margin or Mm(20))
    return Emu(width), Emu((page.page_height or Mm(297)) - (page.top_margin or Mm(20)) - (page.bottom_margin or Mm(20)))


def _add_field(paragraph: Any, code: str, value: int) -> None:
    paragraph._p.append(parse_xml(f'<w:fldSimple {_W} w:instr="{code}"><w:r><w:t>{value}</w:t></w:r></w:fldSimple>'))


def _add_caption(word: Any, kind: str, text: str, numbers: Counter[str]) -> None:
    """Numbered by a field, so that Word can renumber it and list it."""
    numbers[kind] += 1
    caption = word.add_paragraph(f"{kind} ", "Caption")
    _add_field(caption, f"SEQ {kind} \\* ARABIC", numbers[kind])
    caption.add_run(f". {without_controls(text)}")
    caption.paragraph_format.keep_with_next = kind == "Table"


def _add_picture(word: Any, png: bytes, description: str, width: int, height: int) -> Any:
    paragraph = word.add_paragraph()
    paragraph.alignment, paragraph.paragraph_format.keep_with_next = WD_ALIGN_PARAGRAPH.CENTER, True
    shape = paragraph.add_run().add_picture(io.BytesIO(png), width)
    if shape.height > height:
        shape.width, shape.height = int(shape.width * height / shape.height), height
    shape._inline.docPr.set("descr", without_controls(description))
    return paragraph


def _add_tiles(word: Any, tiles: Tiles) -> None:
    """In columns of one width, and in letters so small that no figure is broken."""
    labels, values = zip(*tiles.figures, strict=True)
    each = _room(word)[0] / len(values)
    fitting = math.floor(2 * (each - Pt(8)) / Pt(_BOLD_LETTER * max(map(len, values))))
    sizes = 18, max(min(fitting, int(2 * _STYLES["Key Figure"][0])), 14)
    _add_rows(word, Grid(labels, [values]), [1 / len(values)] * len(values), ("Table Text", "Key Figure"), sizes)


def _add_table(word: Any, grid: Grid) -> None:
    room = _room(word)[0]
    size = max(math.floor(18 * room / (_LETTER * sum(grid.least_letters))), 10)
    _add_rows(word, grid, grid.shares(room / _LETTER), ("Table Heading", "Table Text"), (size, size))


def _add_rows(word: Any, grid: Grid, shares: list[float], names: tuple[str, str], most: tuple[int, int]) -> None:
    """`names` are the styles of the first row and of the others, and `most` their largest sizes in half points."""
    room, styles = _room(word)[0], [escape(word.styles[name].style_id, {'"': "&quot;"}) for name in names]
    sizes = [
        f'<w:rPr><w:sz w:val="{size}"/></w:rPr>' if size < 2 * _STYLES[name][0] else ""
        for name, size in zip(names, most, strict=True)
    ]
    table = word.add_table(0, len(grid.header), "Planner Table")
    table.autofit = False
    for column, share in zip(table.columns, shares, strict=True):
        column.width = int(room * share)
    widths = [column.width.twips for column in table.columns]
    sides = [
        '<w:jc w:val="right"/>' * (grid.is_numeric(column) and names[1] != "Key Figure")
        for column in range(len(widths))
    ]
    # As XML: cell by cell, python-docx takes seconds over a long table.
    for rank, row in enumerate((grid.header, *grid.rows)):
        style, size = styles[rank > 0], sizes[rank > 0]
        keep = "<w:keepNext/>" * (rank < len(grid.rows) and (rank < 2 or len(grid.rows) <= _KEPT_WHOLE))
        cells = "".join(
            f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr>'
            f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{keep}{side}</w:pPr>'
            f'<w:r>{size}<w:t xml:space="preserve">{escape(without_controls(cell))}</w:t></w:r></w:p></w:tc>'
            for cell, width, side in zip(row, widths, sides, strict=True)
        )
        repeats = "<w:tblHeader/>" * (not rank)
        table._tbl.append(parse_xml(f"<w:tr {_W}><w:trPr><w:cantSplit/>{repeats}</w:trPr>{cells}</w:tr>"))
    word.add_paragraph(style="After Table")


def _left_of_the_first_page(word: Any, document: Document, blocks: Sequence[Block]) -> int:
    """For its map. Only Word knows where lines break, so this errs towards a smaller one."""
    width, height = _room(word)

    def taken_by(text: str, style: str, usual: float) -> float:
        size = word.styles[style].font.size or Pt(usual)
        return float(1.35 * size * math.ceil(len(text) * _WIDE_LETTER * size / width) + Pt(10))

    taken = taken_by(document.heading, "Title", 26) + taken_by(document.subtitle + document.byline, "Subtitle", 12)
    taken += Mm(20) * bool(document.cover.logo) + Pt(30)
    for block in blocks:
        if isinstance(block, Text):
            taken += taken_by(block.text, "Lead" if block.is_lead else "Normal", 11)
        taken += Pt(75) * isinstance(block, Tiles)
    return int(min(max(height - taken, 0.28 * height), 0.5 * height))


def _add(word: Any, block: Block, title: str, numbers: Counter[str], tallest: int) -> None:
    if isinstance(block, Text):
        word.add_paragraph(unbreakable(without_controls(block.text)), "Lead" if block.is_lead else None)
    elif isinstance(block, Heading):
        word.add_paragraph(without_controls(block.text), "Heading 2")
    elif isinstance(block, Bullets):
        style, mark = ("List Bullet", "") if _has_style(word, "List Bullet") else (None, "• ")
        for line in block.lines:
            word.add_paragraph(mark + unbreakable(without_controls(line)), style)
    elif isinstance(block, Tiles):
        if block.figures:
            _add_caption(word, "Table", "Key figures", numbers)
            _add_tiles(word, block)
    elif isinstance(block, Picture):
        _add_picture(word, block.png, block.description, _room(word)[0], tallest)
        _add_caption(word, "Figure", block.description, numbers)
    else:
        _add_caption(word, "Table", block.caption or title, numbers)
        _add_table(word, block)


def write(document: Document) -> bytes:
    word, numbers = _blank(document), Counter[str]()
    if logo := document.cover.logo:
        _add_picture(word, logo, "Logo", Mm(45), Mm(16)).alignment = WD_ALIGN_PARAGRAPH.RIGHT
    word.add_paragraph(without_controls(document.heading), "Title")
    word.add_paragraph(without_controls(f"{document.subtitle}  ·  {document.byline}"), "Subtitle")
    for section in document.sections:
        if section.title:
            heading = word.add_paragraph(without_controls(section.title), "Heading 1")
            heading.paragraph_format.page_break_before = section.starts_a_page or None
        tallest = (
            int(0.8 * _room(word)[1]) if section.title else _left_of_the_first_page(word, document, section.blocks)
        )
        for block in section.blocks:
            _add(word, block, section.title, numbers, tallest)
    word.save(file := io.BytesIO())
    return file.getvalue()
