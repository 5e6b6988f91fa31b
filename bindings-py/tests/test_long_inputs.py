"""Inputs long enough for the bulk paths and the second thread, against independent answers."""

import os
import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import temetrics as te
from support import isis_frame, lsp, neighbor, pcap, pick, short_tlv, word

T = 1768305600


def uneven_samples(count):
    generator = np.random.default_rng(7471)
    gaps_ms = generator.choice(
        [0, 900, 1000, 50_000, 5_000_000], count, p=[0.01, 0.3, 0.6894, 5e-4, 1e-4]
    )
    delays_us = generator.gamma(2, 400, count).round(1) + 1000
    delays_us[generator.integers(1, count - 1, 20)] = np.nan
    return pd.DataFrame(
        {"time": pd.to_datetime(T * 1000 + gaps_ms.cumsum(), unit="ms"), "delay_us": delays_us}
    )


def test_a_long_replay_measures_what_pandas_does():
    frame = uneven_samples(600_000)
    windows = frame.resample("30s", on="time", origin="start").delay_us
    expected = (windows.agg(["mean", "min", "max"]).dropna() + 0.5 + 1e-7) // 1
    measured = dict(list(te.replay(frame).intervals.to_pandas().groupby("metric")))
    assert measured["delay"].value.tolist() == expected["mean"].tolist()
    assert measured["min_max_delay"].value.tolist() == expected["min"].tolist()
    assert measured["min_max_delay"].max_value.tolist() == expected["max"].tolist()


@pytest.mark.parametrize(
    "policy", [None, "ios-xr", {"min_max_delay": {"filter": {"percentile": 5}}}]
)
def test_every_way_in_decides_as_the_samples_one_by_one_do(policy, tmp_path):
    frame = uneven_samples(150_000)
    # A link column keeps a frame from the bulk path.
    one_by_one = te.replay(frame.assign(link=""), policy)
    frame.to_csv(tmp_path / "trace.csv", index=False, date_format="%FT%T.%fZ")
    for samples in frame, te.read_trace(frame), tmp_path / "trace.csv":
        replay = te.replay(samples, policy)
        assert replay.advertisements == one_by_one.advertisements
        assert replay.intervals == one_by_one.intervals


def outcome(text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            trace = te.read_trace(text.encode())
        except te.Error as error:
            return str(error)
    return [list(trace.samples(metric)) for metric in ("delay", "loss")], trace.diagnostics


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_quoting_every_cell_changes_nothing(separator, line_end):
    """Bare rows have a reader of their own, which must leave each oddity to the full one."""
    generator = np.random.default_rng(8570)
    odd = [
        "",
        " ",
        "-1",
        "NaN",
        "1.234",
        "1.",
        ".5",
        "1e2",
        " 7 ",
        "2 ms",
        "101",
        "x",
        "#",
        "total",
    ]
    for _ in range(150):
        rows = [["time", "link", "delay_ms", "note", "loss_pct"]]
        for index in range(12):
            delay = f"{generator.uniform(1, 99):.{generator.choice([0, 3, 3, 14])}f}"
            rows.append(
                [str(T + index // 3), ["a", "pe1-pe2.lon", "é"][index % 3], delay, "x", "5"]
            )
        for _ in range(2):
            rows[generator.integers(2, 13)][generator.integers(5)] = str(generator.choice(odd))
        bare, quoted = (
            "".join(separator.join(quote + cell + quote for cell in row) + line_end for row in rows)
            for quote in ("", '"')
        )
        assert outcome(bare) == outcome(quoted), bare


def test_a_fault_late_in_a_long_file_has_its_line():
    rows = [f"{T + index},a,{index % 90}.5\n" for index in range(100_000)]
    rows[50_000] = f'{T + 50_000},"two\nlines",1\n'
    rows[90_000] = f"{T + 90_000},a,x\n"
    with pytest.raises(te.Error) as caught:
        te.replay(("time,link,delay_ms\n" + "".join(rows)).encode())
    assert caught.value.line == 90_003


def test_a_long_history_keeps_its_order_and_places_its_faults():
    def frame(sequence):
        body = short_tlv(22, neighbor("00000000000200", short_tlv(33, word(sequence))))
        return isis_frame(lsp("0000000000010000", body, sequence))

    frames = [frame(sequence) for sequence in range(1, 31)]
    damaged = frames[0][:-1] + b"\xfe"
    capture = pcap(
        frames[:10] + [damaged] * 30_000 + [frames[0][:30]] + frames[10:] + frames,
        times=[0] * 30_061,
    )
    with pytest.warns(te.InputWarning) as caught:
        history = te.read_links(capture, history=True)
    assert pick(history, "sequence", "delay_us") == [(number, number) for number in range(1, 31)]
    said = "\n".join(str(warning.message) for warning in caught)
    assert said.index("packet 11: ") < said.index("packet 30011: the packet ends")


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs Linux's CPU affinity")
def test_one_core_gives_the_same_answer(tmp_path):
    uneven_samples(100_000).to_csv(
        path := tmp_path / "trace.csv", index=False, date_format="%FT%T.%fZ"
    )
    script = """if True:
        import os, sys, temetrics
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
        print(temetrics.replay(sys.argv[1]).advertisements["value"])"""
    printed = subprocess.check_output([sys.executable, "-c", script, path], text=True)
    assert printed == f"{te.replay(path).advertisements['value']}\n"
