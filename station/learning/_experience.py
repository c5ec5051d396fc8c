"""What the bench has learnt of its indicator from the last strokes of a recipe."""

from collections import deque
from decimal import Decimal
from statistics import median_low

from station.judgement import (
    CLOSE_MM,
    LEAST_PAIRS,
    MOST_PAIRS,
    Lesson,
    PairedReading,
    belied,
    has_followed,
    landmark_for,
    learn_cross_check,
    lesson_again,
)
from station.methods import Setup
from station.model import CrossCheck, FrameKind, Job, Kind, Landmark, Record, Zero
from station.store import Filter, Store

# A slow gateway does not show itself in every stroke.
_REMEMBERED_STROKES = 20
# Few, so that a frame which has been fixed is soon believed.
_LEAST_DEFLECTIONS, _MOST_DEFLECTIONS = 3, 7


class Experience:
    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self._pairs: deque[PairedReading] = deque(maxlen=MOST_PAIRS)
        self._waits: deque[int] = deque(maxlen=_REMEMBERED_STROKES)
        self._deflections: deque[Decimal] = deque(maxlen=_MOST_DEFLECTIONS)
        self._not_cross_checked: set[str] = set()
        self._frame, self._has_served = FrameKind.CONTROLLER, False

    @classmethod
    def recalled(cls, store: Store, job: Job, setup: Setup) -> "Experience":
        """From the records, so that neither a new lot nor a restart forgets it."""
        experience = cls(setup)
        # Only those with a verdict, or a run of invalid strokes would wipe out what refused them.
        wanted = Filter(station=store.station, recipe=job.recipe.id, counts=True)
        last = store.records.page(wanted, MOST_PAIRS).items if setup.plan.part.loads else []
        for record in reversed(last):
            experience.note(record, lesson_again(setup, record, store.records.evidence(record.id)))
        return experience

    @property
    def refresh_ms(self) -> int:
        return max(self._waits, default=0)

    @property
    def parts_seen(self) -> int:
        return len(self._pairs)

    @property
    def ram_follows(self) -> bool:
        rules = self._setup.rules
        if rules.ram_agreement_mm or not rules.ram_witness:
            return bool(rules.ram_agreement_mm)
        few = self.parts_seen < LEAST_PAIRS
        return has_followed(self._pairs) if few else self.cross_check("") is not None

    @property
    def may_follow(self) -> bool:
        """Nothing seen so far says that the ram does not follow the parts."""
        agreed = all(abs(each.difference_mm) <= CLOSE_MM for each in self._pairs)
        return (self._setup.rules.ram_witness and agreed) or self.ram_follows

    def master_deflection_mm(self, by_the_tool: Decimal | None) -> Decimal | None:
        """What the parts' own stiffness leaves for the frame, so that no true master is needed.

        Among so few parts that one may be the master itself, only the softest is believed.
        """
        softer, deflections = self._setup.plan.extra_deflection_mm, self._deflections
        has_a_ram = self._frame is FrameKind.CONTROLLER
        if not (softer and deflections) or (has_a_ram and not self.may_follow):
            return by_the_tool
        few = len(deflections) < _LEAST_DEFLECTIONS
        if few and by_the_tool is not None and by_the_tool < max(deflections) - softer / 2:
            return by_the_tool
        usual = max(deflections) if few else median_low(deflections)
        # A load cell that lags makes parts seem stiffer than they are.
        return round(usual - softer if has_a_ram else max(usual - softer, Decimal(0)), 4)

    def vouches_for(self, zero: str) -> bool:
        """Whether the ram shows that the indicator held this zero up to its last part."""
        last = [each.difference_mm for each in self._pairs if each.zero == zero][-3:]
        return bool(last) and self.ram_follows and abs(median_low(last)) <= CLOSE_MM

    def cross_check(self, zero: str) -> CrossCheck | None:
        rules = self._setup.rules
        if rules.ram_agreement_mm or not rules.ram_witness:
            return None
        return learn_cross_check(list(self._pairs), zero, has_served=self._has_served)

    def landmark(self, zero: Zero | None) -> Landmark | None:
        rules = self._setup.rules
        if zero is None or rules.ram_agreement_mm or not rules.ram_witness:
            return None
        return landmark_for(list(self._pairs), zero)

    def expect(self, frame: FrameKind) -> None:
        """What was learnt on another kind of frame does not hold on this one."""
        if frame is not self._frame:
            self._frame, self._has_served = frame, False
            self._pairs.clear()
            self._deflections.clear()

    def note(self, record: Record, lesson: Lesson) -> None:
        self.expect(record.cycle.frame)
        self._waits += lesson.waits_ms
        if lesson.deflection_mm is not None and record.cycle.kind is Kind.PART:
            self._deflections.append(lesson.deflection_mm)
        if lesson.pair:
            self._pairs.append(lesson.pair)
            self._has_served = record.cycle.witness is not None
            if record.cycle.kind is Kind.PART and not (record.cycle.witness or record.suspect):
                self._not_cross_checked.add(record.id)

    def disagreeing_records(self) -> list[str]:
        """The earlier parts with which a new cross-check disagrees. Each is given only once."""
        self._not_cross_checked &= {each.record for each in self._pairs}
        if not (self._not_cross_checked and (check := self.cross_check(""))):
            return []
        doubted = [r for r in belied(list(self._pairs), check) if r in self._not_cross_checked]
        self._not_cross_checked.clear()
        return doubted
