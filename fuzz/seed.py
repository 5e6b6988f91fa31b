"""Fills fuzz/corpus with the inputs that the Python tests are made of."""

import hashlib
import json
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "bindings-py/tests"))


def save(target: str, seed: object) -> None:
    data = seed.encode() if isinstance(seed, str) else seed
    if isinstance(data, bytes) and len(data) <= 2048:
        folder = ROOT / "fuzz/corpus" / target
        folder.mkdir(parents=True, exist_ok=True)
        (folder / hashlib.sha1(data).hexdigest()).write_bytes(data)


def save_parameters(target: str, module_name: str) -> None:
    for test in vars(__import__(module_name)).values():
        for mark in getattr(test, "pytestmark", []) if callable(test) else []:
            for case in mark.args[1]:
                for value in case if isinstance(case, tuple) else [case]:
                    save(target, value)


def main() -> None:
    support, pastes, captures = map(__import__, ["support", "test_pastes", "test_captures"])
    for message in map(bytes.fromhex, support.PITFALLS):
        for part in (message, message[12:], message[19:], message[20:]):
            save("wire", b"\x0f" + part)
    save("wire", b"\x0f" + captures.V3)
    for form in pastes.FORMS.values():
        save("paste", form(support.LSP))
    for link_type, frame, _ in captures.test_link_layers.pytestmark[0].args[1]:
        save("capture", support.pcap([frame, frame], link_type))
    save_parameters("capture", "test_captures")
    save_parameters("trace", "test_traces")
    save("trace", __import__("test_traces").ping([(0, 1), (2, 3)]))
    for path in ROOT.glob("conformance/*.json"):
        for case in json.loads(path.read_text()):
            save("trace" if case["call"] == "replay" else "policy", case["input"])
            save("policy", case.get("policy"))
    for path in ROOT.glob("samples/*.toml"):
        for protocol in ("isis", "bgp-ls"):
            save("policy", path.read_text().replace("isis", protocol))


if __name__ == "__main__":
    main()
