import { sourceText } from '../../base/errors.ts';
import type { Result } from '../../base/values/result.ts';
import { withoutConnecting } from '../../engines/duckdb/statements/attachments.ts';
import type { ProjectDefinition } from '../../project/resources.ts';
import { sameName } from '../../project/names.ts';
import { nameOf, significantTokens } from '../../sql/tokens.ts';
import { systemClock } from '../../time/clock.ts';
import { standInTable } from './fixture-names.ts';
import { flavourOf, rendered } from './outside-reads.ts';
import { applyEdits, editsFor, readsIn } from './sql-reads.ts';
import { fixturesOfSqlRead, unionOf } from './stand-ins.ts';

export interface StandInContext {
  readonly project: ProjectDefinition;
  readonly environment: string;
  readonly fixtures: Readonly<Record<string, Result>>;
}

const action = /\{\{[^]*?\}\}/g;
const printsNothing = /^\{\{-?\s*(if|else|end|range|with|\/\*)/;

/**
 * Puts each fixture's `standInTable` in the place of its read, in SQL that another program will render. A read
 * whose path depends on the run, as a partition's does, stays as it is.
 */
export function templateWithStandIns(template: string, connector: string, context: StandInContext): string {
  const { project, environment, fixtures } = context;
  const { syntax, readers } = flavourOf(project, connector);
  if (readers.length === 0) return template;
  const names = Object.keys(fixtures);
  const text = withoutConnecting(template, names);
  // Each action is masked by as many characters, so that offsets hold and its quotes end no string.
  const masked = text.replace(action, (each) => (printsNothing.test(each) ? ' ' : '_').repeat(each.length));
  const edits = readsIn(masked, syntax, readers).flatMap((read) => {
    const source = sourceText(`FROM ${text.slice(read.start, read.end)}`, { path: '', line: 1 });
    const sql = rendered(source, { environment, variables: project.variables, clock: systemClock });
    const [actual] = /\.(partition|split|state|args|user)\b/.test(source.text.match(action)?.join() ?? '')
      ? []
      : readsIn(sql, syntax, readers);
    const found = actual ? fixturesOfSqlRead(actual, connector, names) : [];
    const tables = new Map(
      found.map((name) => [standInTable(name), { columns: fixtures[name]?.columns ?? [] }]),
    );
    return found.length > 0 ? editsFor(read, unionOf(tables, syntax)) : [];
  });
  // A fixture in a schema is also a table of its whole name, in quotes.
  const quoted = significantTokens(masked, syntax).flatMap((token) => {
    const name = names.find((each) => token.kind === 'quoted_name' && sameName(each, nameOf(token) ?? ''));
    return name === undefined
      ? []
      : { start: token.offset, end: token.offset + token.text.length, text: standInTable(name) };
  });
  return applyEdits(text, [...edits, ...quoted]);
}
