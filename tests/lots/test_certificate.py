"""What a certificate says, and that it stays as it was issued."""

import re
from io import BytesIO

import pytest
from pypdf import PdfReader

from station.language import ENGLISH
from station.model import ConflictError, InputError, NotFoundError, QualitySettings
from station.quality import certificates_of
from station.reports import Facts, Grid, PaperKind, Text, Verdict, read_logo, unissued_report
from tests.support import examples
from tests.support.evidence import take
from tests.support.office import BAD, QA, Office, text_of

LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle cx="4" cy="4" r="4"/></svg>'
)


def blocks(office, kind):
    report = unissued_report(office.store, office.lot, ENGLISH, office.maker, PaperKind.REPORT)
    return [block for block in report.blocks if isinstance(block, kind)]


def facts(office, label):
    return [value for block in blocks(office, Facts) for key, value in block.items if key == label]


def release(office):
    office.zero()
    office.move("closed", "released", printed=True, reason=None)


def test_a_plain_lot_is_one_page_of_pdf_a(office, tmp_path):
    (logo := tmp_path / "logo.svg").write_text(LOGO)
    office.maker = QualitySettings(organisation="Bush & Co", address="1 Mill Lane", logo=str(logo))
    office.store.accounts.set_signature(QA.name, "Quentin Q.", "Head of QA", "ada")
    office.begin(quantity=40, customer="Acme", order="PO-7", trace=(("coil", "C-9"),))
    office.parts(40)
    assert "DRAFT" in office.certificate()
    release(office)
    text, paper = office.certificate(), office.paper()
    for words in (
        *("Bush & Co", "1 Mill Lane", "Acme", "PO-7", "C-9", paper.number, "EN 10204, 3.1"),
        *("Quantity, pcs 40", "ISO 3547-2:1999", "9500 N", "2099-06-30", "Cpk", "We certify"),
        "Released by Quentin Q., Head of QA",
    ):
        assert words in text
    assert "DRAFT" not in text
    head = (
        text.split("Check code of the journal at release:")[1]
        .split("Signature")[0]
        .replace(" ", "")
    )
    assert office.store.journal.holds(head)
    assert not office.store.journal.holds(head[:-1] + "x")
    assert "Свидетельство" in office.certificate("ru")
    for language in ("en", "ru"):
        document = PdfReader(BytesIO(office.paper(language).pdf))
        assert (len(document.pages), document.xmp_metadata.pdfaid_part) == (1, "2")


def test_it_is_kept_as_issued_then_marked_withdrawn_and_superseded(any_office):
    office = any_office

    def validity():
        return [
            each.validity
            for each in certificates_of(office.lot, office.store.lots.audit_events(office.lot))
        ]

    first, _ = office.parts(2)
    release(office)
    issued = office.paper()
    office.maker = QualitySettings(organisation="Another name")
    assert (office.paper(), validity()) == (issued, ["valid"])
    office.recall()
    assert validity() == ["in_doubt"]
    for words in ("DRAFT", f"{issued.number} is in doubt"):
        assert words in office.certificate()
    assert ("dropped" in office.report(), "dropped" in office.certificate()) == (True, False)
    office.move("held", reason="The block was dropped")
    assert validity() == ["withdrawn"]
    assert f"{issued.number} is withdrawn. Reason: The block was dropped" in office.report()
    office.answer("tool_recalled", "accept", excepted=[first.id])
    office.answer("tool_recalled", "reject")
    office.move("released", printed=True)
    assert validity() == ["superseded", "valid"]
    for words in (
        f"supersedes the certificate {issued.number}. Reason: The block was dropped",
        "accepted: 1 of 2",
        "The verdicts stand looked into it quentin",
    ):
        assert words in office.report()
    text = office.certificate()
    assert f"supersedes the certificate {issued.number}" in text
    assert [words for words in ("dropped", "looked into it", "Rejected") if words in text] == []
    assert office.paper(number=issued.number).pdf == issued.pdf
    with pytest.raises(NotFoundError):
        office.paper(number="other")


