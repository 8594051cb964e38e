// The one register of differences from Rill. Every report, and `docs/differences.md`, is made from it.
import type { Place } from '../errors.ts';
import { didYouMean } from '../text/nearest.ts';
import { apiDifferences } from './areas/apis.ts';
import { connectorDifferences } from './areas/connectors.ts';
import { druidDifferences } from './areas/druid.ts';
import { metricsSqlDifferences } from './areas/metrics-sql.ts';
import { modelDifferences } from './areas/models.ts';
import { projectDifferences } from './areas/projects.ts';
import { queryDifferences } from './areas/queries.ts';
import { resolverDifferences } from './areas/resolvers.ts';
import { securityDifferences } from './areas/security.ts';
import { timeDifferences } from './areas/time.ts';
import { viewDifferences } from './areas/views.ts';
import type { Difference } from './difference.ts';

/** The differences under the headings that the manual gives them. */
export const differencesByArea = {
  Security: securityDifferences,
  'Project files': projectDifferences,
  'Metrics views': viewDifferences,
  Models: modelDifferences,
  Connectors: connectorDifferences,
  APIs: apiDifferences,
  'Metrics queries': queryDifferences,
  'Metrics SQL': metricsSqlDifferences,
  Time: timeDifferences,
  'Other resolvers': resolverDifferences,
  Druid: druidDifferences,
};

type Areas = typeof differencesByArea;

export type DifferenceId = { [Area in keyof Areas]: keyof Areas[Area] }[keyof Areas];

export const differences = Object.assign({}, ...Object.values(differencesByArea)) as Readonly<
  Record<DifferenceId, Difference>
>;

/** Tells the user that a line of theirs relies on a difference. It is a warning event, and a project's warning. */
export interface DifferenceReport<At extends Place | undefined = Place | undefined> {
  readonly type: 'warning';
  readonly difference: DifferenceId;
  readonly message: string;
  readonly place: At;
}

/**
 * Makes the report of a difference. `place` is undefined where the caller's own question relies on it.
 * `subject` names the thing at fault, such as `the measure "spent"`, if the line alone does not show it.
 */
export function reportOf<At extends Place | undefined>(
  id: DifferenceId,
  place: At,
  subject?: string,
): DifferenceReport<At> {
  const { rill, instead } = differences[id];
  const message = `${subject === undefined ? '' : `${subject}${subject.endsWith('?') ? '' : ':'} `}${rill} ${instead} [${id}]`;
  return { type: 'warning', difference: id, message, place };
}

/** Whether a project file that relies on this difference is an error, and not only a warning. */
export function breaksProduction(id: DifferenceId): boolean {
  const { severity, warnsOnly } = differences[id];
  return severity !== 'differs' && !warnsOnly;
}

/** Whether Rill does this on a connector with this driver. */
export function appliesTo(id: DifferenceId, driver: string): boolean {
  return (differences[id].engine ?? driver) === driver;
}

/** Says what is wrong with an id that a user gave, if it is not in the register. */
export function unknownDifference(id: string): string | undefined {
  if (Object.hasOwn(differences, id)) return undefined;
  return `there is no difference "${id}"${didYouMean(id, Object.keys(differences))}`;
}
