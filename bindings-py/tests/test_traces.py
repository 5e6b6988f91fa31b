"""Traces as people have them give the same samples as a clean one, or a refusal that says why."""

import gzip
import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import temetrics as te
from support import pick

T = 1768305600  # 2026-01-13T12:00:00Z
CLEAN = [(T, 10500.0), (T + 60, 1234500.0)]
TABLE = f"time,delay_ms\n{T},10.5\n{T + 60},1234.5\n"


def samples(source, metric="delay", **options):
    source = source.encode() if isinstance(source, str) else source
    rows = te.read_trace(source, **options).samples(metric)
    return [(*filter(None, [r["link"]]), r["time"].timestamp(), round(r["value"], 6)) for r in rows]


@pytest.mark.parametrize(
    "text",
    [
        TABLE.encode("utf-8-sig"),
        TABLE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        TABLE.replace("\n", "\r"),
        f'time,delay_ms,note\r{T},10.5,"two\nlines"\r{T + 60},1234.5,\r',
        TABLE.replace("\n", "\r\r\n"),
        f'time,"Delay\n(ms)",note\n{T},10.5,"two\nlines"\n{T + 60},1234.5,\n',
        TABLE.replace("\n", "\n,-\n", 1),
        TABLE.replace(",", "   "),
        TABLE.replace(",", " | ").upper(),
        gzip.compress(TABLE.encode()),
        "Delay report, January\nLink:,lon-par\n\n,\n" + TABLE + ",\n\n",
        "# exported\n# " + TABLE,
        f"sep=;\nTime;Delay [ms]\n{T};10,5\n{T + 60};1.234,5\n",
        f"Time;Delay [µs]\n{T};10 500,0\n{T + 60};1234500\n".encode("cp1252"),
        f'"Time","Latency"\n{T}000,10.5 ms\n{T + 60}000,"1.2345 s"\n',
        f'time,delay_us\n{T},"10,500"\n{T + 60},"1,234,500"\n',
        f"time;delay_us\n{T};10.500\n{T + 60};1.234.500\n",
        f"timestamp,delay\n,ms\n{T}000000000,10.5\n{T + 60}000000000,1234.5\n",
        f"owd_seconds,ts\n1.2345,{T + 60}\n1.05e-2,{T}\n",
        f"time,rttMs\n{T},21\n{T + 30},\n{T + 40},NaN\n{T + 60},2469\n",
        "Date,Time,delay_ms\n2026-01-13,12:00:00,10.5\n2026-01-13,12:01,1234.5\n",
        ",delay_ms\n2026-01-13 12:00:00,10.5\n2026-01-13 12:01:00,1234.5\n",
        f'{{"time": {T}, "delay_ms": 10.5}}\n\n{{"delay_ms": "1234.5", "time": {T + 60}}}\n',
        json.dumps([{"time": time, "delay_us": delay} for time, delay in CLEAN]),
    ],
)
def test_ordinary_files(text):
    assert samples(text) == CLEAN


@pytest.mark.parametrize(
    "time",
    [
        "2026-01-13T12:00:00Z",
        "2026-01-13T17:30:00.000+05:30",
        "2026-01-13 07:00:00 -0500",
        "20260113T120000Z",
        "2026/01/13 12:00",
        "13/01/2026 12:00:00",
        "1/13/26 12:00:00 PM",
        "13.01.2026 12:00",
        "13-Jan-2026 12:00:00",
        "Jan 13th, 2026 12:00 pm",
        "Tue Jan 13 12:00:00 UTC 2026",
        "Tue, 13 Jan 2026 12:00:00 GMT",
        "2026年1月13日 12:00:00",
        f"{T}000000",
    ],
)
def test_times(time):
    assert samples(f"time;delay_us\n{time};1\n") == [(T, 1)]


def test_a_later_row_settles_the_date_order():
    text = "time,delay_us\n01/12/2026 12:00,1\n01/13/2026 12:00,2\n"
    assert samples(text) == [(T - 86400, 1), (T, 2)]


def test_the_repeated_hour_stays_in_order():
    rows = "".join(f"2026-10-25 {clock},1\n" for clock in ["02:30", "02:50", "02:10", "03:00"])
    with pytest.warns(te.InputWarning, match="clocks repeat"):
        times = [time for time, _ in samples("time,delay_us\n" + rows, timezone="Europe/Paris")]
    assert np.diff(times).tolist() == [1200, 1200, 3000]


