// Compiled against the installed tarball, as a user's strict TypeScript would be.
import { Advertiser, decode, encode, type Link, Policy, replay, TemetricsError } from "temetrics";

const [message] = encode({
  protocol: "isis",
  router: "1920.0000.2001",
  links: [{ neighbor: "1920.0000.2002", delay_us: 5 }],
});
export const link: Link | undefined = decode(message?.hex ?? "").messages[0]?.links[0];
export const reason: string | undefined = new Advertiser(Policy.preset("ios-xr")).poll(0)[0]
  ?.reasons.delay;
export const values: Float64Array = replay({ time: [0], delay_us: [1] }).measured("delay").value;
export const offsetOf = (error: unknown): number | null =>
  error instanceof TemetricsError ? error.offset : null;

// @ts-expect-error: there is no such column
link?.delay_ms;
// @ts-expect-error: a quantity has a unit
new Policy({ delay: { measurement_interval: 30 } });
// @ts-expect-error: there is no such kind
decode("", { kind: "rip" });
