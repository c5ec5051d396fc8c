"""Small stations to back up, restore and migrate."""

from station.model import Role, User
from station.store._sql._tables import metadata
from tests.support.evidence import Recorder

ADA = User(name="ada", role=Role.ADMIN)
TOKEN = "the-token-of-the-bench-in-these-tests"


def settings(folder, url="sqlite:///new.db", plant=None, station="bench-1"):
    path = folder / "station.toml"
    more = f'[plant]\nurl = "{plant}"\ntoken = "{TOKEN}"' if plant else ""
    path.write_text(f'station = "{station}"\n[database]\nurl = "{url}"\n{more}')
    return path


def rows(store):
    """All but the note that a restore leaves."""
    with store.database.reading() as connection:
        return {
            table.name: sorted(
                tuple(row)
                for row in connection.execute(table.select())
                if not str(row[0]).startswith("restored ")
            )
            for table in metadata.sorted_tables
        }


def fill(store):
    recorder = Recorder(store)
    recorder.zero()
    recorder.part()
    store.accounts.add(ADA, "correct horse", "test")
    return recorder
