import colors from 'tinyrainbow';

const barWidth = 20;

/** Draws a percentage as a bar, which is full only at 100%. */
export function bar(percent: number, color = percent === 100 ? colors.green : colors.yellow): string {
  const filled = Math.floor((percent * barWidth) / 100);
  return color('█'.repeat(filled)) + colors.dim('░'.repeat(barWidth - filled));
}

/** A row of a table of scores, whose columns 1 and 3 are numbers. */
export function scoreRow(label: string, part: number, whole: number, percent: number): string[] {
  return [label, `${part} of ${whole}`, bar(percent), `${percent.toFixed(1)}%`];
}
