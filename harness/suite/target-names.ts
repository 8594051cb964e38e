export const targetNames = ['builtin', 'rill'] as const;

export type TargetName = (typeof targetNames)[number];

/** Checks the targets that a flag, an option or `SLUICE_TARGET` names. They come back once each, `builtin` first. */
export function parseTargetNames(given: string | readonly string[]): TargetName[] {
  const names = [given].flat().flatMap((text) => text.trim().split(/\s*,\s*/));
  const unknown =
    names.length === 0 ? '' : names.find((name) => !targetNames.some((known) => known === name));
  if (unknown !== undefined)
    throw new Error(`unknown target "${unknown}"; the targets are ${targetNames.join(' and ')}`);
  return targetNames.filter((name) => names.includes(name));
}

/** Where a test runs, as titles and overrides name it: `duckdb`, or `duckdb on rill`. */
export function runLabel(engine: string, target: TargetName | undefined): string {
  return target === undefined || target === 'builtin' ? engine : `${engine} on ${target}`;
}
