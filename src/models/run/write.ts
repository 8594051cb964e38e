import { appliesTo, reportOf } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import { missingColumnsOf } from '../../engines/missing-columns.ts';
import { renderText } from '../../templates/go/index.ts';
import type { TableNotes, TableChange } from '../../engines/table-writer.ts';
import { replaceTokens } from '../../connectors/statements.ts';
import { quoteName } from '../../sql/syntax.ts';
import { isKeyword, nameOf, significantTokens } from '../../sql/tokens.ts';
import { emptyStateIn, templateContext, type BuildContext, type RunTemplateData } from '../build-context.ts';
import { noValue } from '../reads/fixture-names.ts';
import { openInput } from '../input/input.ts';
import { withModelRetries } from './retry.ts';
import { runTemplatesOf } from '../../project/texts.ts';
import { dataForTemplates } from './run-values.ts';
import { resolveOutput } from './output.ts';

interface ModelWrite {
  /** The model's own table, or the one in which it is being rebuilt. */
  readonly table: string;
  /** False to make the table anew. */
  readonly adds: boolean;
  readonly data: RunTemplateData;
  readonly partition?: { readonly key: string; readonly isNew: boolean };
  readonly settle: TableChange['settle'];
}

export async function writeRows(
  build: BuildContext,
  { table, adds, data: given, partition, settle }: ModelWrite,
): Promise<void> {
  const { engine, ledger, signal } = build;
  const data = dataForTemplates(build, runTemplatesOf(build.model), given);
  const { shape, strategy, tagsRows } = resolveOutput(build, data);
  reportKeptRows(build);
  const isAside = table !== build.model.output.table;
  const redirect = (sql: string): string => (isAside ? redirectOwnTable(build, sql, table) : sql);
  let notes: TableNotes = new Map();

  await withModelRetries(build, async () => {
    const { source, hooks, readsCopies, release } = await openInput(build, data);
    const stored = readsCopies && shape.kind === 'view' ? { ...shape, kind: 'table' as const } : shape;
    if (stored !== shape) build.observer(reportOf('url-view', build.model.place));
    const write = () =>
      engine.tables.write(
        {
          table,
          shape: isAside ? { ...shape, kind: 'table', properties: rebuildProperties(shape) } : stored,
          source: 'sql' in source ? { sql: redirect(source.sql) } : source,
          mode: adds ? strategy : 'replace',
          hooks: { before: hooks.before.map(redirect), after: hooks.after.map(redirect) },
          partition: tagsRows ? partition : undefined,
          settle: async (query) => (notes = await settle(query)),
        },
        { signal, observer: build.observer },
      );
    await build.limitWrites(write).finally(release);
  }).catch(async (error: unknown) => {
    await ledger.readAgain(engine, table).catch(() => {});
    throw blamingEmptyState(error, build, data);
  });
  if (adds) ledger.extended(engine, table, notes);
  else ledger.replaced(engine, table, notes);
}

/** Points an engine's error at the place where the SQL got a state that has no value. */
function blamingEmptyState(error: unknown, build: BuildContext, data: RunTemplateData): unknown {
  if (!(error instanceof SluiceError) || error.kind !== 'query') return error;
  const { sql, connector, templating } = build.model.input;
  const empty = sql && templating ? emptyStateIn(sql, data) : undefined;
  if (!sql || !empty || error.code === 'missing_data' || missingColumnsOf(error).length > 0) return error;
  // The template may have a default for it.
  const context = { ...templateContext(build, connector, data), strict: false, observer: undefined };
  if (!renderText(sql, context).includes(noValue)) return error;
  const message = `The state "${empty.name}" is NULL, as it is while the table has no rows, so the SQL has ${noValue} in its place. Give it a value with \`coalesce\` in the model's \`state\`.`;
  build.observer({ type: 'advice', message });
  return error.with({ place: empty.place });
}

/** A dictionary's key is not a key of the table that holds its rows. */
function rebuildProperties({ kind, properties }: TableChange['shape']): TableChange['shape']['properties'] {
  return kind === 'dictionary' ? { ...properties, primary_key: undefined } : properties;
}

/** While a table is rebuilt under another name, the model's references to itself must mean the new table. */
function redirectOwnTable({ model, engine }: BuildContext, sql: string, aside: string): string {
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

/** A TTL that only moves or compresses rows makes no difference. */
function reportKeptRows({ model, engine, connectors, observer }: BuildContext): void {
  if (!connectors.sandboxed || !appliesTo('ttl-kept', connectors.driverOf(engine.name))) return;
  const { ttl, columns, engine_full } = model.output.properties;
  const rule = ttl ?? [columns, engine_full].find((clause) => /\bTTL\s/i.test(clause?.text ?? ''));
  const keepsRows = /^[^,]*\b(TO\s+(DISK|VOLUME)|RECOMPRESS)\b[^,]*$/i.test(rule?.text ?? '');
  if (rule && !keepsRows) observer(reportOf('ttl-kept', rule.placeAt(0)));
}
