import io
import sys

import pytest

from cci_asp.errors import CciWarning, InputError
from cci_asp.text import decoding as text
from cci_asp.text.decoding import read_text

TEXT = "Größe -> Maß\nA -> B\n"


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "graph.txt"
        path.write_bytes(content)
        return path

    return save


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_in_any_form_gives_the_same_text(saved, encoding, end):
    assert read_text(saved(TEXT.replace("\n", end).encode(encoding))) == TEXT


def test_an_assumed_code_page_is_reported_with_an_example(saved):
    with pytest.warns(CciWarning, match="Windows-1252, which gives 'Größe'"):
        assert read_text(saved(TEXT.encode("cp1252"))) == TEXT


def test_a_named_code_page_is_used(saved):
    assert read_text(saved("рост".encode("cp1251")), "cp1251") == "рост"


def test_bytes_outside_the_named_encoding_are_located(saved):
    with pytest.raises(InputError, match="line 2: not valid UTF-8"):
        read_text(saved(b"a\n\xff\n"), "utf-8")


@pytest.mark.parametrize("encoding", ["klingon", "hex"])
def test_an_unknown_encoding_is_refused(saved, encoding):
    with pytest.raises(InputError, match="unknown encoding"):
        read_text(saved(b"a"), encoding)


def test_a_missing_file_suggests_its_neighbour(saved):
    with pytest.raises(InputError, match=r"no such file; did you mean 'graph\.txt'"):
        read_text(saved(b"").with_name("grap.txt"))


def test_folders_binary_and_huge_files_are_refused(saved, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)
    with pytest.raises(InputError, match="binary"):
        read_text(saved(bytes(range(256))))
    monkeypatch.setattr(text, "MAX_TEXT_BYTES", 4)
    with pytest.raises(InputError, match="limit"):
        read_text(saved(b"12345"))


def test_a_dash_is_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    assert read_text("-") == TEXT


@pytest.mark.parametrize(
    "content",
    [("a\n" + "жизнь").encode("cp1251"), "Größe\n".encode() + b"\xe4"],
    ids=["cyrillic", "mixed"],
)
def test_text_that_cannot_be_western_is_not_guessed_at(saved, content):
    with pytest.raises(InputError, match=r"line 2: not valid UTF-8.*--encoding"):
        read_text(saved(content))
