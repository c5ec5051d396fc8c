"""Lists of recipes and tooling: what they would change, what they keep, and who may overwrite."""

import pytest

from station.model import Role
from tests.exchange.test_pointing import DFQ
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.service import PASSWORD, furnish

HEADER = "id,method,size,bore_mm,width_mm,material,lining_mm,Remarks\n"
ROW = "B23,iso3547-a,23 +0.075/+0.035,20,15,steel-plastic,0.35,new die\n"


@pytest.fixture
def api(tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator), simulator) as client:
        yield client


def upload(api, data, name="list.csv", **params):
    data = data.encode() if isinstance(data, str) else data
    return api.post("/setup/upload", params={"name": name, **params}, content=data).json()


def stored(api, name, shelf="recipes"):
    return api.get(f"/setup/{shelf}/versions", params={"id": name}).json()[0]["content"]


def test_a_list_says_what_it_would_change_and_keeps_what_it_cannot_say(api):
    upload(api, HEADER + ROW)
    edited = stored(api, "B23") | {"trace": ["coil"], "drawing": {"delta_z_upper_mm": "-0.005"}}
    edited["characteristics"] = [{"label": "Width", "size": "15 ±0.25"}]
    api.ok("/setup/recipes", content=edited, based_on=1)
    assert [each["changed"] for each in upload(api, HEADER + ROW)] == [False]
    assert [each["changed"] for each in upload(api, HEADER + ROW, draft=True)] == [False]
    assert "waits for approval" not in api.get(f"{api.url}/setup/recipes/view?id=B23").text

    wider = "ID;Width, mm;Lower deviation, mm\nB23;16;0,040\n"
    [foreseen] = upload(api, wider, preview=True)
    assert (foreseen["version"], stored(api, "B23")["part"]["width_mm"]) == (3, "15")
    assert any("Width, mm: 15 → 16" in each for each in foreseen["changes"])
    upload(api, wider)
    content = stored(api, "B23")
    assert (content["part"]["lower_deviation_mm"], content["part"]["steel_thickness_mm"]) == (
        "0.040",
        "1.15",
    )
    assert (content["trace"], len(content["characteristics"])) == (["coil"], 1)
    assert content["drawing"] == {"delta_z_upper_mm": "-0.005"}


def test_every_bad_row_is_named_at_once(api):
    rows = [ROW.replace("B23", f"B{n}") for n in range(4)]
    rows[1], rows[3] = rows[1].replace("0.075", "0.75"), rows[3].replace(",15,", ",wide,")
    refusal = upload(api, HEADER + "".join(rows))
    assert (refusal["message"][:5], [each[:5] for each in refusal["more"]]) == ("row 3", ["row 5"])
    assert api.get("/setup/recipes/versions?id=B0").status_code == 404


@pytest.mark.parametrize("shelf", ["recipes", "tooling"])
@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_template_can_be_uploaded_as_it_is(api, shelf, language):
    template = api.get(f"/setup/{shelf}/template", headers={"Accept-Language": language}).content
    assert [each["version"] for each in upload(api, template, "list.xlsx")] == [1]


def test_a_tool_is_due_after_its_interval_and_keeps_its_certificate(api):
    upload(
        api, "id;kind;thickness_mm;calibrated_on;interval_months\nM;thickness-master;2;31.08.2025;6"
    )
    assert stored(api, "M", "tooling")["calibration_due"] == "2026-02-28"
    api.post("/setup/tooling/certificate?id=M&name=c.pdf", content=b"%PDF")
    link = api.get(f"{api.url}/setup/tooling/view?id=M").text.split('">c.pdf')[0].rpartition('"')[2]
    assert api.get(api.url + link.replace("&amp;", "&")).content == b"%PDF"


def test_a_tool_counts_the_strokes_that_the_frame_made(api):
    api.make_ready()
    api.measure()
    page = api.get(f"{api.url}/setup/tooling/view?id={examples.TOOLING_ID}").text
    made = api.simulator.truth().strokes
    assert made > 3
    assert f'<dd id="strokes">{made}</dd>' in page


