"""A lot of ten parts goes to several customers, and comes back."""

import pytest

from station.model import ConflictError, NotFoundError
from station.quality import certificates_of, left_to_deliver, take_back
from tests.support.office import BAD, QA, text_of


@pytest.fixture
def released(office):
    office.made = office.parts(10)
    office.part(BAD, serial="S-11"), office.zero()
    office.move("closed", "released")
    return office


def certificates(office):
    return certificates_of(office.lot, office.store.lots.audit_events(office.lot))


def standing(office):
    return [each.validity for each in certificates(office) if each.delivery]


def test_no_more_is_delivered_than_was_released(released):
    first = released.deliver(6)
    with pytest.raises(ConflictError, match="Only 4 of the 10"):
        released.deliver(5, "Borg")
    released.deliver(4, "Borg")
    take_back(released.store, released.lot, first, "never left", QA, lambda: None)
    assert left_to_deliver(released.lot, certificates(released)) == 6
    with pytest.raises(NotFoundError):
        released.deliver(6, supersedes=first)
    assert standing(released) == ["taken_back", "valid"]


def test_a_delivery_has_its_own_customer_and_quantity_and_nothing_of_the_others(released):
    released.deliver(6, "Acme", order="A-1")
    number = released.deliver(3, "Borg", order="B-7", customer_part_number="44-1087", printed=True)
    text = text_of(released.paper(number=number).pdf)
    for words in ("Customer Borg", "Order B-7", "44-1087", "Quantity, pcs 3", number):
        assert words in text
    for words in ("Acme", "A-1", "S-11", "Rejected", "before rounding"):
        assert words not in text


def test_a_hold_withdraws_each_delivery_and_its_parts_stay_counted(released):
    first, _second = released.deliver(6), released.deliver(4, "Borg")
    released.move("held", reason="Our die was cracked")
    assert standing(released) == ["withdrawn"] * 2
    with pytest.raises(ConflictError, match="Only a released lot"):
        released.deliver(1)

    released.decide("remeasure", released.made[0])
    assert released.lot.state == "open"
    released.begin(), released.part(BAD), released.zero()
    released.move("closed", "released")
    assert released.lot.summary.released == 9
    with pytest.raises(ConflictError, match="Only 0 of the 9"):
        released.deliver(1, "Cole")
    second = released.deliver(5, supersedes=first, printed=True)
    assert standing(released) == ["superseded", "withdrawn", "valid"]
    text = text_of(released.paper(number=second).pdf)
    assert f"supersedes the certificate {first}" in text
    assert "cracked" not in text


def test_a_lot_in_doubt_is_not_delivered(released):
    released.recall()
    with pytest.raises(ConflictError, match="not in doubt"):
        released.deliver(1)


@pytest.mark.parametrize(("quantity", "customer"), [(10, "Borg"), (1, "Acme")])
def test_superseding_a_delivery_makes_no_part_vanish(released, quantity, customer):
    first = released.deliver(10)
    with pytest.raises(ConflictError, match="take it back first"):
        released.deliver(quantity, customer, supersedes=first)


def test_a_remark_at_the_release_is_for_the_lot_report_alone(office):
    office.part(), office.zero()
    office.move("closed", "released", printed=True, reason="In a hurry")
    assert ("hurry" in office.report(), "hurry" in office.certificate()) == (True, False)
