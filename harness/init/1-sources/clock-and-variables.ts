// Chooses the clock and the variables that a suite needs before it can build anything.
import { allOf, parseInstant, templateMentions, templatesOf, warnOnFailure } from '../../../src/index.ts';
import type { ProjectDefinition, Resource } from '../../../src/index.ts';
import { dayMs } from '../days.ts';

const weekMs = 7 * dayMs;
/** This is a Wednesday, so that the days before it cross the start of a week and of a month. */
const usualNow = Date.UTC(2025, 2, 5, 12);

/** A fixed time, at least a week past every date from which the project keeps rows. */
export function chooseNow({ resources, variables }: ProjectDefinition): number {
  const texts = resources.flatMap(templatesOf).map(({ text }) => text);
  const starts = texts.flatMap((text) =>
    [...text.matchAll(/>=?\s*[a-z]*\s*\(?'(20[0-8]\d-\d\d-\d\d)/gi)].map((match) => match[1]),
  );
  const dates = [...starts, ...Object.values(variables).filter((value) => /^20[0-8]\d-/.test(value))];
  const latest = Math.max(0, ...dates.map((date) => parseInstant(date ?? '') ?? 0));
  return usualNow + Math.max(0, Math.ceil((latest - usualNow) / weekMs) + 1) * weekMs;
}

/** A value for each variable that these resources read and `rill.yaml` does not set. */
export function guessVariables(
  resources: readonly Resource[],
  project: ProjectDefinition,
): Record<string, string> {
  const isSet = (name: string) =>
    Object.keys(project.variables).some((each) =>
      `${each.toLowerCase()}.`.startsWith(`${name.toLowerCase()}.`),
    );
  const sources = resources.filter(({ kind }) => kind !== 'connector').flatMap(templatesOf);
  const entries = sources.flatMap((source) =>
    templateMentions(source)
      .filter(({ root, name }) => root === 'env' && !isSet(name))
      .map(({ name, fallback }) => [name, String(fallback ?? guess(name, source.text))] as const),
  );
  return Object.fromEntries(entries);
}

/** In `prod` a failed data test or partition is only a warning, so a suite needs these variables to fail on one. */
export function failureVariables(
  project: ProjectDefinition,
  warns: (code: string) => boolean,
): Record<string, string> {
  const hasPartitions = allOf(project, 'model').some(({ partitions }) => partitions);
  return Object.fromEntries(
    Object.entries(warnOnFailure)
      .filter(([code]) => hasPartitions || code !== 'partitions_failed')
      .map(([code, variable]) => [variable, String(warns(code))]),
  );
}

function guess(name: string, template: string): string {
  if (/date|since|start|from|cutoff/i.test(name)) return '2025-01-01';
  if (/days|limit|max/i.test(name)) return '100';
  if (/grain/i.test(name)) return 'day';
  if (/time_?zone|(^|_)tz$/i.test(name)) return 'UTC';
  if (/domain/i.test(name)) return 'example.com';
  const before = template.slice(0, template.indexOf(name));
  return /'[^']*\{\{[^{}]*$/.test(before) && before.split("'").length % 2 === 0 ? name : '1';
}
