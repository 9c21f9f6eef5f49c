"""The preview, the PDF and the printer."""

import re
import subprocess
import sys
import zlib
from dataclasses import replace
from pathlib import Path
from zipfile import ZipFile

import openpyxl
import pytest
from PySide6.QtGui import QImage, QPainter
from PySide6.QtPrintSupport import QPrintDialog

from sae_engine.core import Office, PrintedCell, PrintedRow, PrintedTable
from sae_engine.core.study import Scope
from sae_engine.reporting import bulletin_of
from sae_engine.storage import load_project, save_project
from sae_engine.support import Locale, current_locale, in_locale
from sae_engine.workflow import EXAMPLES, run_study
from sae_gui import app
from sae_gui.bulletin import command_line, write_pdf
from sae_gui.bulletin.pages import PAGE, Pages
from sae_gui.bulletin.table import TablePainter
from tests.helpers import season_estimated

LOGO = (Path(__file__).parents[2] / "docs" / "images" / "start.png").read_bytes()
OFFICE = Office("District Statistics Office", "Collectorate", "District Statistics Officer", LOGO)


@pytest.fixture(scope="module")
def season():
    return season_estimated()


@pytest.fixture
def previewing(user, season, tmp_path):
    save_project(season, tmp_path / "season.sae")
    user.open(tmp_path / "season.sae")
    user.press("Ctrl+P")
    return user.window.commands.bulletins.preview


