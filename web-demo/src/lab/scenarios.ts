// Synthetic traces. Shared links name them, so a scenario's samples must never change.
import type { Columns, MetricKind } from "../engine.ts";

interface Scenario {
  title: string;
  story: string;
  /** The sub-TLV that shows it best. */
  metric: MetricKind;
  durationS: number;
  /** How badly the link is doing, from 0 for healthy to about 1. */
  strain: (timeS: number) => number;
  /** How much noise the strain brings with it. */
  noisiness: number;
}

const [MINUTE_S, HOUR_S] = [60, 3600];
const during = (timeS: number, fromMin: number, toMin: number) =>
  Number(timeS >= fromMin * MINUTE_S && timeS < toMin * MINUTE_S);
const hump = (timeS: number, peakMin: number, widthMin: number) =>
  Math.exp(-(((timeS / MINUTE_S - peakMin) / widthMin) ** 2));
const wave = (timeS: number, periodS: number) => Math.sin((2 * Math.PI * timeS) / periodS);

export const SCENARIOS = {
  reroute: {
    title: "Fibre reroute",
    story: "The optical layer moves the link to a longer path, and back 40 minutes later.",
    metric: "delay",
    durationS: 2 * HOUR_S,
    strain: (timeS) => 0.9 * during(timeS, 35.2, 75.2),
    noisiness: 0.2,
  },
  congestion: {
    title: "Congestion",
    story: "Queues build twice: first mildly, then past the anomaly threshold.",
    metric: "delay",
    durationS: 2 * HOUR_S,
    strain: (timeS) => 0.4 * hump(timeS, 28, 8) + 0.92 * hump(timeS, 75, 13),
    noisiness: 1,
  },
  flapping: {
    title: "Flapping around a threshold",
    story:
      "The value hovers around the anomaly threshold. Drag reuse up to it and the A bit flaps.",
    metric: "delay",
    durationS: 2 * HOUR_S,
    strain: (timeS) =>
      during(timeS, 15, 100) * (0.73 + 0.09 * wave(timeS, 480) + 0.03 * wave(timeS, 170)),
    noisiness: 0.4,
  },
  drift: {
    title: "Slow drift",
    story: "Over a day the value creeps up, never by much from one interval to the next.",
    metric: "delay",
    durationS: 24 * HOUR_S,
    strain: (timeS) => (0.85 * timeS) / (24 * HOUR_S) + 0.02 * (1 + wave(timeS, 5 * HOUR_S)),
    noisiness: 0.2,
  },
  "loss-burst": {
    title: "Loss burst",
    story: "A fault of 20 seconds, which the mean waters down, and later one of six minutes.",
    metric: "loss",
    durationS: HOUR_S,
    strain: (timeS) => during(timeS, 12.3, 12.63) + during(timeS, 30, 36),
    noisiness: 1,
  },
  filling: {
    title: "Filling bandwidth",
    story: "A new tunnel is reserved every ten minutes until the link is nearly full.",
    metric: "available_bandwidth",
    durationS: 2 * HOUR_S,
    strain: (timeS) => Math.floor(timeS / (10 * MINUTE_S)) / 11,
    noisiness: 0.5,
  },
} satisfies Record<string, Scenario>;

export type ScenarioName = keyof typeof SCENARIOS;

const GBIT_PER_S = 1.25e8;

type Model = [column: string, value: (strain: number, noise: number) => number];

const DELAY: Model = ["delay_us", (strain, noise) => 10_000 + 20_000 * strain + 1500 * noise];

const MODELS: Record<MetricKind, Model> = {
  delay: DELAY,
  min_max_delay: DELAY,
  delay_variation: ["delay_us", (strain, noise) => 10_000 + (500 + 2500 * strain) * noise],
  loss: ["loss_pct", (strain, noise) => 0.02 + 2 * strain + (0.02 + 0.2 * strain) * noise],
  residual_bandwidth: ["residual_bytes_per_s", (strain) => (9.5 - 8.5 * strain) * GBIT_PER_S],
  available_bandwidth: [
    "available_bytes_per_s",
    (strain, noise) => (9 - 8 * strain - 0.4 * noise) * GBIT_PER_S,
  ],
  utilized_bandwidth: [
    "utilized_bytes_per_s",
    (strain, noise) => (1 + 8 * strain + 0.4 * noise) * GBIT_PER_S,
  ],
};

/** A linear congruential generator: the same numbers from 0 to 1 in every browser. */
function uniformNumbers() {
  let state = 7471;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** One sample a second of what feeds this sub-TLV. */
export function scenarioSamples(name: ScenarioName, metric: MetricKind): Columns {
  const { durationS, strain, noisiness } = SCENARIOS[name];
  const [column, model] = MODELS[metric];
  const uniform = uniformNumbers();
  const time = Float64Array.from({ length: durationS }, (_, second) => second);
  const values = time.map((timeS) => {
    const bell = 2 * (uniform() + uniform() + uniform() - 1.5);
    const level = strain(timeS);
    return Math.max(0, model(level, bell * (0.2 + noisiness * level)));
  });
  return { time, [column]: values };
}

/** Thresholds that suit the scenarios. */
export const EXAMPLE_POLICY = `
[delay]
accelerate = { upper_bound = "20ms" }
anomaly = { threshold = "25ms", reuse = "16ms" }

[min_max_delay]
accelerate = { upper_bound = "22ms" }
anomaly = { threshold = "27ms", reuse = "18ms" }

[delay_variation]
suppress = { relative = "25%", absolute = "100us" }
accelerate = { upper_bound = "1ms" }

[loss]
suppress = { relative = "10%", absolute = "0.05%" }
accelerate = { upper_bound = "1%" }
anomaly = { threshold = "1.5%", reuse = "0.5%" }

[residual_bandwidth]
accelerate = { relative = "30%", upper_bound = "6Gbit/s" }

[available_bandwidth]
accelerate = { relative = "30%", upper_bound = "6Gbit/s" }

[utilized_bandwidth]
accelerate = { upper_bound = "7Gbit/s" }
`;
