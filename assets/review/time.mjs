// Device time, in seconds, as in sleepqc/clock.py. It is read as if it were UTC, so the browser's zone plays no part.

export const MINUTE = 60;
export const HOUR = 3600;

export const iso = (time) => new Date(time * 1000).toISOString().slice(0, -1);

export const clockText = (time) => iso(time).slice(11, 16);

export const nearestMinute = (time) => Math.round(time / MINUTE) * MINUTE;

export function durationText(seconds) {
  const [hours, minutes] = [Math.floor(seconds / HOUR), (seconds % HOUR) / MINUTE];
  return [hours && `${hours} h`, minutes && `${minutes} min`].filter(Boolean).join(" ");
}
