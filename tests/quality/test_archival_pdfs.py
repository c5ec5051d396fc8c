"""Each kind of document is PDF/A-2b, by veraPDF."""

import re
import shutil
import subprocess

import pytest

from station.language import LANGUAGES
from station.quality import open_complaint
from station.reports import (
    PaperKind,
    ProcessView,
    StudyOptions,
    dimensional_file,
    evaluate_study,
    nonconformance_report,
    render_pdf,
    toolmakers_sheet,
)
from station.store import Filter
from tests.support import examples
from tests.support.office import BAD, QA, Office

LINEARITY = "reference,value\n" + "".join(f"{x},{x}.0{n}\n" for x in range(5) for n in range(10))


def documents(office, code):
    store, language, maker, setup = office.store, LANGUAGES[code], office.maker, office.setup
    report = store.nonconformances.all()[0]
    wanted = Filter(recipe=examples.RECIPE_ID)
    process = ProcessView(store, setup, setup.plan.limits[0], wanted, 50, language, maker)
    layouts = {
        "nonconformance": nonconformance_report(report, [office.lot], maker, language),
        "process": process.report(),
        "study": evaluate_study(
            LINEARITY.encode(), StudyOptions(kind="linearity"), language
        ).report,
        "toolmaker": toolmakers_sheet(setup, None, language),
    }
    return {
        **{kind: office.paper(code, kind=kind).pdf for kind in PaperKind},
        "delivery": office.paper(code, office.deliver(1, "Завод", printed=True)).pdf,
        "dimensional": dimensional_file(store, office.lot, maker, language, "pdf"),
        **{name: render_pdf(layout) for name, layout in layouts.items()},
    }


@pytest.mark.long
def test_each_kind_of_document(store, tmp_path, missing):
    if not shutil.which("verapdf"):
        missing("veraPDF is not installed")
    office, folder = Office(store), tmp_path / "pdfs"
    office.parts(35), office.decide("concession", office.part(BAD)), office.zero()
    pdfs = {"draft": office.paper().pdf}
    office.move("closed", "released", printed=True)
    open_complaint(store, [office.lot], QA.name, description="Задиры")
    for code in LANGUAGES:
        pdfs |= {f"{name}-{code}": pdf for name, pdf in documents(office, code).items()}
    pdfs["spoilt"] = pdfs["draft"].replace(b"/OutputIntents", b"/OutputIntentz")
    folder.mkdir()
    for name, pdf in pdfs.items():
        (folder / f"{name}.pdf").write_bytes(pdf)

    line = ["verapdf", "--flavour", "2b", "--format", "text", *sorted(folder.iterdir())]
    said = subprocess.run(line, capture_output=True, text=True, check=False, timeout=300).stdout
    results = dict(re.findall(r"^(?=(?:PASS|FAIL) .*/(.+)\.pdf)(\w+)", said, re.MULTILINE))
    assert results == dict.fromkeys(pdfs, "PASS") | {"spoilt": "FAIL"}
