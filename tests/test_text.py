import pytest

from dampflow.errors import InputError
from dampflow.text import decode, decode_verbatim

CHINESE = "楼层,质量（t）\n1,31.8\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *[(CHINESE, name) for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk")],
        ("层,h\n", "gbk"),
        ("Größe [m/s²], étage\n", "cp1252"),
        ("acc [m/s²]\n", "cp1252"),
        ("name: Жилой дом на берегу реки, первая очередь\n", "utf-8"),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(text, encoding, line_end):
    assert decode_verbatim(text.replace("\n", line_end).encode(encoding)) == text


def test_full_width_forms_become_plain_but_powers_stay():
    assert decode("－１．５，２。５　（10³ kN）\u22124".encode()) == "-1.5,2.5 (10³ kN)-4"


def test_a_named_encoding():
    assert decode("Muğla".encode("cp1254"), "cp1254") == "Muğla"
    with pytest.raises(InputError, match="not in utf-8"):
        decode(b"\xff\xff", "utf-8")
    with pytest.raises(InputError, match="unknown encoding"):
        decode(b"a", "klingon")
