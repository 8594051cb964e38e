export const hourMs = 3_600_000;
export const dayMs = 24 * hourMs;

export function startOfDay(ms: number): number {
  return ms - (ms % dayMs);
}
