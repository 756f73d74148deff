import pytest

from reach_assess.formats import text
from reach_assess.formats.text import read_text, read_toml
from reach_assess.problems import InputError


@pytest.fixture
def file(tmp_path):
    return tmp_path / "project.toml"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(file, encoding):
    file.write_bytes("coördinaat µm m³ €\r\nIJssel\r".encode(encoding))
    assert read_text(file) == "coördinaat µm m³ €\nIJssel\n"


def test_a_line_from_another_code_page_spoils_nothing(file):
    file.write_bytes("µm ".encode() + "één".encode("cp1252"))
    assert read_text(file) == "µm één"


@pytest.mark.parametrize(
    "path",
    [r"data\terrain\new.tif", r"C:\Users\ahn.tif", r"\\server\dikes\a.gpkg", "data\\tiles\\"],
)
def test_windows_paths_mean_what_they_say(file, path):
    file.write_text(f'# "a\\b\none = "{path}" # it\'s\nmany = ["{path}", \'{path}\']')
    assert read_toml(file) == {"one": path, "many": [path, path]}


def test_deliberate_escapes_are_kept(file):
    file.write_text('a = "x\\\\new"\nb = "\\u00b5m"\nc = "say \\"hi\\""\ntitle = "one\\ntwo"')
    assert read_toml(file) == {"a": r"x\new", "b": "µm", "c": 'say "hi"', "title": "one\ntwo"}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("sd = 0,5", "decimal comma"),
        ('d = { distribution = "normal", mean = 1,5, sd = 1 }', "decimal comma"),
        ("signal = 1/3000", "ratio needs quotes"),
        ("side = left", "Text needs quotes"),
        ("side = “left”", "curly"),
        ('side = "left', "not closed"),
        ("d70 = 280 µm", "unit follows"),
        ("format = 2", "twice"),
        ("flag = True", "capitals"),
        ("sd =", "missing"),
    ],
)
def test_slips_are_named_with_their_line(file, line, cause):
    file.write_text(f"format = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(InputError, match=f"line 2: .*{cause}"):
        read_toml(file)


def test_files_that_cannot_be_text(file, monkeypatch):
    file.write_bytes(b"SQLite format 3\0" + bytes(range(200)))
    with pytest.raises(InputError, match="not a text file"):
        read_text(file)
    with pytest.raises(InputError, match="not a file"):
        read_text(file.parent)
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 10)
    with pytest.raises(InputError, match="limit"):
        read_text(file)
