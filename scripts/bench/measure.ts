export function median(samples: readonly number[]): number {
  return samples.toSorted((a, b) => a - b)[Math.floor(samples.length / 2)] ?? Number.NaN;
}

export async function milliseconds(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

export type Target = { readonly atMost: number } | { readonly atLeast: number };

/** Prints one line of the benchmark's table. A missed target is reported, and fails nothing. */
export function printRatio(title: string, ratio: number, target: Target | undefined, detail: string): void {
  if (!target) return console.log(`${title}: ${ratio.toFixed(2)} (${detail})`);
  const [words, met] =
    'atMost' in target
      ? [`at most ${target.atMost}`, ratio <= target.atMost]
      : [`at least ${target.atLeast}`, ratio >= target.atLeast];
  console.log(`${title}: ${ratio.toFixed(2)} (${words}: ${met ? 'met' : 'MISSED'}; ${detail})`);
}
