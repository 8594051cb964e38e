/** Rounded down to a tenth, so that 100 means all. Nothing of nothing is 100. */
export function percentOf(part: number, whole: number): number {
  return whole === 0 ? 100 : Math.floor((part * 1000) / whole) / 10;
}
