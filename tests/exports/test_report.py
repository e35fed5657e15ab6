import io
import zipfile
from itertools import pairwise

import docx
import pptx
import pytest
from PIL import Image
from pptx.util import Pt
from pypdf import PdfReader

import planner
from planner.core.showing.document import Document, Grid, Section, Slide
from planner.exports import report_pdf, slides
from planner.maps.sheet import IN_A_REPORT, PrintedMap
from tests.exports.test_office import text_of
from tests.studies.service.test_model import line
from tests.support import CASES, run_planner


@pytest.fixture(scope="module")
def solved():
    scenario = planner.load(CASES / "logit-expansion-1.json")
    return scenario, planner.solve(scenario, iterations=1)


def titles_of(path):
    return [slide.shapes.title.text for slide in pptx.Presentation(path).slides]


def test_the_first_page_stands_alone_and_the_deck_is_short(solved, tmp_path):
    Image.new("RGB", (80, 30), "green").save(tmp_path / "logo.jpg")
    trains = planner.solve(planner.new("service", scenario=solved[0], result=solved[1]), iterations=1)
    own = {"title": "The <b> line", "client": "A ministry", "author": "=1+1", "logo": tmp_path / "logo.jpg"}
    planner.export(*solved, tmp_path / "r.pdf", trains=trains, **own)
    first, *others = (" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "r.pdf").pages)
    wanted = ["The <b> line", "For A ministry", "By =1+1", "recommend", "Construction", "New riders", "Caution"]
    assert [words for words in wanted if words not in first] == [] and len(
        PdfReader(tmp_path / "r.pdf").pages[0].images
    ) == 2
    order = [
        "Today's network",
        "The options",
        "Who gains",
        "The trains that would run",
        "Risks and evidence",
        "Appendix A",
    ]
    places = [" ".join(others).index(heading) for heading in order]
    assert places == sorted(places) and places[0] < 50
    titles = titles_of(planner.export(*solved, tmp_path / "s.pptx", trains=trains, **own))
    assert titles[0] == "The <b> line" and titles.index("Appendix") <= 10


def test_no_number_is_broken_and_no_table_is_cut():
    numbers = [f"-{rank + 1},234,567 M" for rank in range(9)]
    grid = Grid(
        ["A name", *"BCDEFGHIJ"], [[f"Row {rank} has a long name of many words", *numbers] for rank in range(40)]
    )
    document = Document("", "", [Section("", [grid], [Slide("Rows", shown=grid)])])
    assert all(text_of("pdf", report_pdf.write(document)).count(number) == 40 for number in numbers)
    assert "Row 39 " in text_of("pptx", slides.write(document))


def test_a_map_labels_the_places_that_its_sentence_names():
    stations = [{"id": f"Halt {rank}", "x": rank / 1000, "y": 0} for rank in range(60)] + line().tables["stations"]
    scenario = line(stations=stations)
    view = planner.studies.get("service").draw(scenario, None)

    def labels(own):
        return {
            text.get_text()
            for text in PrintedMap(own, "", "", IN_A_REPORT).figure().findobj(lambda o: hasattr(o, "get_text"))
        }

    named = {"Halt 41", "Halt 57"}
    assert not named & labels(view) and named <= labels(view.naming("It joins Halt 41–Halt 57."))


def test_templates_lend_their_looks_even_without_our_styles(solved, tmp_path):
    word = docx.Document()
    word.sections[0].header.paragraphs[0].text, word.styles["Normal"].font.name = "Our firm", "Garamond"
    word.add_paragraph("An old report")
    for name in ("Heading 1", "List Bullet", "Caption", "Title"):
        word.styles[name].delete()
    word.save(tmp_path / "own.docx")
    deck = pptx.Presentation()
    deck.slides.add_slide(deck.slide_layouts[0]).shapes.title.text = "An old deck"
    deck.save(tmp_path / "own.pptx")
    templates = [tmp_path / "own.docx", tmp_path / "own.pptx"]
    made = docx.Document(str(planner.export(*solved, tmp_path / "r.docx", template=templates)))
    assert (made.sections[0].header.paragraphs[0].text, made.styles["Normal"].font.name) == ("Our firm", "Garamond")
    assert "An old report" not in [own.text for own in made.paragraphs] and len(made.tables) > 3
    made = pptx.Presentation(str(path := planner.export(*solved, tmp_path / "s.pptx", template=templates)))
    assert made.slide_width == Pt(720) and "An old deck" not in titles_of(path)
    assert all(shape.left + shape.width <= made.slide_width for slide in made.slides for shape in slide.shapes)


@pytest.mark.parametrize(
    ("flag", "name", "words"),
    [
        ("--template", "t.docx", "is damaged"),
        ("--template", "t.txt", "Give a .docx"),
        ("--logo", "l.png", "as a picture"),
    ],
)
def test_a_bad_template_or_logo_is_refused_before_the_solve(flag, name, words, tmp_path):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("other.txt", "text")
    (tmp_path / name).write_bytes(content.getvalue())
    ran = run_planner("solve", CASES / "expansion-1.json", "--out", tmp_path / "out", flag, tmp_path / name)
    assert ran.returncode == 2 and words in ran.stderr and not (tmp_path / "out").exists()


def test_the_links_of_a_corridor_that_does_not_pay_are_not_recommended():
    """Each of them pays if it is added last, because it then claims the whole corridor's benefit."""
    scenario = planner.load("spain-forecast")
    links = [
        {"from": one, "to": other, "period": 8}
        for one, other in pairwise(["Guadalajara", "Soria", "Logroño", "Vitoria"])
    ]
    result = planner.score(scenario, {"links": links})
    case = planner.appraise(scenario, result)
    assert case.indicators["npv"] < 0 < min(row["npv"] for row in case.tables["parts"])
    assert case._case.sound_parts() == []
