import type { OlapConnection } from '../../connectors/connection.ts';
import { type Place, SluiceError, errorCode } from '../../base/errors.ts';
import type { TableSource } from '../../project/metrics-view.ts';
import { printSelect } from '../../sql/print.ts';
import type { Select, Table } from '../../sql/tree.ts';
import type { Column } from '../../base/values/result.ts';

/** What building a view needs from outside. A view need not be in any catalog to be built. */
export interface Surroundings {
  readonly connection: OlapConnection;
  /** The table that a source names, built if it is a model. */
  readonly tableOf: (source: TableSource) => Promise<Table>;
  /** An in-memory DuckDB, for selectors in its COLUMNS syntax. */
  readonly scratch: () => Promise<OlapConnection>;
}

/** Something of the view's that the engine is asked about. */
export interface Subject {
  /** Such as `measure "revenue"`. */
  readonly title: string;
  readonly place: Place;
  /** The likely remedy, should the engine refuse it. */
  readonly hint?: string | undefined;
}

export function invalid({ title, place }: Subject, problem: string, cause?: unknown): SluiceError {
  return new SluiceError('project', `${title}: ${problem}`, { code: errorCode(cause), place, cause });
}

/** A statement's columns. If the engine refuses it, that is the subject's fault. */
export async function probe(
  connection: OlapConnection,
  subject: Subject,
  select: () => Select,
): Promise<readonly Column[]> {
  try {
    return await connection.describe(printSelect(select(), connection.dialect));
  } catch (error) {
    if (!(error instanceof SluiceError) || (error.kind !== 'query' && error.kind !== 'request')) throw error;
    throw invalid(subject, subject.hint ? `${error.message}\n${subject.hint}` : error.message, error);
  }
}

/** One column for each field, from one statement; only if that fails is each tried alone, to name the one at fault. */
export async function probeEach<Field>(
  connection: OlapConnection,
  fields: readonly Field[],
  subjectOf: (field: Field) => Subject,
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
