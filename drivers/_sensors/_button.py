"""A hand gauge that sends a reading when its button is pressed."""

import asyncio

from drivers._codecs import Shown
from drivers._errors import DeviceError
from drivers._sensors._indicator import Reading, reading_of
from drivers._sensors._latch import Latch
from drivers._serial._listener import Listener
from drivers._settings import IndicatorSettings


class ButtonIndicator:
    """`listening` is set while a press would count."""

    def __init__(self, settings: IndicatorSettings, listener: Listener) -> None:
        self.settings = settings
        self.listening = asyncio.Event()
        self.last_rejected: DeviceError | None = None
        self._codec = settings.codec
        self._latch = Latch(settings)
        self._listener = listener

    @property
    def connections(self) -> int:
        return self._listener.losses + self._latch.relearnt

    async def attend(self) -> None:
        """Call between readings: checks that the port is there, and discards what has arrived."""
        await self._listener.frames()

    async def read(self) -> Reading:
        """The first press after this call, however long that takes. Safe to cancel."""
        await self._listener.begin()
        self.listening.set()
        try:
            shown, raw = await self._press()
        finally:
            self.listening.clear()
        if shown:
            self._latch.admits(shown)
        return reading_of(shown, raw, self.settings)

    async def _press(self) -> tuple[Shown | None, bytes]:
        """Wait for a frame that decodes. Others are the receiver's status, or another gauge's."""
        while True:
            for raw in await self._listener.frames():
                try:
                    return self._codec.decode(raw, self.settings.address), raw
                except DeviceError as error:
                    self.last_rejected = error
