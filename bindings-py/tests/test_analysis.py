"""Scores, tuning, audits and paths, on cases small enough to work out by hand."""

import numpy as np
import pytest

import temetrics as te
from support import CAPTURE, FRR, PITFALLS, SAMPLES, lsp, neighbor, pick, run, short_tlv, word

FAST = {"measurement_interval": "10s", "advertisement_interval": "10s"}


def steps(*levels):
    """One sample a second, at each (delay, seconds) in turn."""
    delays = np.concatenate([np.full(seconds, float(delay)) for delay, seconds in levels])
    return {"time": np.arange(len(delays)), "delay_us": delays}


def test_a_score():
    # Advertised at 30 s and at 1830 s, so 30 of the 3570 samples that count are 1000 us off.
    [score] = te.score(steps((1000, 1800), (2000, 1800)))
    assert (score["floods_per_hour"], score["p95_error"]) == (2, 0)
    assert score["mean_error"] == pytest.approx(1000 * 30 / 3570)
    assert (score["shifts"], score["missed_shifts"], score["max_detection_s"]) == (1, 0, 30)


def test_error_is_weighted_by_time():
    times = [*range(40), *range(40, 100, 5)]
    trace = {"time": times, "delay_us": [100] * 40 + [105] * 12}
    # 10 s without error, then 11 samples of 5 s and a last one of the usual 1 s.
    assert te.score(trace)[0]["mean_error"] == pytest.approx(5 * 56 / 66)


def test_a_blip_is_no_shift_and_a_deaf_policy_misses_one():
    trace = steps((1000, 900), (2000, 60), (1000, 900), (2000, 900))
    [score] = te.score(trace, {"delay": {"suppress": {"relative": "500%"}}})
    assert (score["shifts"], score["missed_shifts"], score["mean_detection_s"]) == (1, 1, None)


def test_flaps_are_the_times_that_a_is_set_again():
    policy = {"delay": FAST | {"anomaly": {"threshold": "1500us"}}}
    assert te.score(steps(*[(1000, 60), (2000, 60)] * 3), policy)["flaps"] == [2]


