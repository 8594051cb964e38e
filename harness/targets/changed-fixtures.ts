import { didYouMean, SluiceError } from '../../src/base/index.ts';
import type { Change, Setup } from '../suite/suite.ts';

/** The fixtures after a step's changes. Throws if the step removes one that is not there. */
export function changedFixtures(before: Setup['fixtures'], changes: Change['fixtures']): Setup['fixtures'] {
  for (const [name, rows] of Object.entries(changes)) {
    if (rows || Object.hasOwn(before, name)) continue;
    const hint = didYouMean(name, Object.keys(before));
    throw new SluiceError('project', `there is no fixture "${name}" to remove${hint}`);
  }
  const merged = Object.entries({ ...before, ...changes });
  return Object.fromEntries(merged.flatMap(([name, rows]) => (rows ? [[name, rows]] : [])));
}
