"""What the pages call the keys of station.toml."""

from dataclasses import dataclass

from station.language import LANGUAGES, Language
from station.model import term
from station.settings import Key
from station.web._presentation._families import FAMILIES

PAGES = {
    "company": term("Company"),
    "devices": term("Devices"),
    "rules": term("Limits of the bench"),
    "printer": term("Label printer"),
    "messages": term("Messages to QA"),
    "export": term("A file for each lot"),
    "backup": term("Backups"),
    "plant": term("Plant"),
    "mqtt": "MQTT",
    "pc": term("This PC"),
}
# By a key's name, or by its table's name and its own.
_LABELS = {
    "quality": term("Company"),
    "frame": term("Load frame"),
    "load_cell": term("Load cell"),
    "io": term("Output module"),
    "indicators": term("Indicator"),
    "thermometer": term("Thermometer"),
    "rules": PAGES["rules"],
    "printer": PAGES["printer"],
    "notify": PAGES["messages"],
    "email": term("E-mail"),
    "webhook": term("Webhook"),
    "export": PAGES["export"],
    "backup": PAGES["backup"],
    "plant": PAGES["plant"],
    "mqtt": "MQTT",
    "web": term("The station’s web pages"),
    "database": term("Database"),
    "log": term("Log"),
    "station": term("Name of the bench"),
    "organisation": term("Company, as certificates name it"),
    "address": term("Address"),
    "logo": term("File of the logo"),
    "release_own_measurements": term("One may release a lot that one has measured"),
    "reject_place": term("Where a failed part goes"),
    "target_cpk": term("Target Cpk"),
    "shifts": term("Shifts, and when each begins"),
    "defect_codes": term("Defect codes"),
    "study_months": term("A gauge study holds for, months"),
    "hidden_methods": term("Hide the methods for"),
    "kind": term("What applies the load"),
    "protocol": term("Protocol"),
    "port": term("Port"),
    "profile": term("Model, or the file of its registers"),
    "unit_id": term("Modbus unit id"),
    "framing": term("Modbus framing"),
    "handle_local_echo": term("The adapter hears itself"),
    "baud": term("Baud rate"),
    "data_bits": term("Data bits"),
    "parity": term("Parity"),
    "stop_bits": term("Stop bits"),
    "dtr": term("DTR is on"),
    "rts": term("RTS is on"),
    "timeout_ms": term("Longest wait for a reply, ms"),
    "gap_ms": term("Pause between requests, ms"),
    "connect_delay_ms": term("Pause after connecting, ms"),
    "watchdog_ms": term("Watchdog, ms"),
    "poll_ms": term("Time between reads, ms"),
    "hold_ms": term("Readings must agree for, ms"),
    "rated_load_n": term("Rated load, N"),
    "scale_n": term("Newtons for each count"),
    "direction": term("Direction: -1 if it counts backwards"),
    "word_order": term("Order of words"),
    "valve": term("Output of the valve"),
    "pass_output": term("Output for a pass"),
    "fail_output": term("Output for a fail"),
    "ready_output": term("Output for ready"),
    "start_input": term("Input of the start button"),
    "bin_input": term("Input of the reject bin"),
    "guard_input": term("Input of the guard"),
    "verdict_s": term("A verdict is signalled for, s"),
    "unit": term("Unit"),
    "channel": term("Channel"),
    "decimals": term("Decimal places"),
    "width": term("Characters in a value"),
    "min_poll_ms": term("Least time between reads, ms"),
    "scale": term("Length of one count: compare with its display"),
    "request": term("Request"),
    "pattern": term("Pattern of a reply"),
    "terminator": term("End of a reply"),
    "padded": term("Values have a fixed width"),
    "listen": term("It sends when its button is pressed"),
    "step_mm": term("Step of the dial, mm"),
    "hold_s": term("The load is held for typing, s"),
    "block_channel": term("Channel of the tooling’s probe"),
    "part_channel": term("Channel of the part’s probe"),
    "peak_load_percent": term("Highest load, % of that asked for"),
    "slowest_mm_s": term("Lowest speed, mm/s"),
    "settle_readings": term("Readings that must agree"),
    "settle_ms": term("Readings must agree for, ms"),
    "settle_band_mm": term("Readings must agree within, mm"),
    "settle_timeout_ms": term("Longest hold, ms"),
    "stroke_timeout_ms": term("Longest stroke, ms"),
    "least_travel_mm": term("Least travel of the indicator, mm"),
    "refresh_ms": term("Age of a reading, if not as measured, ms"),
    "ram_witness": term("The ram checks the indicator"),
    "ram_agreement_mm": term("Ram and indicator agree within, mm"),
    "zero_strokes": term("Strokes of a zero"),
    "zero_agreement_mm": term("They agree within, mm"),
    "drift_limit_mm": term("Drift from one zero to the next, mm"),
    "total_drift_limit_mm": term("Drift over a job, mm"),
    "check_after_parts": term("A new zero after so many parts"),
    "check_after_minutes": term("A new zero after so many minutes"),
    "take_back_s": term("A last answer can be taken back for, s"),
    "answer_timeout_s": term("A question waits for, s"),
    "verification_days": term("Interval of the rig’s study, days"),
    "temperature_age_minutes": term("Temperatures hold for, minutes"),
    "host": term("Name or address in the network"),
    "web.host": term("Listen on: 0.0.0.0 lets other PCs in"),
    "language": term("Language"),
    "session_hours": term("A sign-in lasts for, hours"),
    "allowed_hosts": term("More names of this PC"),
    "remote_control": term("Other PCs may work the bench"),
    "certificate_file": term("File of the certificate"),
    "key_file": term("File of the key"),
    "ca_file": term("File of a private certificate authority"),
    "url": "URL",
    "head_file": term("File of the journal’s length"),
    "folder": term("Folder"),
    "level": term("Level"),
    "megabytes": term("Size of a file, MB"),
    "keep": term("How many are kept"),
    "every_hours": term("Every so many hours"),
    "format": term("Format"),
    "encoding": term("Encoding"),
    "dpi": term("Dots per inch"),
    "width_mm": term("Width of a label, mm"),
    "height_mm": term("Height of a label, mm"),
    "font": term("Font, such as E:TT0003M_.TTF"),
    "link": term("This station’s address, for links"),
    "security": term("Encryption"),
    "tls": "TLS",
    "username": term("User name"),
    "password": term("Password"),
    "sender": term("Sender"),
    "to": term("Recipients"),
    "secret": term("Secret that signs each message"),
    "token": term("Token"),
}
_CHOICES = {
    "true": term("Yes"),
    "false": term("No"),
    "controller": term("A controller (PLC)"),
    "valve": term("A cylinder with one valve"),
    "manual": term("A lever, or a hand pump"),
    "keyboard": term("A dial that is read by eye"),
    **{str(code): each.name for code, each in LANGUAGES.items()},
    **{str(name): title for name, title in FAMILIES.items()},
}
# A device shows these at once, in this order, and its other keys on request.
_FIRST = (
    *("kind", "protocol", "profile", "port", "unit_id", "scale_n", "scale", "valve"),
    *("step_mm", "rated_load_n", "direction"),
)


@dataclass(frozen=True)
class SettingsWords:
    language: Language

    def label(self, name: str, table: str = "") -> str:
        return self.language.text(_LABELS.get(f"{table}.{name}") or _LABELS[name])

    def choice(self, text: str) -> str:
        return self.language.text(_CHOICES[text]) if text in _CHOICES else text

    @staticmethod
    def first(table: Key) -> list[Key]:
        named = {each.name: each for each in table.members}
        if "baud" not in named:
            return list(table.members)
        return [named[name] for name in _FIRST if name in named]
