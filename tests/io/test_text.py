import pytest

from ppred.errors import InputError
from ppred.io.text import check_size, read_text

TEXT = "Brønn;Dybde (m)\nÅsgard µ°;1\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_every_usual_encoding_and_line_end_gives_the_same_text(tmp_path, encoding, end):
    (path := tmp_path / "a.txt").write_bytes(TEXT.replace("\n", end).encode(encoding))
    assert read_text(path) == TEXT


def test_a_cyrillic_code_page_is_recognised(tmp_path):
    text = "Скважина;Глубина\nСеверная разведочная скважина;1\nЮжная поисковая скважина;2\n"
    (path := tmp_path / "a.txt").write_bytes(text.encode("cp1251"))
    assert read_text(path) == text


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "no such file"), (b"", "empty"), (bytes(range(256)), "not a text")],
)
def test_what_is_no_text_is_refused_by_name(tmp_path, content, cause):
    path = tmp_path / "a.txt"
    if content is not None:
        path.write_bytes(content)
    with pytest.raises(InputError, match=rf"a\.txt.*{cause}"):
        read_text(path)


def test_a_file_past_the_limit_is_refused(tmp_path):
    (path := tmp_path / "a.txt").write_bytes(b"1" * 11)
    check_size(path, 11)
    with pytest.raises(InputError, match="limit"):
        check_size(path, 10)


def test_a_stray_byte_keeps_the_rest_as_utf_8_and_is_reported(tmp_path, caplog):
    (tmp_path / "t.txt").write_bytes("Våle, Skåre, Åsgard, Brønn, ".encode() + b"La\xeb")
    assert read_text(tmp_path / "t.txt").startswith("Våle, Skåre, Åsgard, Brønn, La")
    assert "not valid UTF-8" in caplog.text