def page_count(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


@pytest.mark.parametrize("language", ["en", "hi"])
@pytest.mark.parametrize("corrected", [True, False])
def test_a_crop_in_25_circles_takes_two_pages(qapp, tmp_path, language, corrected):
    project = season_estimated(corrected)
    with in_locale(Locale(language)):
        write_pdf(bulletin_of(project.outcome.report, project.study, OFFICE), tmp_path / "b.pdf")
    assert page_count(tmp_path / "b.pdf") == 2
    assert b"NotoSansDevanagari" in (tmp_path / "b.pdf").read_bytes()


def test_hindi_can_be_copied_from_the_pdf(qapp, season, tmp_path):
    with in_locale(Locale("hi")):
        bulletin = bulletin_of(season.outcome.report, season.study, Office("ज़िला सांख्यिकी कार्यालय"))
        write_pdf(bulletin, tmp_path / "b.pdf")
    pdf = (tmp_path / "b.pdf").read_bytes()
    table = pdf[int(pdf.split()[-2]) :]
    starts = [int(start) for start in re.findall(rb"(\d{10}) 00000 n", table)]
    assert table.startswith(b"xref")
    assert all(pdf.startswith(b"%d 0 obj" % (n + 1), at) for n, at in enumerate(starts))
    pages = b""
    for stream in re.finditer(
        rb"obj\n<<\n/Length (\d+) 0 R\n/Filter /FlateDecode\n>>\nstream\n", pdf
    ):
        length = int(pdf[starts[int(stream[1]) - 1] :].split(None, 4)[3])
        pages += zlib.decompress(pdf[stream.end() : stream.end() + length])
    spellings = re.findall(r"/ActualText <(\w+)>", pages.decode())
    copied = " ".join(bytes.fromhex(each).decode("utf-16") for each in spellings)
    assert "ज़िला सांख्यिकी कार्यालय" in copied
    assert next(p.text for p in bulletin.parts if getattr(p, "role", "") == "lead") in copied
    assert pages.count(b"BDC") == pages.count(b"EMC")
    assert b"-77777" not in pages


@pytest.mark.parametrize("language", ["en", "hi"])
def test_a_sampling_plan_takes_one_page_at_its_fullest(qapp, language):
    project = next(each for each in EXAMPLES if each.id == "season").load()
    report = run_study(replace(project.study, replicates=20), project.inputs).report
    many = {name: getattr(report.plan, name).repeat(9) for name in ("listed", "expected")}
    poor = replace(report.plan.forecasts[0], meeting=0, coverage=0.5)
    poor = replace(poor, errors=poor.errors.repeat(9))
    for count in (1, 2, 3, 20):
        plan = replace(report.plan, names=report.plan.names * 9, forecasts=(poor,) * count, **many)
        plan = replace(plan, scope=Scope(report.plan.names[:3], incomplete=4))
        with in_locale(Locale(language)):
            pages = bulletin_of(
                replace(report, plan=replace(plan, searched=True)), project.study, OFFICE
            )
        assert len(Pages(pages)) == 1


def test_every_row_of_a_long_table_is_printed_once_inside_the_margins(qapp, season, monkeypatch):
    bulletin = bulletin_of(season.outcome.report, season.study)
    table = next(part for part in bulletin.parts if isinstance(part, PrintedTable))
    rest = table.lines[1].entries[1:]
    lines = tuple(
        PrintedRow((PrintedCell(f"Circle {at} " * (1 + at % 7)), *rest)) for at in range(300)
    )
    drawn = []

    def draw_line(printed, line, painter, top):
        drawn.append(line)
        assert 40 < top < top + printed.height(line) < PAGE.height() - 50

    monkeypatch.setattr(TablePainter, "draw_line", draw_line)
    pages = Pages(replace(bulletin, parts=(replace(table, lines=lines),)))
    paper = QImage(10, 10, QImage.Format.Format_RGB32)
    with QPainter(paper) as painter:
        for place in range(len(pages)):
            pages.paint(painter, place)
    assert tuple(drawn) == lines


def test_what_is_typed_is_printed_and_saved_and_leaves_the_results_current(
    user, previewing, tmp_path
):
    user.type(previewing.form.texts["subject"], "<b>Wheat</b> & barley", enter=False)
    user.will_pick(tmp_path / "bulletin.pdf")
    user.click(previewing.save_pdf)
    assert previewing.paper.pages.bulletin.title == "<b>Wheat</b> & barley"
    assert page_count(tmp_path / "bulletin.pdf") == 2
    previewing.reject()
    assert user.document.modified
    assert not user.document.stale
    user.press("Ctrl+S")
    kept = load_project(tmp_path / "season.sae")
    assert (kept.study.masthead.subject, kept.stale) == ("<b>Wheat</b> & barley", False)


def test_the_office_and_its_logo_are_remembered(user, previewing, launch, tmp_path):
    user.type(previewing.form.details["name"], "Statistics Office", enter=False)
    (tmp_path / "broken.png").write_text("not a picture")
    user.will_pick(tmp_path / "broken.png")
    user.click(previewing.form.logo)
    assert "broken.png cannot be read as a picture" in previewing.banner.message.text()
    picture = QImage(2400, 1200, QImage.Format.Format_RGB32)
    picture.fill(0)
    picture.save(str(tmp_path / "logo.jpg"))
    user.will_pick(tmp_path / "logo.jpg")
    user.click(previewing.form.logo)
    previewing.reject()
    later = launch()
    later.open(tmp_path / "season.sae")
    later.will_pick(tmp_path / "out.xlsx")
    later.press("Ctrl+E")
    later.press("Ctrl+P")
    office = later.window.commands.bulletins.preview.paper.pages.bulletin.office
    assert (office.name, QImage.fromData(office.logo).width()) == ("Statistics Office", 600)
    with ZipFile(tmp_path / "out.xlsx") as book:
        assert office.logo in [book.read(name) for name in book.namelist()]


def test_one_bulletin_goes_to_excel_in_hindi_while_the_window_stays_english(
    user, previewing, tmp_path
):
    user.choose(previewing.form.language, "हिन्दी")
    user.will_pick(tmp_path / "out.xlsx")
    user.click(previewing.to_excel)
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames[:2] == ["बुलेटिन", "Estimates"]
    assert current_locale() == Locale()
    assert user.window.commands.bulletins.preview is None


def test_a_hindi_bulletin_has_lakhs_until_the_user_sets_the_grouping(user, previewing):
    form = previewing.form
    user.choose(form.language, "हिन्दी")
    assert previewing.refresh().bulletin.locale == Locale("hi", lakh=True)
    form.lakh.click()
    for name in ("English", "हिन्दी"):
        user.choose(form.language, name)
    assert previewing.refresh().bulletin.locale == Locale("hi", lakh=False)


@pytest.mark.parametrize(
    ("options", "lakh"),
    [("", False), ("--lakh", True), ("--language hi", True), ("--language hi --no-lakh", False)],
)
def test_the_command_line_groups_digits_by_the_language(monkeypatch, options, lakh):
    asked = []
    monkeypatch.setenv("QT_QPA_PLATFORM", "offscreen")
    monkeypatch.setattr(app, "start_application", lambda: None)
    monkeypatch.setattr(command_line, "write_bulletin", lambda *given: asked.append(given[-1]))
    app._write_bulletin(app._arguments(["s.sae", "--bulletin", "b.pdf", *options.split()]))
    assert [locale.lakh for locale in asked] == [lakh]


def test_print_sends_the_chosen_pages(user, previewing, tmp_path, monkeypatch):
    def choose(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.printer().setFromTo(2, 2)
        return 1

    monkeypatch.setattr(QPrintDialog, "exec", choose)
    user.click(previewing.print)
    assert page_count(tmp_path / "printed.pdf") == 1


def test_a_pdf_that_cannot_be_written_is_said_so(user, previewing, tmp_path):
    user.will_pick(tmp_path / "gone" / "bulletin.pdf")
    user.click(previewing.save_pdf)
    assert "its folder does not exist" in previewing.banner.message.text()


def test_stale_results_get_no_bulletin(user, previewing):
    previewing.reject()
    user.document.edit("release", publish_limit=5.0)
    user.press("Ctrl+P")
    assert user.window.commands.bulletins.preview is None
    assert "out of date" in user.banner.message.text()


def test_the_command_writes_a_bulletin_with_no_display(season, tmp_path, monkeypatch):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    save_project(season, tmp_path / "season.sae")

    def command(*arguments):
        line = [sys.executable, "-m", "sae_gui.app", tmp_path / "season.sae", *arguments]
        return subprocess.run(line, capture_output=True, encoding="utf-8", timeout=300)

    assert command("--bulletin", tmp_path / "b.pdf", "--language", "hi").returncode == 0
    assert page_count(tmp_path / "b.pdf") == 2
    before = (tmp_path / "season.sae").read_bytes()
    refused = command("--bulletin", tmp_path / "season.sae")
    assert (refused.returncode, "must end in .pdf" in refused.stderr) == (2, True)
    assert (tmp_path / "season.sae").read_bytes() == before


@pytest.mark.parametrize("rows", range(24, 42, 2))
def test_the_signature_stays_with_the_note_on_method(qapp, season, rows):
    bulletin = bulletin_of(season.outcome.report, season.study)
    table = next(part for part in bulletin.parts if isinstance(part, PrintedTable))
    parts = (replace(table, lines=table.lines[1:2] * rows), *bulletin.closing)
    assert [part.role for part in bulletin.closing] == ["heading", *["note"] * 3, "sign"]
    assert len(Pages(replace(bulletin, parts=parts))._pages[-1]) >= len(bulletin.closing)


def test_results_that_are_out_of_date_leave_only_as_the_working_copy(user, season, tmp_path):
    save_project(season, tmp_path / "season.sae")
    user.open(tmp_path / "season.sae")
    user.document.edit("release", publish_limit=2.0)
    for copy in ("working", "publication"):
        user.window.commands.exporting.export_to(tmp_path / f"{copy}.xlsx", copy)
        user.wait()
    assert [path.stem for path in tmp_path.glob("*.xlsx")] == ["working"]
    assert "Run again" in user.banner.message.text()


def test_a_study_saved_without_findings_gets_its_bulletin_from_a_new_run(user):
    user.open(Path(__file__).parents[1] / "storage" / "kept" / "2-estimate.sae")
    user.press("Ctrl+P")
    assert "Run again" in user.banner.message.text()
    user.click(user.banner.action)
    user.press("Ctrl+P")
    assert user.window.commands.bulletins.preview is not None
