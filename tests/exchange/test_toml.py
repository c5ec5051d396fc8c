from decimal import Decimal

import pytest

from station.exchange import read_document, read_toml
from station.model import InputError
from station.settings import Station


def read(tmp_path, data, encoding=None):
    (path := tmp_path / "file.toml").write_bytes(data)
    return read_toml(path, dict, encoding)


@pytest.mark.parametrize(
    ("name", "encoding", "stated"),
    [
        *(("Втулка № 3", each, None) for each in ("utf-8", "utf-8-sig", "utf-16")),
        *(("Втулка № 3", each, each) for each in ("utf-16le", "utf-16be", "cp1251")),
        ("Büchse größer, café", "cp1252", "cp1252"),
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_as_editors_save_it(tmp_path, name, encoding, stated, newline):
    data = f'name = "{name}"{newline}width_mm = 30.5{newline}'.encode(encoding)
    assert read(tmp_path, data, stated) == {"name": name, "width_mm": Decimal("30.5")}


@pytest.mark.parametrize(
    "read_folder",
    [
        lambda folder: Station.read(folder / "station.toml"),
        lambda folder: read_document(folder / "recipe.toml", dict, "cp1251"),
    ],
    ids=["settings", "included"],
)
def test_a_file_whose_encoding_cannot_be_stated_must_be_utf_8(tmp_path, read_folder):
    (tmp_path / "station.toml").write_text('station = "стенд"', encoding="cp1251")
    (tmp_path / "recipe.toml").write_text('scheme = { from = "station.toml" }')
    with pytest.raises(InputError, match=r"station\.toml: .* Save it as UTF-8\.$"):
        read_folder(tmp_path)


def test_decimal_commas_and_a_unicode_minus(tmp_path):
    text = 'a_mm = 34,072 # x\nb_mm = −0,045\nlist = [1,2]\nname = "1,5"\n'
    expected = {"a_mm": Decimal("34.072"), "b_mm": Decimal("-0.045"), "list": [1, 2], "name": "1,5"}
    assert read(tmp_path, text.encode()) == expected


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"load_n = 9,500", "load_n: 9,500 can be read in two ways"),
        (b"a = 1\nb = = 2", "line 2"),
        (b"\x89PNG\x00\x81\x98" + b"x" * 100, "not text in utf-8"),
        (b"#" * 300_000, "limit of 256 kB"),
    ],
    ids=["ambiguous", "syntax", "binary", "large"],
)
def test_refusals_name_the_file_and_the_cause(tmp_path, data, words):
    with pytest.raises(InputError, match=f"file.toml: .*{words}"):
        read(tmp_path, data)
