import { parseGoDuration } from '../time/duration.ts';

/** Parses a Go duration, or a bare number of seconds, into milliseconds. */
export function parseDuration(text: string): number {
  const milliseconds = /^\d+$/.test(text) ? Number(text) * 1000 : parseGoDuration(text);
  if (milliseconds < 0) throw new Error('a duration cannot be negative');
  return milliseconds;
}
