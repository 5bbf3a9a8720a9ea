// Device time and local time, in seconds, as in sleepqc/clock.py and sleepqc/zone.py.
// Both are read as if they were UTC, so the browser's zone plays no part.

export const MINUTE = 60;
export const HOUR = 3600;
export const DAY = 86400;

const NO_ZONE = [{ start: -Infinity, end: Infinity, shift_s: 0, change: "" }];

/** The open recording's wall clock: from `start` to `end`, local time is device time plus `shift_s`. */
export let steps = NO_ZONE;

export function setClock(clock) {
  const bounded = (step, i) => ({ ...step, start: i ? step.start : -Infinity, end: clock[i + 1]?.start ?? Infinity });
  steps = clock.length ? clock.map(bounded) : NO_ZONE;
}

const stepAt = (time) => steps.find(({ end }) => time < end);

export const localTime = (time) => time + stepAt(time).shift_s;

export const iso = (time) => new Date(time * 1000).toISOString().slice(0, -1);

/** `23:41`, or `01:30 GMT` for a time that comes twice. */
export const clockText = (time) => preciseText(time, false);

export function preciseText(time, withSeconds) {
  const local = localTime(time);
  const passes = steps.filter((step) => stepAt(local - step.shift_s) === step);
  const text = iso(local).slice(11, withSeconds ? 19 : 16);
  return passes.length > 1 ? `${text} ${stepAt(time).abbreviation}` : text;
}

/** The local date, as `{ weekday: "Sun", day: 27, month: "Oct", year: "2024" }`. */
export function dateParts(time) {
  const [weekday, day, month, year] = new Date(localTime(time) * 1000).toUTCString().split(/,? /);
  return { weekday, day: Number(day), month, year };
}

export const nearestMinute = (time) => Math.round(time / MINUTE) * MINUTE;

export function durationText(seconds) {
  const [hours, minutes] = [Math.floor(seconds / HOUR), (seconds % HOUR) / MINUTE];
  return [hours && `${hours} h`, minutes && `${minutes} min`].filter(Boolean).join(" ");
}

const TYPED = /^(\d{1,2}?)(?:[:.,h ]?(\d\d))?\s*(?:([ap])\.?(?:m\.?)?|h|uhr)?$/; // as in sleepqc/typed_time.py

/** The time nearest to `near` at which the wall clock reads as typed, such as `23:15` or `01:30 GMT`; or else null. */
export function typedTime(text, near) {
  const words = text.trim().toUpperCase().split(" ");
  const zone = steps.some(({ abbreviation }) => abbreviation === words.at(-1)) ? words.pop() : null;
  const [, hours, minutes = 0, half] = TYPED.exec(words.join(" ").toLowerCase()) ?? [];
  if (!(hours <= 24 && minutes <= 59) || (half && !(hours >= 1 && hours <= 12))) return null;
  const clock = (half ? (hours % 12) + (half === "p" ? 12 : 0) : hours) * HOUR + minutes * MINUTE;
  const local = clock + Math.round((localTime(near) - clock) / DAY) * DAY;
  const readings = steps.filter((step) => stepAt(local - step.shift_s) === step);
  const meant = readings.find(({ abbreviation }) => abbreviation === zone) ?? readings[0];
  return meant ? local - meant.shift_s : null;
}