@pytest.mark.parametrize(
    ("text", "flag", "options", "expected"),
    [
        ("time,delay\n0,2\n", "--unit", {"unit": "ms"}, (0, 2000)),
        ("time,loss,delay_us\n0,2,3\n", "--unit", {"unit": "%"}, (0, 3)),
        ("delay_us\n2\n", "--interval", {"interval": "1s"}, (0, 2)),
        ("time,delay_us\n02/01/1970,2\n", "--date-order", {"date_order": "dmy"}, (86400, 2)),
        ("time;delay_ms\n0;1,234\n", "--decimal", {"decimal": ","}, (0, 1234)),
        ("time,x,y\n0,1,2\n", "--column", {"columns": {"rtt": "Y"}, "unit": "us"}, (0, 1)),
        ("time,delay_us,rtt_us\n0,1,8\n", "--column", {"columns": {"rtt": "rtt_us"}}, (0, 4)),
        ("time,delay_us\n46035.5000116,1\n", "--time-unit", {"time_unit": "days"}, (T + 1.002, 1)),
        ("time,delay_us\n2026-01-13 13:00 CET,1\n", "--timezone", {"timezone": "+01:00"}, (T, 1)),
    ],
)
def test_what_is_ambiguous_asks_for_the_option_that_settles_it(text, flag, options, expected):
    with pytest.raises(te.TraceError, match=flag):
        samples(text)
    assert samples(text, **options) == [expected]


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("row", "code"),
    [
        ("5,fast", "bad-number"),
        ("5,1,5", "ragged-row"),
        ("soon,1", "bad-time"),
        ("5,inf", "bad-sample"),
    ],
)
def test_a_bad_row_is_refused_with_its_line(row, code, ending):
    with pytest.raises(te.TraceError) as refusal:
        samples(f"Title\ntime,delay_ms\n0,1\n{row}\n9,1\n".replace("\n", ending))
    assert (refusal.value.code, refusal.value.line) == (code, 4)


@pytest.mark.parametrize(
    ("row", "warning"),
    [
        (f"{T + 1},-3\n{T + 2},-1", "2 negative delays"),
        ("Total,1245", "totals"),
        ("time,delay_ms", "header"),
    ],
)
def test_what_is_skipped_is_counted(row, warning):
    with pytest.warns(te.InputWarning, match=warning):
        assert samples(TABLE + row) == CLEAN


def prometheus(name, *labels):
    series = [{"metric": {"__name__": name, "job": "x", **own}} for own in labels]
    for number, one in enumerate(series, 1):
        one["values"] = [[0, str(number / 1e6)], [1, "NaN"]]
    return json.dumps({"status": "success", "data": {"resultType": "matrix", "result": series}})


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("time,Link,delay_us\n0,b-c,2\n0, a-b ,1\n", {}),
        ("time,a-b delay_us,Delay b-c [ms]\n0,1,0.002\n", {}),
        ('time,"delay_us{link=""a-b""}","delay_us{link=""b-c""}"\n0,1,2\n', {}),
        ("time,a-b,b-c\n0,2 us,4 us\n", {"wide": "rtt"}),
        (prometheus("link_delay_seconds", {"link": "a-b"}, {"link": "b-c"}), {}),
        (prometheus("probe_latency_seconds", {"instance": "a-b"}, {"instance": "b-c"}), {}),
    ],
)
def test_many_links(text, options):
    assert samples(text, **options) == [("a-b", 0, 1), ("b-c", 0, 2)]


def test_code_pages():
    text = "time,link,delay_us\n0,Москва,1\n".encode("cp1251")
    assert samples(text, encoding="cp1251") == [("Москва", 0, 1)]
    with pytest.warns(te.InputWarning, match="--encoding"):
        samples(text)


def test_bits_are_told_from_bytes():
    text = "time,Residual [Mbit/s],available_MBps,utilized\n0,8,1,8 Mb/s\n"
    for kind in ["residual", "available", "utilized"]:
        assert samples(text, f"{kind}_bandwidth") == [(0, 1e6)]


def ping(sequences, stamped=True):
    stamps = [f"[{T + index}.000000] " if stamped else "" for index, _ in sequences]
    replies = [f"64 bytes from 192.0.2.1: icmp_seq={n} ttl=64 time=21.0 ms\n" for _, n in sequences]
    return "".join(map(str.__add__, stamps, replies))


def test_ping_halves_and_counts_missing_numbers_as_loss():
    banner = "PING 192.0.2.1 (192.0.2.1) 56(84) bytes of data.\n"
    log = (
        banner
        + ping([(1, 2), (3, 4), (3, 4)])[:-1]
        + " (DUP!)\n5 packets transmitted, 2 received\n"
    )
    assert samples(log) == [(T + 1, 10500), (T + 3, 10500)]
    rows = te.replay(log.encode(), {"defaults": {"measurement_interval": "5s"}}).advertisements
    assert pick(rows, "metric", "value")[-1] == ("loss", 50.331642)
    assert [value > 0 for _, value in samples(log, "loss")] == [True, False, True, False, True]


