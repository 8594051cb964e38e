// Lets the tracer follow SQL to the fixtures that stand in for its reads.
import {
  applyEdits,
  editsFor,
  fixturesOfRead,
  flavourOf,
  readsIn,
  type Resource,
} from '../../../src/index.ts';
import type { AnalysisPass } from './column-analysis.ts';
import { unionOf, type TracedRelation } from './sql/traced-relation.ts';

export function fixturesReadBy(reader: Resource, { externals }: AnalysisPass): string[] {
  return [...externals.values()].filter(({ readers }) => readers?.includes(reader)).map(({ name }) => name);
}

/** The fixtures as one table, as a reader of several files gives them. */
export function relationOfFixtures(
  names: readonly string[],
  { relations }: AnalysisPass,
): TracedRelation | undefined {
  const [first, ...others] = names.flatMap((name) => relations.get(name.toLowerCase()) ?? []);
  return first && others.reduce((all, next) => unionOf(all, next, true), first);
}

/** Rewrites each read that has a fixture as the name of a table, which it adds to the pass's relations. */
export function withReadsAsTables(
  sql: string | undefined,
  connector: string,
  reader: Resource,
  pass: AnalysisPass,
): string | undefined {
  const fixtures = fixturesReadBy(reader, pass);
  if (sql === undefined || fixtures.length === 0) return sql;
  const { syntax, readers } = flavourOf(pass.project, connector);
  const files = fixtures.filter((name) => pass.externals.get(name.toLowerCase())?.read?.kind === 'files');
  const edits = readsIn(sql, syntax, readers).flatMap((read) => {
    const kind = read.kind === 'table' && readers.length > 0 ? 'schema' : read.kind;
    const named = read.names.flatMap((name) => fixturesOfRead({ kind, connector, name }, fixtures));
    // The path of a partition is known only in a run.
    const relation = relationOfFixtures(
      named.length === 0 && kind === 'files' && reader.kind === 'model' && reader.partitions ? files : named,
      pass,
    );
    const table = `fixture_${pass.relations.size}`;
    if (relation) pass.relations.set(table, relation);
    return relation ? editsFor(read, table) : [];
  });
  return applyEdits(sql, edits);
}
