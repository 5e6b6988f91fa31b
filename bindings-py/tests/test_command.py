"""The command, as a shell sees it."""

import csv
import io
import json
import os
import pty
import shlex
import subprocess

import pytest

import temetrics as te
from support import CAPTURE, COMMAND, LSP, ROOT, SAMPLES, run, run_json

SUBCOMMANDS = ["decode", "links", "encode", "replay", "score", "tune", "audit", "path", "check"]
TRACE = SAMPLES / "reroute.csv"


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_the_examples_in_help_run(name, tmp_path):
    for link, target in {"igp.pcap": CAPTURE, "delay.csv": TRACE}.items():
        (tmp_path / link).symlink_to(target)
    for target in SAMPLES.glob("*.toml"):
        (tmp_path / target.name).symlink_to(target)
    examples = [x for x in run(name, "--help")[1].splitlines() if x.startswith("  temetrics ")]
    assert examples
    for example in examples:
        done = subprocess.run(
            [COMMAND, *shlex.split(example)[1:]], cwd=tmp_path, capture_output=True
        )
        assert done.returncode in (0, 1), done.stderr


def test_every_format_has_the_same_rows():
    rows = run_json("links", CAPTURE)
    as_csv = list(csv.DictReader(io.StringIO(run("links", CAPTURE, "--format", "csv")[1])))
    assert [row["delay_us"] for row in rows] == te.read_links(CAPTURE)["delay_us"]
    for row, cells in zip(rows, as_csv, strict=True):
        assert list(cells) == list(row)
        for key, value in row.items():
            assert value == (
                cells[key] if isinstance(value, str) else json.loads(cells[key] or "null")
            )


def test_input_is_a_file_words_or_standard_input():
    expected = run_json("decode", LSP.hex())
    assert (
        run_json("decode", *LSP.hex(" ").split()) == run_json("decode", "-", stdin=LSP) == expected
    )
    assert run_json("replay", "-", stdin=TRACE.read_bytes()) == run_json("replay", TRACE)


def test_encode_from_flags():
    flags = ["--delay", "1ms", "--anomalous", "delay", "--residual", "800Mbit/s"]
    assert run("encode", "--carrier", "isis", *flags) == (0, "2104800003e825044cbebc20\n", "")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["decode", "zz"], "no hex"),
        (["decode", "missing.pcap"], "cannot read missing.pcap"),
        (["decode", "samples"], "cannot read samples"),
        (["links", "samples/frr-five-routers/isis-database.txt"], "holds no bytes"),
        (["links", "samples/frr-five-routers/ospf-opaque-area.txt"], "tcpdump"),
        (["encode", "--carrier", "isis", "--delay", "-1ms"], "negative"),
        (["encode", "--carrier", "isis", "--delay", "5"], "no unit"),
        (["encode", "--edit", LSP.hex(), "--delay", "5us"], "--link"),
        (["replay", CAPTURE], "not a trace"),
        (["replay", TRACE, "--policy", "samples/router.toml"], "router.toml: line 4: hostname"),
        (["path", CAPTURE, "londn", "milan", "--protocol", "isis"], 'did you mean "london"'),
    ],
)
def test_unusable_input_exits_2_and_says_why(arguments, words):
    status, out, err = run(*arguments, "--format", "json")
    assert (status, out) == (2, "")
    assert words in err


def test_no_path_exits_1():
    arguments = "path", CAPTURE, "london", "milan", "--protocol", "isis", "--max-delay"
    assert run_json(*arguments, "9300us")["hops"] == ["london", "frankfurt", "milan"]
    assert run_json(*arguments, "9299us", status=1) is None


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([COMMAND, "decode", CAPTURE], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("no_color", ["", "1"])
def test_a_terminal_gets_colour_unless_no_color_is_set(no_color):
    ours, theirs = pty.openpty()
    environment = os.environ | {"NO_COLOR": no_color, "TERM": "xterm"}
    subprocess.run([COMMAND, "decode", LSP.hex()], stdout=theirs, env=environment, cwd=ROOT)
    assert (b"\x1b[" in os.read(ours, 4096)) == (not no_color)
    os.close(ours)
    os.close(theirs)


@pytest.mark.parametrize("form", ["text", "csv", "json"])
def test_names_stay_text(form):
    name = "=cmd()\x1b]0;x\x07\x9b\u202e"
    router = {"protocol": "isis", "router": "0000.0000.0001", "hostname": name}
    [lsp] = te.encode(router | {"links": {"neighbor": "0000.0000.0002"}})
    trace = f"time,link,delay_us\n0,{name},1\n".encode()
    for out in [
        run("links", bytes(lsp).hex(), "--format", form)[1],
        run("replay", "-", "--format", form, stdin=trace)[1],
    ]:
        assert "=cmd()" in out
        assert not set(out) & set("\x1b\x07\x9b\u202e")
        assert form != "csv" or "\"'=cmd()" in out


def test_a_long_table_keeps_its_order():
    trace = "time,loss_pct\n" + "".join(f"{30 * row},1\n" for row in range(30_000))
    out = run("replay", "-", "--show", "intervals", "--format", "csv", stdin=trace.encode())[1]
    assert [float(row["elapsed_s"]) for row in csv.DictReader(io.StringIO(out))] == [
        *range(30, 900_001, 30)
    ]


def test_the_policies_in_the_csv_of_a_search_can_be_read_back():
    rows = list(
        csv.DictReader(io.StringIO(run("tune", SAMPLES / "reroute.csv", "--format", "csv")[1]))
    )
    assert len({te.Policy.from_toml(row["toml"]) for row in rows}) == len(rows) > 1


def test_a_repeated_link_column_joins_and_an_empty_replay_says_why():
    trace, flags = b"time,a,b,delay_ms\n0,x,y,1\n", ["--column", "link=b", "--column", "link=a"]
    assert run_json("replay", "-", *flags, stdin=trace)[0]["link"] == "y x"
    assert "no loss is advertised" in run("replay", "-", "--metric", "loss", stdin=trace)[2]
