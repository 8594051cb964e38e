import { isDeepStrictEqual } from 'node:util';
import { groupBy, messageOf, parseYamlFile, valueAt } from '../../src/base/index.ts';
import { compare, readExpectation, type Keys } from '../compare/index.ts';
import { splicesFor } from './yaml/edit.ts';
import { settleSharing, type ResultEdit } from './plan/sharing.ts';
import type { SuiteToUpdate, ResultSite } from './plan/result-site.ts';
import { applySplices } from './yaml/spans.ts';
import { planResults } from './plan/plan.ts';
import { createPrinter } from './print.ts';
import type { Update, UpdateRequest } from './update-request.ts';

/** The suite's text with the results that differ rewritten, as far as that is safe. It touches no file. */
export function updateSuite({ text, path, format, runs, accept, file, encoding }: UpdateRequest): Update {
  const parsed = file?.text === text ? file : parseYamlFile(text, path);
  const suite = { file: parsed, format, accept, printer: createPrinter(encoding) };
  const plans = planResults(suite, runs);
  const { changes, refusals } = settleSharing(suite, plans);
  const applied = applyVerifiedEdits(suite, changes);

  const rewritten = new Set(changes.flatMap((change) => (applied.rejected.has(change) ? [] : change.sites)));
  for (const [{ sites }, flaw] of applied.rejected) {
    const message = `the result cannot be written here, as ${flaw}; edit it by hand`;
    for (const site of sites) refusals.set(site, { reason: 'unwritable', message });
  }
  const describe = (site: ResultSite) => ({
    keys: site.test,
    place: site.old.place,
    engines: site.runs.map((run) => run.engine),
  });
  const sites = plans.map((plan) => plan.site);
  return {
    text: applied.text,
    written: sites
      .filter((site) => rewritten.has(site))
      .map((site) => ({ ...describe(site), unchecked: site.unchecked })),
    refused: sites.flatMap((site) => {
      const refusal = refusals.get(site);
      return refusal ? [{ ...describe(site), ...refusal }] : [];
    }),
  };
}

/**
 * Makes the changes, and proves the new text by reading it again. That is one parse unless the proof
 * fails; then the changes at fault are found by halving, and `rejected` says what was wrong with each.
 * @param changes from the bottom of the file up
 */
function applyVerifiedEdits(suite: SuiteToUpdate, changes: readonly ResultEdit[]) {
  let { text } = suite.file;
  let accepted: readonly ResultEdit[] = [];
  const rejected = new Map<ResultEdit, string>();

  function attempt(batch: readonly ResultEdit[]): void {
    const [first] = batch;
    if (!first) return;
    const all = [...accepted, ...batch];
    const candidate = edited(suite, all);
    const flaw = findFlaw(suite, candidate, all);
    if (flaw === undefined) [text, accepted] = [candidate, all];
    else if (batch.length === 1) rejected.set(first, flaw);
    else
      for (const half of [batch.slice(0, batch.length >> 1), batch.slice(batch.length >> 1)]) attempt(half);
  }
  attempt(changes);
  return { text, rejected };
}

function edited(
  { file: { text, document }, printer }: SuiteToUpdate,
  changes: readonly ResultEdit[],
): string {
  const source = { text, printer, newline: /\r?\n/.exec(text)?.[0] ?? '\n' };
  const assignments = changes.toReversed().flatMap((change) => change.assignments);
  return document.contents ? applySplices(text, splicesFor(source, document.contents, assignments)) : text;
}

function findFlaw(
  { file: before, format }: SuiteToUpdate,
  text: string,
  changes: readonly ResultEdit[],
): string | undefined {
  try {
    const after = parseYamlFile(text, before.path);
    const reach = changes.flatMap((change) => change.reach);
    if (!isSameOutside(before.data, after.data, reach)) return 'something else in the file would change';
    for (const { keys, runs } of changes.flatMap((change) => change.sites)) {
      const expectation = readExpectation(after, keys, format);
      for (const { outcome } of runs) {
        const verdict = compare(expectation, outcome);
        if (!verdict.ok) return `it would not read back the same (${verdict.summary})`;
      }
    }
    return undefined;
  } catch (error) {
    return `the file would not be valid (${messageOf(error)})`;
  }
}

/** Whether two values are equal, except at and under the places in `reach`. */
function isSameOutside(before: unknown, after: unknown, reach: readonly Keys[]): boolean {
  if (reach.length === 0) return isDeepStrictEqual(before, after);
  if (reach.some((keys) => keys.length === 0)) return true;
  const byFirstKey = groupBy(reach, ([key]) => String(key));
  const below = (key: string) => byFirstKey.get(key)?.map((keys) => keys.slice(1)) ?? [];
  const keys = new Set([before, after].flatMap((value) => Object.keys(value ?? {})));
  return [...keys].every((key) => isSameOutside(valueAt(before, [key]), valueAt(after, [key]), below(key)));
}
