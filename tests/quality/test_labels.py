"""Labels as ZPL. tests/browser/test_month_end.py reads a printed one back."""

import re
import socket
from dataclasses import replace

import pytest

from station.language import ENGLISH
from station.lots._summary import Graded
from station.model import PrinterSettings, StationError
from station.plant import send_to_printer
from station.reports import as_zpl, failed_part_label, grade_label, laid_out, lot_label
from tests.support.office import BAD, Office
from tests.support.printer import printer
from tests.support.processes import wait_for

PAPER = PrinterSettings(host="127.0.0.1")


def test_a_lots_name_gives_the_printer_no_command(store):
    office = Office(store, name="^XZ~JR\\5E", customer="Ёлка")
    office.part()
    zpl = as_zpl(
        laid_out(lot_label(office.lot, ENGLISH), PAPER), PAPER.model_copy(update={"dpi": 300})
    )
    assert zpl.startswith("^XA^CI28^PW1200^LL600")
    assert (zpl.count("^XZ"), "~" in zpl) == (1, False)
    assert "^FH\\^FD\\5EXZ\\7EJR\\5C5E^FS" in zpl
    with printer() as (port, labels):
        send_to_printer(PAPER.model_copy(update={"port": port}), zpl)
        assert "Ёлка" in wait_for(lambda: labels)[0]


@pytest.mark.parametrize("name", ["L", "Партия 12/Б", "W" * 64, "Щ" * 64])
@pytest.mark.parametrize(("width", "height"), [(100, 50), (58, 40), (50, 25)])
def test_the_barcode_stays_on_the_paper(store, name, width, height):
    paper = PAPER.model_copy(update={"width_mm": width, "height_mm": height})
    code = laid_out(lot_label(Office(store, name=name).lot, ENGLISH), paper).barcode
    assert 0 < code.left < code.left + code.module * len(code.rows[0]) < width
    assert 0 < code.top < code.top + code.height < height
    assert code.text.isascii()


def test_only_what_is_true_gets_a_label(store):
    office = Office(store)
    good, bad = office.part(), office.part(BAD, serial="S-9")
    assert re.search(r"0\.099 mm", " ".join(failed_part_label(bad, ENGLISH).lines))
    with pytest.raises(StationError, match="gets no reject label"):
        failed_part_label(good, ENGLISH)
    with pytest.raises(StationError, match="no part of the grade A"):
        grade_label(office.lot, "A", ENGLISH)
    assert not lot_label(office.lot, ENGLISH).warning
    office.zero()
    office.move("closed", "held")
    assert lot_label(office.lot, ENGLISH).warning


def test_a_printer_that_is_off_is_named_plainly():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(StationError) as refusal:
            send_to_printer(PAPER.model_copy(update={"port": unheard.getsockname()[1]}), "^XA^XZ")
    said = ENGLISH.plainly(refusal.value.messages[0])
    assert said == "The label printer does not answer. Check its cable and its power."


def test_a_conceded_part_is_no_reject(store):
    office = Office(store)
    office.decide("concession", bad := office.part(BAD, serial="S-9"))
    store.evaluations.catch_up()
    with pytest.raises(StationError, match="conceded"):
        failed_part_label(store.records.get(bad.id), ENGLISH)


def test_a_grades_label_warns_as_its_lots_does(store):
    office = Office(store)
    office.part(), office.zero()
    office.move("closed", "released")
    office.recall()
    grades = (Graded(name="A", colour="red", parts=1),)
    kept = office.lot.summary.model_copy(update={"grades": grades}).model_dump_json()
    label = grade_label(replace(office.lot, kept=kept), "A", ENGLISH)
    assert (label.title, label.warning) == ("Grade · Released, now in doubt", True)