def test_its_counts_add_up_and_each_exception_is_named(office):
    office.part(), office.part(BAD, serial="bad")
    office.decide("concession", office.part("1.003", serial="#panic() *7*"), reason="Agreed")
    office.decide("void", *(office.part(BAD, serial=f"V{n}") for n in range(3)), reason="Burrs")
    office.part(BAD, serial="again")
    office.decide("concession", office.part(serial="again"), reason="Dirt")
    dial = take()
    typed = dial.series[0].model_copy(update={"typed": True})
    office.cycle([dial.model_copy(update={"series": (typed,)})], serial="dial")
    counts = blocks(office, Grid)[0]
    assert dict(zip(counts.header[1:6], counts.rows[0][1:6], strict=True)) == {
        "Parts": "8",
        "Accepted": "2",
        "By concession": "2",
        "Rejected": "1",
        "Voided": "3",
    }
    release(office)
    theirs = office.certificate()
    assert ("Agreed" in theirs, "Burrs" in theirs, "V0" in theirs) == (True, False, False)
    text = office.report()
    for words in (
        *("accepted: 4 of 8", "Rejected: bad.", "counted once: again.", "1 part were typed"),
        *("#panic() *7* · Δz is 0.002", "Agreed quentin", "V0 ·", "V2 ·", "Voided Burrs quentin"),
        "Within limits: again.",
    ):
        assert words in text
    assert "Cpk" not in text


def test_each_version_is_judged_against_its_own_limits(office):
    office.parts(3)
    office.add(examples.recipe(drawing={"delta_z_lower_mm": "-0.050"}))
    office.begin(), office.part(), office.part("0.980")
    assert facts(office, "Recipe") == ["30A34x30-S3 v1", "30A34x30-S3 v2"]
    results = [row[1:3] for grid in blocks(office, Grid) for row in grid.rows if "Δz" in row[0]]
    assert results == [["-0.065 … 0.000", "3"], ["-0.050 … 0.000", "2"]]


def test_two_recipes_on_the_same_parts_are_not_added_up(office):
    office.part(serial="N0"), office.part(serial="N1")
    office.add(examples.recipe(id="other"))
    office.begin(recipe="other"), office.part(serial="N0"), office.part(BAD, serial="N1")
    assert blocks(office, Verdict)[0].detail.splitlines() == [
        "30A34x30-S3 · Parts accepted: 2 of 2.",
        "other · Parts accepted: 1 of 2.",
    ]


def test_three_parts_get_no_index_and_no_advice(office):
    office.parts(3)
    release(office)
    text = office.certificate()
    assert [word for word in ("Cp", "at least 30", "too few") if word in text] == []


@pytest.mark.parametrize("fails", [9, 12, 15, 18, 21])
def test_the_signature_never_stands_alone_on_a_page(office, fails):
    office.parts(3)
    for number in range(fails):
        bad = office.part(f"1.1{number * 7 % 41:02}", serial=f"S-{number}")
        office.decide("concession", bad, reason=f"Case {number}")
    release(office)
    last = PdfReader(BytesIO(office.paper().pdf)).pages[-1].extract_text()
    assert "Signature" in last
    assert "We certify" in last


def test_a_lot_with_no_parts_claims_nothing(office):
    assert blocks(office, Verdict) == [Verdict(False, "Not released")]
    assert blocks(office, Text)[-1].text == "This draft certifies nothing."


def test_a_character_that_no_font_has_is_spelled_out(office):
    office.begin("A\U0010fffd\U00013000"), office.part()
    release(office)
    text = text_of(office.paper().pdf)
    assert ("[U+10FFFD]" in text, "no font" in text, "34.085" in text) == (True, True, True)


@pytest.mark.parametrize("content", [None, b"not a picture", LOGO.encode() + b" " * 200_000])
def test_a_logo_that_will_not_do_is_refused_by_name(tmp_path, content):
    if content:
        (tmp_path / "logo.png").write_bytes(content)
    with pytest.raises(InputError, match=r"quality.logo: .*logo.png: The logo must be"):
        read_logo(tmp_path / "logo.png")


def test_it_says_why_a_recipe_does_without_a_check_standard(office):
    office.part(), office.zero()
    office.move("closed", "released", printed=True)
    assert "No check standard was used. Reason: A trial" in office.certificate()


def test_it_says_that_qa_signed_for_parts_that_no_check_standard_verified(store):
    office = Office(store, examples.usual_recipe())
    office.parts(2), office.zero()
    office.move("closed")
    with pytest.raises(ConflictError, match="No check standard"):
        office.move("released")
    office.answer("unverified", "accept")
    office.move("released", printed=True)
    for words in ("For 2 parts, no check standard verified the bench", "looked into it"):
        assert words in office.report()
    assert "no check standard verified the bench" in office.certificate()


def test_a_stored_mark_that_reverses_text_is_spelled_out(office):
    office.part(serial="S1"), office.part(BAD, serial="S\u202e2"), office.zero()
    office.move("closed", "released", printed=True)
    assert "Rejected: S[U+202E]2" in office.report()


def test_the_lot_report_lists_each_value_with_its_final_zeros(office):
    office.part("0.971"), office.part("0.972"), office.zero()
    assert re.findall(r"(-0\.\d+) Accepted", office.report()) == ["-0.030", "-0.029"]
