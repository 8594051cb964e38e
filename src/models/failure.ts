import { OutOfReachError } from '../connectors/out-of-reach.ts';
import { messageOf, SluiceError, type Place } from '../base/errors.ts';
import type { Model } from '../project/model.ts';
import type { Project } from './build.ts';
import { placeOfCulprit } from './culprit.ts';

/** Gives an error that has no place this one. */
export async function at<T>(place: Place | undefined, task: () => Promise<T>): Promise<T> {
  try {
    return await task();
  } catch (error) {
    if (!(error instanceof SluiceError) || error.place || error instanceof OutOfReachError) throw error;
    throw error.with({ place });
  }
}

/** Whatever went wrong in a build, as an error that names the model. */
export function modelError(model: Model, error: unknown, { connectors }: Project): SluiceError {
  const known = error instanceof SluiceError ? error : undefined;
  if (known?.kind === 'aborted') return known;
  const advice = error instanceof OutOfReachError && connectors.sandboxed ? fixtureAdvice(model.name) : '';
  const message = connectors.redaction.apply(`model "${model.name}": ${messageOf(error)}${advice}`);
  const culprit = known?.kind === 'query' ? placeOfCulprit(model.input, known.message) : undefined;
  const place = (advice ? undefined : known?.place) ?? culprit ?? model.place;
  return new SluiceError(known?.kind === 'unavailable' ? 'unavailable' : 'project', message, {
    code: known?.code,
    place,
    cause: known ? undefined : error,
  });
}

export function fixtureAdvice(name: string): string {
  const key = /^[\w-]+$/.test(name) ? name : JSON.stringify(name);
  return `. Give it a fixture:\n\nfixtures:\n  ${key}:\n    csv: |\n      <its columns>\n      <a few rows>`;
}