def wandering(seed, count=4000):
    generator = np.random.default_rng(seed)
    delays = 10_000 + np.repeat(generator.uniform(0, 900, count // 200), 200)
    return {"time": np.arange(count) * 10, "delay_us": delays + generator.uniform(0, 40, count)}


def test_tuning_keeps_its_budget_and_beats_the_default():
    calls = []
    tuning = te.tune(wandering(1), max_floods_per_hour=3, progress=lambda *c: calls.append(c))
    training, held_out, _, default = tuning.scores
    assert training["floods_per_hour"] <= 3
    assert held_out["mean_error"] < default["mean_error"] / 3
    assert (tuning.within_budget, tuning.default_is_as_good) == (True, False)
    assert calls[-1][0] == calls[-1][1]
    assert np.all(np.diff(tuning.front["floods_per_hour"]) > 0)
    assert np.all(np.diff(tuning.front["mean_error"]) < 0)
    [chosen] = [row for row in tuning.front if row["recommended"]]
    assert te.Policy.from_toml(chosen["toml"]) == tuning.policy


def test_tuning_never_sees_the_held_out_part():
    trace, changed = wandering(1), wandering(1)
    changed["delay_us"][2800:] = np.random.default_rng(2).uniform(1, 90_000, 1200)
    assert te.tune(trace, max_error="60us").policy == te.tune(changed, max_error="60us").policy


def test_tuning_says_when_the_default_is_as_good_or_nothing_fits():
    tuning = te.tune(steps((1000, 3600)))
    assert (tuning.default_is_as_good, tuning.policy) == (True, te.Policy())
    assert "default is as good" in tuning.verdict
    assert not te.tune(wandering(1), max_error="1us").within_budget


def test_tuning_for_a_router_moves_only_its_own_settings():
    fleet = {key: np.concatenate([wandering(1)[key], wandering(2)[key]]) for key in wandering(1)}
    tuning = te.tune(fleet | {"link": np.repeat(["a", "b"], 4000)}, router="ios-xr")
    preset = te.Policy.preset("ios-xr").to_dict()
    for toml in tuning.front["toml"]:
        for name, table in te.Policy.from_toml(toml).to_dict().items():
            moved = {key for key in table if table[key] != preset[name].get(key)}
            assert moved <= {"advertisement_interval", "suppress", "accelerate"}
    assert len(tuning.front) > 2


def router(number, *links, **more):
    """An IS-IS router. Each link is the neighbour's number and its attributes."""

    def link(far, attributes):
        subnet = f"10.{min(number, far)}.{max(number, far)}"
        ends = {"local_addr": f"{subnet}.{number}", "remote_addr": f"{subnet}.{far}"}
        return {"neighbor": f"0000.0000.{far:04}", **ends, **attributes}

    own = {"protocol": "isis", "router": f"0000.0000.{number:04}", "hostname": f"r{number}"}
    return own | {"links": [link(*each) for each in links], **more}


def capture(*routers):
    return te.to_pcap(te.encode(routers))


def codes(*routers, **options):
    return te.audit(capture(*routers), **options)["code"]


BACK = router(2, (1, {"delay_us": 1000}), time=0)


@pytest.mark.parametrize("path", [CAPTURE, FRR / "five-routers-any.pcapng"])
def test_a_healthy_network_has_no_findings(path):
    assert run("audit", path) == (0, "No findings.\n", "")


@pytest.mark.parametrize(
    ("attributes", "code"),
    [
        ({"delay_us": 1000, "loss_pct": 1, "loss_anomalous": True}, "anomalous"),
        ({"other": {"type": 34, "hex": "000003e800000000"}}, "min-above-max"),
        ({"delay_us": 1000, "min_delay_us": 1, "max_delay_us": 900}, "delay-outside-range"),
        (
            {"delay_us": 1000, "residual_bytes_per_s": 1, "available_bytes_per_s": 2},
            "available-above-residual",
        ),
        ({"other": {"type": 33, "hex": "400003e8"}}, "reserved-bits"),
        ({"other": {"type": 33, "hex": "000003e8"}, "remote_addr": None}, "missing-address"),
        ({}, "one-direction"),
        ({"utilized_bytes_per_s": 1}, "one-direction"),
        ({"delay_us": 1000, "other": {"type": 36, "hex": "00"}}, "malformed"),
        ({"delay_us": 1000, "other": {"type": 37, "hex": "ffc00000"}}, "bad-bandwidth"),
        ({"delay_us": 3000}, "asymmetric"),
    ],
)
@pytest.mark.filterwarnings("ignore::temetrics.InputWarning")
def test_findings_on_the_current_links(attributes, code):
    data = capture(BACK, router(1, (2, attributes)))
    [finding] = te.audit(data)
    assert (finding["code"], finding["rfc"][:4]) == (code, "RFC ")
    assert run("audit", "-", stdin=data)[0] == 1


def test_a_bad_checksum_is_a_finding():
    with pytest.warns(te.InputWarning, match="bad checksum"):
        assert pick(te.audit(PITFALLS[17]), "code", "router") == [("bad-checksum", "192.0.2.1")]


def test_two_protocols_must_agree():
    def ospf(number, delay_us):
        link = {
            "neighbor": f"0.0.0.{3 - number}",
            "local_addr": f"10.1.2.{number}",
            "delay_us": delay_us,
        }
        return {"protocol": "ospfv2", "router": f"0.0.0.{number}", "links": link}

    both = BACK, router(1, (2, {"delay_us": 1000})), ospf(2, 1000)
    assert codes(*both, ospf(1, 1050)) == []
    assert codes(*both, ospf(1, 1500)) == ["protocol-mismatch"]


def instances(*changes):
    """(time, sequence, delay, A bit) of one router's LSP."""
    link = lambda delay, flag: (2, {"delay_us": delay, "delay_anomalous": flag})  # noqa: E731
    return [BACK, *(router(1, link(d, a), time=t, sequence=s) for t, s, d, a in changes)]


def test_only_changes_count_against_the_rate():
    a, b, c = (1000, False), (1100, False), (1200, False)
    assert codes(*instances((0, 1, *a), (5, 2, *b), (5.5, 3, *c))) == ["too-frequent"]
    assert codes(*instances((0, 1, *a), (5, 2, *b), (5.1, 2, *b), (5.2, 3, *b), (5.3, 1, *a))) == []
    slow = instances((0, 1, *a), (5, 2, *b), (65, 3, *c))
    assert (codes(*slow, throttle="60s"), codes(*slow, throttle="2m")) == (
        [],
        ["throttle-exceeded"],
    )


def test_one_outage_is_no_flap():
    outage = [(0, 1, 1000, False), (10, 2, 1000, True), (20, 3, 1000, False)]
    assert codes(*instances(*outage)) == []
    assert codes(*instances(*outage, (30, 4, 1000, True), (40, 5, 1000, False))) == [
        "anomaly-flapping"
    ]


@pytest.mark.parametrize("protocol", ["isis", "ospfv2"])
@pytest.mark.parametrize(
    ("options", "via", "total"),
    [
        ({"by": "igp"}, None, ("delay_us", 21000)),
        ({"by": "delay"}, 3, ("delay_us", 9300)),
        ({"by": "min-delay"}, 4, ("min_delay_us", 8350)),
        ({"by": "igp", "max_delay": "20ms"}, 3, ("igp_metric", 30)),
        ({"by": "te", "min_available": "10Gbit/s"}, 4, ("available_bytes_per_s", 9500000256)),
    ],
)
def test_london_to_milan(protocol, options, via, total):
    path = te.read_network(CAPTURE).best_path("london", "milan", protocol=protocol, **options)
    names = {1: "london", 3: "frankfurt", 4: "paris", 5: "milan"}
    hops = [names[n] if protocol == "isis" else f"192.0.2.{n}" for n in (1, via, 5) if n]
    assert (path.hops, getattr(path, total[0])) == (hops, total[1])


def test_several_protocols_need_a_choice():
    with pytest.raises(te.UsageError, match=r"ospfv2 area 0\.0\.0\.0, isis area L2"):
        te.read_network(CAPTURE).best_path("london", "milan")


def triangle(short=None, r2=None, back=True):
    """r1 to r3: through r2 in 2 us, or directly in 10 us."""
    plain = {"delay_us": 1, "loss_pct": 30}
    return [
        router(1, (2, plain if short is None else short), (3, {"delay_us": 10})),
        router(2, *[(1, plain)] * back, (3, plain), **(r2 or {})),
        router(3, (2, plain), (1, {"delay_us": 10})),
    ]


def best(routers, end="r3", extra=b"", **options):
    data = b"".join(map(bytes, te.encode(routers))) + extra
    return te.read_network(data).best_path("r1", end, **options)


def test_delay_adds_and_loss_compounds():
    path = best(triangle())
    assert (path.delay_us, path.loss_pct, path.delay_variation_us) == (2, pytest.approx(51), None)


@pytest.mark.parametrize(
    ("routers", "options"),
    [
        (triangle(short={}), {}),
        (triangle(back=False), {}),
        (triangle(r2={"overload": True}), {}),
        (triangle(short={"delay_us": 1, "delay_anomalous": True}), {"avoid_anomalous": True}),
    ],
    ids=["no metric", "one way", "overload", "anomalous"],
)
def test_what_makes_a_link_unusable(routers, options):
    assert best(routers, **options).hops == ["r1", "r3"]


def test_an_overloaded_router_may_be_an_end():
    assert best(triangle(r2={"overload": True}), "r2").delay_us == 1


def test_flex_algo_never_reads_the_plain_attributes():
    routers = triangle(short={"applications": {"names": "flex-algo", "delay_us": 7}})
    assert best(routers, "r2", application="flex-algo").delay_us == 7
    assert best(routers, application="flex-algo") is None
    assert best(routers, application="rsvp-te").delay_us == 10


def test_a_lan_holds_only_whom_its_pseudonode_lists():
    routers = [router(n, (9, {"neighbor": "0000.0000.0001.01", "delay_us": n})) for n in (1, 2, 3)]
    members = b"".join(neighbor(f"{n:012}00", b"", 0) for n in (1, 2))
    pseudonode = lsp("0000000000010100", short_tlv(22, members))
    assert best(routers, "r2", pseudonode).hops == ["r1", "r2"]
    assert best(routers, "r3", pseudonode) is None


def test_overload_is_by_topology():
    flags = {"other": {"type": 229, "hex": (word(0x8002)).hex()}}
    routers = triangle(r2=flags)
    for each in routers:
        each["links"] += [link | {"topology": 2} for link in each["links"]]
    assert (best(routers).delay_us, best(routers, topology=2).delay_us) == (2, 10)


def test_named_paths():
    checks = te.read_network(CAPTURE).check_paths(SAMPLES / "paths.toml", protocol="isis")
    assert pick(checks, "meets_objective", "delay_us", "alternative_delay_us") == [
        (False, 17700, 9300),
        (True, 21000, 9300),
    ]
    network = te.read_network(capture(*triangle(short={"delay_us": 1, "delay_anomalous": True})))
    hops = [["r1", "r2", "r3"], ["r3", "r2"]]
    checks = network.check_paths([{"name": "p", "hops": h, "max_delay": "10us"} for h in hops])
    assert pick(checks, "anomalous_links", "meets_objective", "alternative") == [
        ("r1 > r2", True, "r1 > r3"),
        (None, True, None),
    ]
    gone = te.read_network(capture(*triangle(back=False))).check_paths(
        [{"name": "p", "hops": hops[0]}]
    )
    assert pick(gone, "meets_objective", "problem") == [(False, "no link r1 > r2")]


def test_a_parallel_link_needs_its_own_way_back():
    dead = {"local_addr": "10.9.9.1", "remote_addr": "10.9.9.2", "delay_us": 1}
    routers = [router(1, (2, dead), (2, {"delay_us": 1000})), BACK]
    assert best(routers, "r2").delay_us == 1000
    assert pick(te.audit(capture(*routers)), "code", "local_addr") == [
        ("one-direction", "10.9.9.1")
    ]


def test_what_healthy_routers_do_is_no_warning():
    flex = {"applications": {"names": "flex-algo", "delay_us": 1000}}
    assert codes(BACK, router(1, (2, flex))) == []
    lagging = {"delay_us": 1050, "min_delay_us": 900, "max_delay_us": 1000}
    assert te.audit(capture(BACK, router(1, (2, lagging))))["severity"] == ["note"]


def test_single_probes_are_scored_as_a_rate():
    trace = {
        "time": range(5000),
        "packets_sent": [1] * 5000,
        "packets_lost": ([0] * 49 + [1]) * 100,
    }
    errors = [
        te.score(trace, {"loss": {"static": s}}, metric="loss")[0]["mean_error"]
        for s in ("0%", "2%")
    ]
    assert errors == [2, pytest.approx(0, abs=1e-5)]
