import type { WarningEvent } from '../../base/events.ts';
import type { OlapConnection } from '../../connectors/connection.ts';
import { type Place, SluiceError, errorCode } from '../../base/errors.ts';
import type { TableSource } from '../../project/metrics-view.ts';
import type { ProjectDefinition } from '../../project/resources.ts';
import { printSelect } from '../../sql/print.ts';
import type { Select, Table } from '../../sql/tree.ts';
import type { Column } from '../../base/values/result.ts';

/** What building a view needs from outside. A view need not be in any catalog to be built. */
export interface ViewBuildContext {
  readonly connection: OlapConnection;
  readonly project: ProjectDefinition;
  readonly tableOf: (source: TableSource) => Promise<Table>;
  /** An in-memory DuckDB, for selectors in its COLUMNS syntax. */
  readonly scratch: () => Promise<OlapConnection>;
  /** Takes the warnings about a view that builds. Each request on the view hears them. */
  readonly warn: (warning: WarningEvent) => void;
}

/** The part of a view that is being checked against the engine, as an error names it. */
export interface ProbeSubject {
  /** The title opens the error's message, as in `measure "revenue"`. */
  readonly title: string;
  readonly place: Place;
  /** Advice that is added to the message if the engine refuses the statement. */
  readonly hint?: string | undefined;
}

export function viewError({ title, place }: ProbeSubject, problem: string, cause?: unknown): SluiceError {
  return new SluiceError('project', `${title}: ${problem}`, { code: errorCode(cause), place, cause });
}

/** Asks the engine for a statement's columns. An error from the engine is reported against `subject`. */
export async function probe(
  connection: OlapConnection,
  subject: ProbeSubject,
  select: () => Select,
): Promise<readonly Column[]> {
  try {
    return await connection.describe(printSelect(select(), connection.dialect));
  } catch (error) {
    if (!(error instanceof SluiceError) || (error.kind !== 'query' && error.kind !== 'request')) throw error;
    throw viewError(subject, subject.hint ? `${error.message}\n${subject.hint}` : error.message, error);
  }
}

/** Gives the error with which the engine refuses a statement, or undefined if it takes it. */
export async function faultOf(probing: Promise<unknown>): Promise<SluiceError | undefined> {
  try {
    await probing;
    return undefined;
  } catch (error) {
    if (error instanceof SluiceError && ['project', 'query', 'request'].includes(error.kind)) return error;
    throw error;
  }
}

/** Probes all fields in one statement. If that fails, it tries each alone, to name the field at fault. */
export async function probeEach<Field>(
  connection: OlapConnection,
  fields: readonly Field[],
  subjectOf: (field: Field) => ProbeSubject,
  select: (fields: readonly Field[]) => Select,
): Promise<readonly Column[]> {
  const [first] = fields;
  if (first === undefined) return [];
  try {
    return await probe(connection, subjectOf(first), () => select(fields));
  } catch (error) {
    for (const field of fields) await probe(connection, subjectOf(field), () => select([field]));
    throw error;
  }
}
