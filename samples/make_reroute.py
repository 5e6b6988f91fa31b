"""Writes reroute.csv: two synthetic hours of one-way delay, with a fibre reroute and congestion."""

import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

START = datetime(2026, 1, 12, 8, 0, tzinfo=UTC)
STEP_S = 5


def typical_delay_ms(minute: float) -> tuple[float, float]:
    """The path's own delay, and the mean wait in queues."""
    if 20 <= minute < 45:
        return 26.0, 0.2
    if 62 <= minute < 70 or 96 <= minute < 108:
        return 10.0, 4.0
    return 10.0, 0.2


def trace() -> str:
    generator = random.Random(7471)
    lines = ["time,delay_ms"]
    for second in range(0, 7200, STEP_S):
        path_ms, queue_ms = typical_delay_ms(second / 60)
        delay_ms = path_ms + queue_ms * (generator.random() + generator.random())
        lines.append(f"{START + timedelta(seconds=second):%Y-%m-%dT%H:%M:%SZ},{delay_ms:.2f}")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("reroute.csv").write_text(trace())
