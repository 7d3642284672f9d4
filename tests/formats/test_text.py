"""Bytes to text."""

import pytest

from siteloads.core.errors import InputError
from siteloads.formats.text import decode_labels, decode_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_unicode_is_recognised_without_a_note(encoding):
    notes = []
    text = decode_text("Hs,θ (°)\r\n1,2\r3,4\n".encode(encoding), "a", notes=notes)
    assert (text, notes) == ("Hs,θ (°)\n1,2\n3,4\n", [])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Höhe (m),kN·m,°", "cp1252"),
        ("Скорость ветра,Высота волны,Направление ветра", "cp1251"),
        ("風速,ガウギガ,波の高さ,タワーのモーメント", "cp932"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_noted(text, encoding):
    notes = []
    assert decode_text(text.encode(encoding), "a", notes=notes) == text
    assert "give the `encoding`" in notes[0]


def test_a_stated_encoding_is_used_or_refused():
    assert decode_text("风速".encode("gbk"), "a", encoding="gbk") == "风速"
    with pytest.raises(InputError, match="a, line 2: not valid utf-8"):
        decode_text(b"x\n\xb7", "a", encoding="utf-8")
    with pytest.raises(InputError, match=r"'utf-9' given for a is unknown"):
        decode_text(b"x", "a", encoding="utf-9")


@pytest.mark.parametrize("padding", [b" ", b"\0"])
def test_labels_lose_their_padding(padding):
    fields = [b"kN\xb7m" + padding, "kN·m".encode() + padding, padding]
    assert decode_labels(fields) == ["kN·m", "kN·m", ""]
