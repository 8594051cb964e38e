// Puts fixtures at the files and tables that a model, an API or an alert reads, so that its own SQL runs.
import {
  engineOfConnector,
  fixturesOfRead,
  flavourOf,
  isFullPath,
  outsideReads,
  outsideTables,
  readsIn,
  templatesOf,
} from '../../../src/index.ts';
import type { Model, OutsideRead, Resource } from '../../../src/index.ts';
import { existingFixture } from '../existing-suite.ts';
import type { ScratchProject, ScratchSession } from '../scratch-project.ts';
import { knownRowLimit, type ExternalSource } from './external-source.ts';
import { storedColumnsOf } from './stored-columns.ts';

/** Gives a source for each read. One that the project can answer itself has its known rows. */
export async function sourcesAtReads(
  reader: Resource,
  variables: Readonly<Record<string, string>>,
  scratch: ScratchProject,
  session: ScratchSession,
): Promise<ExternalSource[]> {
  const { project, environment, existing } = scratch;
  const withVariables = { ...project, variables: { ...project.variables, ...variables } };
  const reads =
    reader.kind === 'model'
      ? outsideReads(withVariables, reader, environment).filter((each) => !isMadeByHook(each, reader))
      : outsideTables(withVariables, reader, environment);
  const sources: ExternalSource[] = [];
  for (const read of reads) {
    const given = fixturesOfRead(read, Object.keys(existing?.setup.fixtures ?? {}));
    const source = {
      name: read.fixture,
      model: undefined,
      read,
      readers: [reader],
      origin: `what the ${reader.kind === 'api' ? 'API' : reader.kind} ${reader.name} reads`,
    };
    if (given.length === 0)
      sources.push({
        ...source,
        ...(reader.kind === 'model' && (await whatIsAtHand(read, reader, scratch, session))),
      });
    sources.push(
      ...given.map((name) => ({ ...source, name, existingRows: existingFixture(existing, name)?.result })),
    );
  }
  return sources;
}

function isMadeByHook({ kind, name }: OutsideRead, model: Model): boolean {
  const made = templatesOf(model).flatMap(({ text }) => [
    ...text.matchAll(/\bcreate\b[\w ]*?\b(?:table|view)\s+(?:if not exists\s+)?([\w.]+)/gi),
  ]);
  return kind === 'schema' && made.some(([, table]) => table === name);
}

async function whatIsAtHand(
  read: OutsideRead,
  model: Model,
  scratch: ScratchProject,
  { ask }: ScratchSession,
): Promise<Pick<ExternalSource, 'knownRows' | 'storedColumns'>> {
  const { project } = scratch;
  const { connector, name } = read;
  const { syntax, readers } = flavourOf(project, connector);
  const sql = model.input.sql?.text ?? '';
  const call = readsIn(sql, syntax, readers).find(({ names }) => names.includes(name));
  const isInProject = read.kind !== 'table' && !name.includes('://') && !isFullPath(name);
  if (call && !call.connects && isInProject && engineOfConnector(project, connector)) {
    const properties = {
      sql: `SELECT * FROM ${sql.slice(call.start, call.end)} LIMIT ${knownRowLimit}`,
      connector,
    };
    const { result } = await ask({ resolver: 'sql', properties });
    // To ClickHouse, a pattern that matches no file is an empty table with the columns that the call names.
    if (result) return result.rows.length > 0 ? { knownRows: result } : { storedColumns: result.columns };
  }
  return { storedColumns: await storedColumnsOf(read, scratch) };
}
