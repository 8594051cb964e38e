/** The percentage is rounded down to a tenth, so that 100 means all. An empty whole counts as 100. */
export function percentOf(part: number, whole: number): number {
  return whole === 0 ? 100 : Math.floor((part * 1000) / whole) / 10;
}
