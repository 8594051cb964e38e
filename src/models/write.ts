import type { Notes, TableChange } from '../engines/engine.ts';
import { replaceTokens } from '../connectors/statements.ts';
import { quoteName } from '../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens } from '../sql/tokens.ts';
import type { Build, RunData } from './build.ts';
import { openInput } from './input.ts';
import { withRetries } from './retry.ts';
import { outputOf } from './shape.ts';

export interface Write {
  /** The model's own table, or one that is being built aside. */
  readonly table: string;
  /** False to make the table anew. */
  readonly adds: boolean;
  readonly data: RunData;
  readonly partition?: { readonly key: string; readonly isNew: boolean };
  readonly settle: TableChange['settle'];
}

/** Runs the model's query once, into a table. */
export async function writeRows(
  build: Build,
  { table, adds, data, partition, settle }: Write,
): Promise<void> {
  const { engine, ledger, signal } = build;
  const { shape, strategy, tagsRows } = outputOf(build, data);
  const isAside = table !== build.model.output.table;
  const redirect = (sql: string): string => (isAside ? redirectOwnTable(build, sql, table) : sql);
  let notes: Notes = new Map();

  await withRetries(build, async () => {
    const { source, hooks, readsCopies, release } = await openInput(build, data);
    const stored = readsCopies && shape.kind === 'view' ? { ...shape, kind: 'table' as const } : shape;
    const write = () =>
      engine.tables.write(
        {
          table,
          shape: isAside ? { ...shape, kind: 'table', properties: asideProperties(shape) } : stored,
          source: 'sql' in source ? { sql: redirect(source.sql) } : source,
          mode: adds ? strategy : 'replace',
          hooks: { before: hooks.before.map(redirect), after: hooks.after.map(redirect) },
          partition: tagsRows ? partition : undefined,
          settle: async (query) => (notes = await settle(query)),
        },
        { signal, observer: build.observer },
      );
    await build.whenFree(write).finally(release);
  }).catch(async (error: unknown) => {
    await ledger.readAgain(engine, table).catch(() => {});
    throw error;
  });
  if (adds) ledger.extended(engine, table, notes);
  else ledger.replaced(engine, table, notes);
}

/** A dictionary's key is not a key of the table that holds its rows. */
function asideProperties({ kind, properties }: TableChange['shape']): TableChange['shape']['properties'] {
  return kind === 'dictionary' ? { ...properties, primary_key: undefined } : properties;
}

/** While a table is built aside, its model's SQL means that one by its own name. */
function redirectOwnTable({ model, engine }: Build, sql: string, aside: string): string {
  const tokens = significantTokens(sql, engine.syntax);
  const own = tokens.filter((token, at) => {
    if (nameOf(token)?.toLowerCase() !== model.output.table.toLowerCase() || tokens[at - 1]?.text === '.')
      return false;
    return (
      tokens[at + 1]?.text === '.' || isKeyword(tokens[at - 1], 'FROM', 'JOIN', 'INTO', 'UPDATE', 'TABLE')
    );
  });
  return replaceTokens(sql, new Map(own.map((token) => [token, quoteName(aside, engine.syntax)])));
}