def test_a_q_das_file_gives_an_inspection_plan(api):
    upload(api, DFQ, "part.dfq")
    limits = [
        (x["label"], x.get("lower"), x["upper"]) for x in stored(api, "B-23")["characteristics"]
    ]
    assert limits == [("Diameter", "23.035", "23.075"), ("Wall", None, "1.5")]


def test_a_colleagues_draft_is_not_replaced_unseen(api):
    upload(api, HEADER + ROW, draft=True)
    api.sign_in(Role.QA)
    assert upload(api, HEADER + ROW.replace(",15,", ",16,"), draft=True)["code"] == "drafted"


def test_no_name_differs_from_another_only_in_its_letter_case(api):
    upload(api, HEADER + ROW)
    assert upload(api, HEADER + ROW.replace("B23", "b23"))["code"] == "namesake"
    twin = api.post("/accounts", json={"name": "Olga", "role": "operator", "password": PASSWORD})
    assert twin.json()["code"] == "user_exists"


def test_the_badge_of_someone_who_has_left_can_be_given_to_another(api):
    api.ok("/accounts", name="oleg", role="operator", password=PASSWORD)
    api.ok("/accounts/badge", name="olga", badge="B-1234")
    assert api.post("/accounts/badge", json={"name": "oleg", "badge": "B-1234"}).status_code == 409
    api.ok("/accounts/deactivate", name="olga")
    api.ok("/accounts/badge", name="oleg", badge="B-1234")


def test_a_tool_that_is_unfit_or_in_conflict_says_so_where_it_is_entered(api):
    api.make_ready("L7"), api.measure()
    worn = stored(api, examples.TOOLING_ID, "tooling") | {"block_diameter_mm": "34.099"}
    preview = api.post(f"{api.url}/setup/tooling/preview", json={"content": worn}).text
    assert [words in preview for words in ('id="faults"', ">L7<", "ten years")] == [True] * 3
    api.ok("/setup/tooling", content=worn, based_on=1)
    dial = {"kind": "indicator", "serial_number": "1", "error_limit_mm": "0.002"}
    for name in ("I1", "I2"):
        api.ok("/setup/tooling", content=dial | {"id": name, "calibration_due": "2099-01-01"})
    page = api.get(f"{api.url}/setup/tooling").text
    assert (page.count(">Unfit<"), page.count(">In conflict<")) == (1, 2)


def test_an_old_reason_excuses_no_new_slip(api):
    upload(api, HEADER.replace("Remarks", "drawing_reason") + ROW.replace(",15,", ",120,"))
    assert "new drawing_reason" in upload(api, "id,size\nB23,23 +0.75/+0.035")["message"]


def test_what_follows_from_a_row_follows_it(api):
    upload(
        api, HEADER.replace("size", "size (in)") + ROW.replace("23 +0.075/+0.035", "1 +.003/+.001")
    )
    upload(api, "id,outside_diameter_mm,width_mm\nB23,25.4,16")
    assert stored(api, "B23")["part"]["size"] == "1 +.003/+.001 in"
    upload(api, "id,size\nB23,24 +0.075/+0.035")
    assert stored(api, "B23")["part"]["outside_diameter_mm"] == "24"
    assert upload(api, "id,bore_mm,wall_thickness_mm\nB23,20,1.5")["code"] == "keys_differ"
    upload(
        api,
        "id,kind,thickness_mm,calibrated_on,interval_months\nM,thickness-master,2,2025-06-30,12",
    )
    upload(api, "id,interval_months\nM,3")
    assert stored(api, "M", "tooling")["calibration_due"] == "2025-09-30"


def test_two_characteristics_of_one_name_both_outlast_a_second_upload(api):
    twins = DFQ.replace("Wall", "Diameter")
    assert [upload(api, twins, "part.dfq")[0]["changed"] for _ in range(2)] == [True, False]
