import { reportOf } from '../base/differences/register.ts';
import { OutOfReachError } from '../connectors/sandbox.ts';
import { messageOf, SluiceError, type ErrorCode, type Place } from '../base/errors.ts';
import { isTrueText } from '../base/text/flags.ts';
import type { Model } from '../project/model.ts';
import type { BuildContext, ProjectSnapshot } from './build-context.ts';
import { sourceAdvice } from './missing-fixtures.ts';
import { placeOfBlamedName } from './blamed-line.ts';

/** Runs a task, and gives `place` to any error from it that has none. */
export async function withPlace<T>(place: Place | undefined, task: () => Promise<T>): Promise<T> {
  try {
    return await task();
  } catch (error) {
    if (!(error instanceof SluiceError) || error.place || error instanceof OutOfReachError) throw error;
    throw error.with({ place });
  }
}

export function modelError(model: Model, error: unknown, project: ProjectSnapshot): SluiceError {
  const { connectors } = project;
  const known = error instanceof SluiceError ? error : undefined;
  if (known?.kind === 'aborted') return known;
  const advice = error instanceof OutOfReachError && connectors.sandboxed ? sourceAdvice(model, project) : '';
  const message = connectors.redaction.apply(`model "${model.name}": ${messageOf(error)}${advice}`);
  const blamedAt = known?.kind === 'query' ? placeOfBlamedName(model.input, known) : undefined;
  const place = (advice ? undefined : known?.place) ?? blamedAt ?? model.place;
  return new SluiceError(known?.kind === 'unavailable' ? 'unavailable' : 'project', message, {
    code: known?.code,
    missingColumn: known?.missingColumn,
    place,
    cause: known ? undefined : error,
  });
}

/** The variable that decides whether each of these failures is only a warning. */
export const warnOnFailure: Partial<Record<ErrorCode, string>> = {
  data_test_failed: 'rill.model.tests_warn_on_failure',
  partitions_failed: 'rill.model.partitions_warn_on_failure',
};

/**
 * Whether this is a failed data test or partition that the project takes as a warning, as it does by default
 * in `prod`. Either way the failure is told to the build's observer.
 */
export function isOnlyWarning({ code, kind, message, place }: SluiceError, build: BuildContext): boolean {
  const setting = code && kind === 'project' ? warnOnFailure[code] : undefined;
  if (setting === undefined) return false;
  const value = build.definition.variables[setting];
  const warns = value === undefined ? build.environment === 'prod' : isTrueText(value);
  const warning = `${message}\nTo make this a failure, set the variable \`${setting}\` to false.`;
  build.observer(
    warns ? { type: 'warning', message: warning, place, code } : reportOf('failed-model-rows', place),
  );
  return warns;
}
