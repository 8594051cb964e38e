import colors from 'tinyrainbow';

const barWidth = 20;

export function bar(percent: number, color = percent === 100 ? colors.green : colors.yellow): string {
  const filled = Math.floor((percent * barWidth) / 100);
  return color('█'.repeat(filled)) + colors.dim('░'.repeat(barWidth - filled));
}

/** A row of a table of scores, whose columns 1 and 3 are numbers. */
export function scoreRow(label: string, part: number, whole: number, percent: number): string[] {
  return [label, `${part} of ${whole}`, bar(percent), `${percent.toFixed(1)}%`];
}

/** The percentage is rounded down to a tenth, so that 100 means all. An empty whole counts as 100. */
export function percentOf(part: number, whole: number): number {
  return whole === 0 ? 100 : Math.floor((part * 1000) / whole) / 10;
}
