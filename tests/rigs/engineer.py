"""Does to the simulated rig what `commission` says, and answers its questions truthfully."""

from decimal import Decimal

from simulators import Cable, Grip
from station.bench import commission
from station.methods import set_up
from station.model import Rules
from tests.support import examples
from tests.support.rigs import LOAD_N

SHIM_MM = 0.5


class Engineer:
    """`declines` and `ignores` hold words of the questions and orders that it does not follow."""

    def __init__(self, simulator, declines=(), ignores=(), reference_n=None):
        self.simulator, self.declines, self.ignores = simulator, declines, ignores
        self.reference_n, self.agreed = reference_n, 0
        self._lamp, self._may_pull = None, False
        simulator.mount(examples.BLOCK)

    def hear(self, text):
        simulator = self.simulator
        cable = Cable.MODULE if "output module" in text else Cable.FRAME
        actions = {
            "Put a scrap part": lambda: simulator.put(examples.bush(34.06)),
            "Put in the mandrel": lambda: simulator.put(examples.MANDREL),
            "Take the feeler gauge out": lambda: simulator.adjust(drift_mm=0),
            "Now pull": lambda: simulator.set_cable(cable, False),
            "plug the cable back": simulator.heal,
            "Now open the guard": lambda: simulator.set_guard(False),
            "Now press the emergency stop": lambda: simulator.set_emergency_stop(True),
            "Now close the guard": simulator.heal,
            "Now press the start button": lambda: simulator.pulse("start_input", 1),
            "Now drop": lambda: simulator.pulse("bin_input", 1),
        }
        for words, action in actions.items():
            if words in text and words not in self.ignores:
                action()

    def cue(self, cue, **grip):
        if cue == "more" and self._may_pull:
            self._may_pull = False
            self.simulator.pull(LOAD_N, Grip(**grip))
        elif cue == "let_go":
            self.simulator.let_go()

    def yes(self, text):
        if any(words in text for words in (*self.declines, "Is that fixed?")):
            return False
        if "Is it on" in text:
            return self.simulator.truth().outputs == {self._lamp}
        if "let go by itself?" in text:
            return self.simulator.truth().open
        if "switch it on" in text:
            self._lamp = f"{text.split()[1]}_output"
        self._may_pull = True
        self.agreed += "pply" in text or "will be applied" in text
        return True

    def value(self, text):
        if any(words in text for words in self.declines):
            return None
        if "known weight" in text:
            return None
        if "feeler gauge" in text:
            self.simulator.adjust(drift_mm=SHIM_MM)
            return SHIM_MM
        return self.reference_n if "force gauge" in text else self.simulator.display_mm()


class Guide:
    def __init__(self, engineer):
        self.engineer = engineer

    async def agree(self, question):
        return self.engineer.yes(str(question))

    async def number(self, question):
        value = self.engineer.value(str(question))
        return None if value is None else Decimal(str(value))

    def tell(self, text):
        self.engineer.hear(str(text))

    def steer(self, force_n, guidance):
        self.engineer.cue(guidance and guidance.cue)

    def report(self, check):
        pass


async def commission_on(simulator, store, wiring):
    """Measures the rig, on default rules. The tests of safety are left out."""
    engineer = Engineer(simulator, ("hold it for", "Ready?"), reference_n=LOAD_N)
    step = set_up(examples.recipe()).plan.part.steps[0]

    def keep(report):
        store.journal.append(report, "engineer")

    return await commission(wiring, Rules(), step, Guide(engineer), keep)
