// Times and advertised values as text for people.
import { type AdvertisementRow, showQuantity } from "../engine.ts";

const DAY_S = 86_400;
/** Times below this, about three years, count from the start of a trace rather than from 1970. */
const FIRST_DATE_S = 1e8;

export const isDate = (timeS: number) => Math.abs(timeS) >= FIRST_DATE_S;

/** The day, which is empty on the first of a trace without dates, and `HH:MM:SS`. */
export function dayAndClock(timeS: number): [day: string, clock: string] {
  const [date = "", clock = ""] = new Date(Math.round(timeS * 1000)).toISOString().split(/[T.]/);
  const days = Math.floor(timeS / DAY_S);
  return [isDate(timeS) ? date : days === 0 ? "" : `${days} d`, clock];
}

export const showInstant = (timeS: number) => dayAndClock(timeS).join(" ").trim();

export function showSent({ metric, value, max_value }: AdvertisementRow): string | null {
  const ends = [value, max_value].filter((end) => end !== null);
  return ends.map((end) => showQuantity(metric, end)).join(" to ") || null;
}
