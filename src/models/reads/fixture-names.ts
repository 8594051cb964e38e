// Which fixtures a path or a table's name stands for.
import { createHash } from 'node:crypto';
import { keyPattern } from '../../connectors/stores/pattern.ts';
import { shortUri } from '../../connectors/stores/schemes.ts';

/** What a template prints for a value that it lacks, such as a secret in a test. */
export const noValue = '<no value>';

/** Whether a fixture's name may be a path or a qualified table. A suite with none pays nothing for them. */
export function mayNameRead(fixture: string): boolean {
  return /[./*]/.test(fixture);
}

/** The fixture's name for a path. It holds no secret, and has `*` for whatever a template could not fill in. */
export function pathName(path: string): string {
  return shortUri(path.replaceAll(noValue, '*')).replace(/^(\.\/)+/, '');
}

/** The fixture that the path names, or all those that it matches as a glob, or one whose own glob matches it. */
export function fixturesOfPath(path: string, fixtures: readonly string[]): string[] {
  const candidates = fixtures.filter(mayNameRead);
  const wanted = pathName(path).toLowerCase();
  const same =
    candidates.find((name) => name.toLowerCase() === path.toLowerCase()) ??
    // Two queries on one address may have a fixture each, so a name with a query matches only that query.
    candidates.find((name) => name.replace(/^(\.\/)+/, '').toLowerCase() === wanted);
  if (same !== undefined) return [same];
  const pattern = candidates.length > 0 ? keyPattern(wanted) : undefined;
  const matches = candidates.filter((name) => pattern?.matches(pathName(name).toLowerCase())).sort();
  if (matches.length > 0) return matches;
  const globs = candidates.filter(
    (name) => name.includes('*') && keyPattern(pathName(name).toLowerCase())?.matches(wanted),
  );
  // Of several globs, the longest is likely the narrowest.
  return globs.sort((a, b) => b.length - a.length).slice(0, 1);
}

/** The fixture with the first of these names. A default schema may be left out on either side. */
export function fixtureOfTable(names: readonly string[], fixtures: readonly string[]): string | undefined {
  const exactly = (name: string) => name.toLowerCase();
  const loosely = (name: string) => exactly(name).replace(/(?<=\.)(main|public)\.(?=[^.]+$)/, '');
  return [exactly, loosely]
    .flatMap((key) => names.flatMap((name) => fixtures.filter((fixture) => key(fixture) === key(name))))
    .at(0);
}

/** The name of the table that holds a fixture for a read. No engine can take it for a file or a schema. */
export function standInTable(fixture: string): string {
  const name = fixture.toLowerCase();
  const hash = createHash('sha256').update(name).digest('hex').slice(0, 8);
  return `fixture_${name.replace(/[^a-z\d]+/g, '_').slice(-40)}_${hash}`;
}