def test_ping_without_times_needs_the_interval_and_survives_wrapping():
    log = ping([(0, 65535), (0, 1)], stamped=False)
    with pytest.raises(te.TraceError, match="ping -D"):
        samples(log)
    assert samples(log, interval="200ms") == [(0, 10500), (0.4, 10500)]


def test_windows_ping():
    log = "Pinging 192.0.2.1 with 32 bytes of data:\r\nRequest timed out.\r\n"
    log += "Reply from 192.0.2.1: bytes=32 time=21ms TTL=57\r\n"
    assert samples(log.encode("utf-16"), interval="1s") == [(1, 10500)]


WHEN = [datetime.fromtimestamp(time, UTC) for time, _ in CLEAN]
DELAYS = [delay for _, delay in CLEAN]
FRAME = {"time": WHEN, "delay_us": DELAYS}


@pytest.mark.parametrize(
    "frame",
    [
        FRAME,
        {"time": range(T, T + 61, 30), "delay_us": [10500, None, 1234500]},
        {
            "time": [time.isoformat() for time in WHEN],
            "delay": [timedelta(microseconds=d) for d in DELAYS],
        },
        {
            "time": np.array([T, T + 60], "datetime64[s]"),
            "delay_ms": np.array([10.5, 1234.5], "float32"),
        },
        {"time": np.array([T, 0, T + 60.0])[::2], "delay_us": np.array(DELAYS, "int32")},
        {"time": np.array([T + 60, T]) * 10**9, "delay_us": np.array(DELAYS[::-1])},
        pd.DataFrame(FRAME),
        pd.Series(DELAYS, pd.DatetimeIndex(WHEN).tz_convert("Asia/Tokyo"), name="delay_us"),
        pd.DataFrame({"time": [T, T + 1, T + 60], "delay_us": pd.array([10500, None, 1234500])}),
        pl.DataFrame(FRAME),
        pa.concat_tables([pa.table(FRAME)[:1], pa.table(FRAME)[1:]]),
    ],
)
def test_frames(frame):
    assert samples(frame) == CLEAN


def test_link_columns_of_every_kind():
    frame = {"time": [0, 0], "link": ["b", "a"], "delay_us": [2, 1]}
    as_category = pl.DataFrame(frame).with_columns(pl.col("link").cast(pl.Categorical))
    for each in [
        frame,
        pd.DataFrame(frame).astype({"link": "category"}),
        pl.DataFrame(frame),
        as_category,
    ]:
        assert samples(each) == [("a", 0, 1), ("b", 0, 2)]


def test_arrays_and_shuffled_rows_replay_as_the_file_does():
    generator = np.random.default_rng(1)
    frame = pd.DataFrame(
        {"time": T + np.arange(9000) * 0.5, "delay_us": generator.gamma(2, 500, 9000)}
    )
    expected = te.replay(frame.to_csv(index=False).encode())
    for same in [frame, frame.sample(frac=1, random_state=1), frame.assign(link=None)]:
        assert te.replay(same).intervals == expected.intervals
        assert te.replay(same).advertisements == expected.advertisements


def test_a_gap_of_years_has_no_intervals():
    policy = {"defaults": {"measurement_interval": "1s"}}
    result = te.replay({"time": [0, 10 * 365 * 86400], "loss_pct": [1, 1]}, policy)
    assert result.advertisements["reason"] == ["initial", "withdrawn", "initial"]
    assert len(result.intervals) == 2


