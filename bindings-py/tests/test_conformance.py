"""The cases that all three languages run."""

import json

import pytest

import temetrics as te
from support import ROOT, matches

CASES = [c for f in sorted(ROOT.glob("conformance/*.json")) for c in json.loads(f.read_text())]


def result(case):
    given = case["input"]
    match case["call"]:
        case "decode":
            return [message.to_dict() for message in te.decode(given, kind=case.get("kind"))]
        case "links":
            return list(te.read_links(given, history=case.get("history", False)))
        case "encode":
            return [message.encode().hex() for message in te.encode(given)]
        case "edit":
            return te.decode(given)[0].replace(**case["changes"]).encode().hex()
        case "encode_metrics":
            return te.Metrics(**given).encode(case["carrier"]).hex()
        case "decode_metrics":
            return te.Metrics.decode(bytes.fromhex(given), case["carrier"]).to_dict()
        case "policy":
            return te.Policy.from_toml(given).to_dict()
        case "replay":
            rows = te.replay(given.encode(), te.Policy.from_toml(case["policy"])).advertisements
            return [row for row in rows if row["metric"] == case["metric"]]


@pytest.mark.filterwarnings("ignore::temetrics.InputWarning")
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case):
    if "error" in case:
        with pytest.raises(te.Error) as refusal:
            result(case)
        assert matches(vars(refusal.value), case["error"])
    else:
        assert matches(result(case), case["expect"])
