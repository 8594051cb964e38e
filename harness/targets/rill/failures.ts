// Why a part of the project cannot answer on Rill, told at its place in the user's own files.
import { SluiceError } from '../../../src/base/index.ts';
import { UnsupportedError, type SessionSetup } from '../target.ts';
import type { ProjectCopy } from './copy/project-copy.ts';
import { originOf, standInPath, type ProjectPart } from './copy/project-parts.ts';
import { parseFailures, pathOf, typeOf, type RillFailure, type RillResource } from './process/resources.ts';

/** The error for the first of these parts that Rill was not given. A model's tells more than its connector's. */
export function firstWithheld(
  parts: readonly ProjectPart[],
  copy: ProjectCopy,
  setup: SessionSetup,
): Error | undefined {
  const held = parts.filter(({ id }) => copy.withheld.has(id));
  const error = copy.withheld.get((held.find(({ kind }) => kind !== 'connector') ?? held[0])?.id ?? '');
  if (!(error instanceof SluiceError)) return error;
  // A suite in Rill's format may name any connector, and the built-in target skips such a test too.
  if (setup.engine === undefined && error.kind === 'unavailable') return new UnsupportedError(error.message);
  const place = error.place && originOf(setup, error.place);
  // The question was never asked, so this must not pass for an expected error.
  const kind = error.kind === 'unavailable' || error.kind === 'aborted' ? error.kind : 'project';
  return error.with({ kind, place: place?.path ? place : error.place });
}

/** The error for `rill.yaml`, or else for the first of these parts that Rill could not parse or build. */
export function firstFailure(
  parts: readonly ProjectPart[],
  copy: ProjectCopy,
  resources: readonly RillResource[],
): SluiceError | undefined {
  const failures: RillFailure[] = [
    ...parseFailures(resources),
    ...resources
      // An explore that a metrics view declares can fail while the view itself is sound.
      .filter((each) => each.meta.reconcileError && typeOf(each) !== 'Explore')
      .map((each) => ({ path: pathOf(each), line: undefined, message: each.meta.reconcileError })),
  ];
  const suspects = [
    { subject: 'rill.yaml', paths: ['rill.yaml'] },
    ...parts.map((part) => ({
      subject: `${part.kind === 'unknown' ? 'the file of' : part.kind.replace('_', ' ')} "${part.name}"`,
      paths: [...part.paths, standInPath(part)],
    })),
  ];
  for (const { subject, paths } of suspects) {
    const failure = failures.find(({ path }) => paths.includes(path));
    if (!failure) continue;
    const place = copy.folder.locate({ path: failure.path, line: failure.line ?? 1 });
    return new SluiceError('project', `${subject}: ${copy.redact(failure.message)}`, {
      place: place?.path ? place : undefined,
    });
  }
  return undefined;
}
