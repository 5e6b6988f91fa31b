import type { Reason } from "../engine.ts";

export type Ink = "advertised" | "anomaly" | "bound" | "reuse" | "text";

const CIRCLE = "M-4.5 0a4.5 4.5 0 1 0 9 0a4.5 4.5 0 1 0-9 0";
const SQUARE = "M-4-4h8v8h-8z";
const DIAMOND = "M0-6 6 0 0 6-6 0z";

/** Each reason has a shape of its own, as an SVG path around the origin. */
export const MARKERS: Record<Reason, { shape: string; ink: Ink; isHollow?: boolean }> = {
  initial: { shape: SQUARE, ink: "advertised" },
  periodic: { shape: CIRCLE, ink: "advertised" },
  refresh: { shape: CIRCLE, ink: "advertised", isHollow: true },
  follow: { shape: "M-4-5.5 6 0-4 5.5z", ink: "advertised" },
  bound: { shape: DIAMOND, ink: "bound" },
  change: { shape: DIAMOND, ink: "bound", isHollow: true },
  anomaly_set: { shape: "M0-7 6.5 5h-13z", ink: "anomaly" },
  anomaly_cleared: { shape: "M0 7 6.5-5h-13z", ink: "reuse" },
  static: { shape: SQUARE, ink: "text", isHollow: true },
  withdrawn: { shape: "M-5-5 5 5M5-5-5 5", ink: "text", isHollow: true },
};

export function ReasonLabel({ reason }: { reason: Reason }) {
  const { shape, ink, isHollow } = MARKERS[reason];
  return (
    <span class="key">
      <svg
        viewBox="-8 -8 16 16"
        width="14"
        height="14"
        aria-hidden="true"
        style={{ color: `var(--${ink})` }}
      >
        <path
          d={shape}
          fill={isHollow ? "none" : "currentColor"}
          stroke="currentColor"
          stroke-width="1.5"
        />
      </svg>
      {reason}
    </span>
  );
}