def test_policy_files_get_the_same_care():
    clean = te.Policy.from_toml('[delay]\nmeasurement_interval = "90s"\nstatic = "1500us"\n')
    spelled = '[delay]\r\nmeasurement_interval\xa0= "1m30s"\r\nstatic = "1,5 MS"\r\n'
    for encoding in ["utf-8-sig", "utf-16", "cp1252"]:
        assert te.Policy.from_toml(spelled.encode(encoding)) == clean
    assert (
        te.Policy({"delay": {"measurement_interval": timedelta(0, 90), "static": "1500 µs"}})
        == clean
    )


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("time,delay_ms us-east,delay_ms eu\n0,8,5\n", {}, [("eu", 0, 5000), ("us-east", 0, 8000)]),
        (
            "time,lon-us,lon-sd\n0,8,5\n",
            {"wide": "delay", "unit": "ms"},
            [("lon-sd", 0, 5000), ("lon-us", 0, 8000)],
        ),
        ("time,delay_ms (avg 30 s)\n0,8\n", {}, [(0, 8000)]),
        ("time,a delay_us,b loss_pct\n0,8,1\n", {}, [("a", 0, 8)]),
        (
            "time,device,interface,delay_us\n0,r1,e0,1\n1,r2,e0,2\n",
            {},
            [("r1 e0", 0, 1), ("r2 e0", 1, 2)],
        ),
        ("time,from,to,delay_us\n0,a,b,1\n1,b,a,2\n", {}, [("a b", 0, 1), ("b a", 1, 2)]),
        ("time,device,ifindex,delay_us\n0,r,7,1\n1,r,8,2\n", {}, [("r 7", 0, 1), ("r 8", 1, 2)]),
        ("time,link,router,delay_us\n0,a,r1,1\n1,a,r1,2\n", {}, [("a", 0, 1), ("a", 1, 2)]),
        (
            "time,link,router,delay_us\n0,a,r1,1\n1,a,r2,2\n",
            {"columns": {"link": ["router", 2]}},
            [("r1 a", 0, 1), ("r2 a", 1, 2)],
        ),
        ("time,delay_us\n20260113120000,1\n20260113120100,2\n", {}, [(T, 1), (T + 60, 2)]),
        ("Time (h),delay_us\n1,8\n", {}, [(3600, 8)]),
        (f"timestamp_ms,time,delay_us\n{T}000,10.2,8\n", {}, [(T, 8)]),
        ("time,delay,loss\n0,8,1\n", {"unit": "ms,%"}, [(0, 8000)]),
        ("time,delay_us,delay_mode,ping_ttl,percent_packet_loss\n0,8,one-way,64,0\n", {}, [(0, 8)]),
        ({"time": [0, 1], "delay_us": np.ma.array([8, 9999], mask=[0, 1])}, {}, [(0, 8)]),
    ],
)
def test_headers_that_invite_a_misreading(text, options, expected):
    assert samples(text, **options) == expected


@pytest.mark.parametrize(
    "text",
    [
        "time,delay_us\n20269901120000,1\n",
        "date,delay_us\n46023,1\n",
        "time,delay_us\n46023,1\n46023.25,1\n",
        "date,time,delay_us\n46023,0.25,1\n",
        "time,delay_us\n26-01-15 00:00,1\n",
    ],
)
def test_times_that_invite_a_misreading_are_refused(text):
    with pytest.raises(te.TraceError, match="--"):
        samples(text)


@pytest.mark.parametrize(
    ("text", "warning", "count"),
    [
        ("time;delay_us\n0;10.200\n", "--decimal", 1),
        ("time,router,link,delay_us\n0,r1,e0,1\n1,r2,e0,2\n", '"router" changes within', 2),
        ("time,lon-par delay_us,chi-min delay_us\n0,1,2\n", 'min_delay_us of "chi"', 1),
        ("time,link,target_delay_us,delay_us\n0,a,1,2\n", 'of "target"', 2),
        ("time,a,b\n0,1 ms,\n1,1 ms,2 ms\n", "one-way delay", 3),
        ("time,delay_us,packets_sent,packets_lost\n0,1,100,\n", "no loss sample", 1),
    ],
)
def test_what_is_assumed_is_said(text, warning, count):
    with pytest.warns(te.InputWarning, match=warning):
        assert len(samples(text)) == count


def test_ping_runs_and_targets_are_kept_apart():
    assert samples(ping([(0, 1), (60, 1)])) == [(T, 10500), (T + 60, 10500)]
    other = ping([(1, 1)]).replace("192.0.2.1", "192.0.2.2").replace("time=", "temps=")
    both = ping([(0, 1)]) + other + ping([(2, 2)]) + ping([(3, 3)])[:-6]
    assert [row[:2] for row in samples(both)] == [
        ("192.0.2.1", T),
        ("192.0.2.1", T + 2),
        ("192.0.2.2", T + 1),
    ]


def test_a_ping_run_without_any_reply_is_all_loss():
    banner = "PING 192.0.2.1 (192.0.2.1) 56(84) bytes of data.\n"
    log = banner + ping([(0, 1)]) + banner + "3 packets transmitted, 0 received\n"
    assert [value > 0 for _, value in samples(log, "loss")] == [False, True, True, True]


@pytest.mark.parametrize(
    ("options", "key"),
    [
        ({"timezone": "Asia/Tokyo"}, "timezone"),
        ({"interval": 10}, "interval"),
        ({"units": "ms"}, "units"),
    ],
)
def test_an_option_that_cannot_apply_is_refused_by_name(options, key):
    with pytest.raises(te.UsageError) as caught:
        te.replay({"time": [datetime(2026, 1, 13, 12)], "delay_us": [1]}, **options)
    assert caught.value.key == key


def test_minutes_typed_for_milliseconds_are_refused():
    with pytest.raises(te.PolicyError, match=r"delay\.anomaly\.threshold.*milliseconds"):
        te.Policy({"delay": {"anomaly": {"threshold": "20m"}}})
