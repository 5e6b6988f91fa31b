// Which controls the policy form has for a sub-TLV. The core judges what is typed into them.
import type { MetricKind } from "../engine.ts";
import { isBandwidth, METRIC_KINDS, METRICS } from "../names.ts";

export interface Control {
  /** Within the sub-TLV's table, such as `anomaly.reuse`. */
  key: string;
  title: string;
  /** What an empty box means. */
  hint?: string;
  choices?: Record<string, string>;
}

export interface Group {
  title: string;
  help: string;
  controls: Control[];
}

/** A filter's parameter, and what it starts at when the filter is chosen. */
export const FILTER_PARAMETERS: Record<string, { title: string; start: string }> = {
  rolling: { title: "Window", start: "5m" },
  ewma: { title: "Newest weight", start: "0.25" },
  percentile: { title: "Percentile", start: "1" },
};

export function groupsOf(metric: MetricKind, filter: string): Group[] {
  const isMinMax = metric === "min_max_delay";
  const onlyIf = <T>(condition: unknown, ...items: T[]) => (condition ? items : []);
  const off = (key: string, title: string): Control => ({ key, title, hint: "off" });
  const example = isBandwidth(metric) ? "500Mbit/s" : metric === "loss" ? "0.5%" : "500us";
  const filters: Record<string, string> = isMinMax
    ? { mean: "extremes", percentile: "percentile" }
    : metric === "residual_bandwidth"
      ? { mean: "latest sample" }
      : { mean: "mean", rolling: "rolling", ewma: "ewma" };
  const leaders = METRIC_KINDS.filter((other) => other !== metric).map((other) => [other, other]);

  return [
    {
      title: "Timers and filter",
      help: "Samples are filtered once per measurement interval. The advertisement interval is the throttle.",
      controls: [
        { key: "measurement_interval", title: "Measurement interval", hint: "default" },
        { key: "advertisement_interval", title: "Advertisement interval", hint: "default" },
        { key: "filter", title: "Filter", choices: filters },
        ...onlyIf(filter in FILTER_PARAMETERS, {
          key: `filter.${filter}`,
          title: FILTER_PARAMETERS[filter]?.title ?? "",
        }),
      ],
    },
    {
      title: "Suppress",
      help: `A change is sent only if it is above both, such as 10% and ${example}.`,
      controls: [off("suppress.relative", "Relative"), off("suppress.absolute", "Absolute")],
    },
    {
      title: "Accelerate",
      help: "Crossing a bound, or a change above both, is sent without waiting.",
      controls: [
        off("accelerate.relative", "Relative"),
        off("accelerate.absolute", "Absolute"),
        off("accelerate.upper_bound", "Upper bound"),
        ...onlyIf(isMinMax, off("accelerate.lower_bound", "Lower bound")),
      ],
    },
    ...onlyIf(METRICS[metric].flag, {
      title: "Anomaly",
      help: "The A bit is set above the threshold, and cleared after so many advertisement intervals below reuse.",
      controls: [
        off("anomaly.threshold", "Threshold"),
        { key: "anomaly.reuse", title: "Reuse", hint: "as threshold" },
        { key: "anomaly.hold", title: "Hold", hint: "default" },
      ],
    }),
    {
      title: "Refresh and expiry",
      help: "An unchanged value is sent again after a wait that may grow, and withdrawn when samples stop.",
      controls: [
        off("refresh.after", "Refresh after"),
        { key: "refresh.factor", title: "Growth factor", hint: "default" },
        { key: "refresh.max", title: "Longest wait", hint: "no limit" },
        { key: "stale_after", title: "Stale after", hint: "default" },
      ],
    },
    {
      title: "Router behaviour",
      help: "A static value replaces measurements. A follower is sent along with its leader.",
      controls: [
        ...(isMinMax
          ? [off("static.min", "Static minimum"), off("static.max", "Static maximum")]
          : [off("static", "Static value")]),
        ...onlyIf<Control>(isMinMax, off("offset", "Offset"), {
          key: "watch",
          title: "Watch",
          choices: { "": "both", min: "min" },
        }),
        {
          key: "periodic_check",
          title: "Periodic check",
          choices: { "": "every-interval", "once-per-period": "once-per-period" },
        },
        {
          key: "follows",
          title: "Follows",
          choices: { "": "nothing", ...Object.fromEntries(leaders) },
        },
      ],
    },
  ];
}
