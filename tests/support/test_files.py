import gzip
import os
import stat

import pytest

from egpgen.support.errors import InputError, LimitError, Location
from egpgen.support.files import decode, read_bytes, replacing, write_text

TEXT = "café, 5 €\nSão Paulo, “Hyvää yötä”\n"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_are_detected(encoding, end):
    assert decode(TEXT.replace("\n", end).encode(encoding), "f") == TEXT


def test_a_named_encoding_yields_only_to_a_byte_order_mark():
    assert decode("рис".encode("cp1251"), "f", "cp1251") == "рис"
    assert decode("рис".encode("utf-8-sig"), "f", "cp1251") == "рис"


def test_a_replacement_character_is_valid_text():
    assert decode("a\ufffd".encode(), "f") == "a\ufffd"


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("é\rcaf".encode() + b"\xe9", "0xe9 is not utf-8"),
        ("a\nb".encode("utf-8-sig") + b"\xff", "0xff is not utf-8"),
        (b"a\n\x81", "0x81 is not cp1252"),
        ("a\nb".encode("utf-16")[:-1], "is not utf-16"),
        ("food\nгречка".encode("cp1251"), "neither UTF-8 nor"),
        ("food\n大米饭".encode("gbk"), "neither UTF-8 nor"),
        (b"some longer text\nwith \0 in it", "NUL"),
    ],
)
def test_what_cannot_be_read_surely_is_a_located_error(data, words):
    with pytest.raises(InputError, match=words) as caught:
        decode(data, "f")
    assert caught.value.problems[0].location == Location("f", 2)


def test_a_missing_file_suggests_its_neighbour(tmp_path):
    (tmp_path / "prices.csv").touch()
    with pytest.raises(InputError, match=r"(?s)spec:3: cannot read.*did you mean 'prices\.csv'"):
        read_bytes(tmp_path / "price.csv", Location("spec", 3))


@pytest.mark.parametrize("name", [".", "no/such/folder", "nul\0"])
def test_other_unreadable_paths(tmp_path, name):
    with pytest.raises(InputError, match="cannot read"):
        read_bytes(tmp_path / name)


def test_gzip_is_unpacked_within_the_limit(tmp_path, monkeypatch):
    path = tmp_path / "any name"
    path.write_bytes(gzip.compress(b"x" * 1000))
    assert read_bytes(path) == b"x" * 1000
    monkeypatch.setenv("EGPGEN_MAX_UNPACKED_BYTES", "999")
    with pytest.raises(LimitError, match="EGPGEN_MAX_UNPACKED_BYTES"):
        read_bytes(path)


def test_truncated_gzip_is_reported(tmp_path):
    path = tmp_path / "a.gz"
    path.write_bytes(gzip.compress(b"x" * 1000)[:-5])
    with pytest.raises(InputError, match="damaged"):
        read_bytes(path)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    path = tmp_path / "new folder" / "model.lp"
    write_text(path, "old é")

    def interrupted():
        with replacing(path) as stream:
            stream.write(b"new")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert path.read_text("utf-8") == "old é"
    assert list(path.parent.iterdir()) == [path]


def test_an_unwritable_path_is_an_input_error(tmp_path):
    with pytest.raises(InputError, match="cannot write"):
        write_text(tmp_path, "text")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")
def test_replacing_keeps_links_and_permissions(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_text(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), stat.S_IMODE(target.stat().st_mode)) == ("new", 0o600)


@pytest.mark.skipif(os.name != "posix", reason="needs named pipes")
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    with os.fdopen(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_text(pipe, "through")
        assert reader.read() == b"through"
    assert pipe.is_fifo()
