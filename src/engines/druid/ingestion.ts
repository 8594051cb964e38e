// Loads a fixture through a native task, and waits until it can be queried.
import { SluiceError } from '../../base/errors.ts';
import { isRecord, jsonRowWriter, toText } from '../../base/values/result.ts';
import type { Column, Result, Value } from '../../base/values/result.ts';
import { quoteName, quoteString } from '../../sql/syntax.ts';
import type { DruidClient } from './client.ts';
import { druidSyntax } from './syntax.ts';
import { waitFor } from './wait.ts';

const timeColumn = '__time';

/** One segment holds any time, and so a sorted query on a fixture is exact. */
const granularitySpec = {
  segmentGranularity: 'ALL',
  queryGranularity: 'NONE',
  rollup: false,
  intervals: ['0000/9999'],
};

/** A task takes no empty input, so a fixture with no rows gets one of NULLs, which queries must leave out. */
export function indexTask(table: string, { columns, rows }: Result): Value {
  const hasTime = columns.some(({ name }) => name === timeColumn);
  const toLine = jsonRowWriter(columns);
  const lines = rows.map((row) => toLine(columns.map((column, at) => storedValue(row[at] ?? null, column))));
  const dimensions = columns
    .filter(({ name }) => name !== timeColumn)
    .map((column) => ({ name: column.name, type: storedType(column) }));
  return {
    type: 'index',
    spec: {
      dataSchema: {
        dataSource: table,
        timestampSpec: { column: timeColumn, missingValue: hasTime && rows.length > 0 ? null : '1970-01-01' },
        dimensionsSpec: { dimensions },
        granularitySpec,
      },
      ioConfig: {
        type: 'index',
        inputSource: { type: 'inline', data: lines.join('\n') || '{}' },
        inputFormat: { type: 'json' },
      },
      tuningConfig: { type: 'index', maxParseExceptions: 0, maxSavedParseExceptions: 1 },
    },
  };
}

/** Druid has no booleans, no decimals and no second column of times. A list in a string column is multi-value. */
function storedType({ name, type }: Column): string {
  if (['integer', 'boolean', 'timestamp', 'date'].includes(type.kind)) return 'long';
  if (type.kind === 'float') return type.bits === 32 ? 'float' : 'double';
  if (type.kind === 'decimal') return 'double';
  if (type.kind === 'list') return type.element.kind === 'string' ? 'string' : 'auto';
  if (['struct', 'map', 'json'].includes(type.kind)) return 'auto';
  if (['string', 'uuid', 'unknown'].includes(type.kind)) return 'string';
  throw new SluiceError('query', `Druid cannot hold the column "${name}", whose type is ${type.kind}`);
}

function storedValue(value: Value, { name, type }: Column): Value {
  if (typeof value === 'boolean' && type.kind === 'boolean') return Number(value);
  // Druid would store some other number, and say nothing.
  if (typeof value === 'bigint' && BigInt.asIntN(64, value) !== value)
    throw new SluiceError(
      'query',
      `Druid cannot hold ${value} in the column "${name}", since it is past 64 bits`,
    );
  return typeof value === 'string' && (type.kind === 'timestamp' || type.kind === 'date')
    ? Date.parse(value)
    : value;
}

const firstBadValue = 'ingestionStatsAndErrors.payload.unparseableEvents.buildSegments.0.details.0'.split(
  '.',
);

export async function ingest(client: DruidClient, table: string, task: Value): Promise<void> {
  const submitted = await client.manage('overlord', 'POST', '/task', task);
  const path = `/task/${encodeURIComponent(textAt(submitted, 'task'))}`;
  let status: unknown;
  await waitFor('finish loading a fixture', async () => {
    status = await client.manage('overlord', 'GET', `${path}/status`);
    return ['SUCCESS', 'FAILED'].includes(textAt(status, 'status', 'status'));
  });
  if (textAt(status, 'status', 'status') === 'FAILED') {
    // Only the task's report tells which value it could not read, and a server need not keep reports.
    const report = await client.manage('overlord', 'GET', `${path}/reports`).catch(() => undefined);
    const cause = textAt(report, ...firstBadValue) || failureCause(textAt(status, 'status', 'errorMsg'));
    throw new SluiceError('query', `Druid's task failed: ${cause}`);
  }

  const name = quoteString(table, druidSyntax);
  const listed = `SELECT 1 FROM INFORMATION_SCHEMA.TABLES WHERE TABLE_SCHEMA = 'druid' AND TABLE_NAME = ${name}`;
  const anyRow = `SELECT __time FROM ${quoteName(table, druidSyntax)} LIMIT 1`;
  await waitFor('serve a fixture', async () => (await client.query(listed)).rows.length > 0);
  await waitFor('serve a fixture', async () => (await client.query(anyRow)).rows.length > 0);
}

/** The message is a Java stack trace, whose first line names the class and then the cause. */
function failureCause(trace: string): string {
  return trace.replace(/\n[^]*/, '').replace(/^([\w.$]+(Exception|Error|\.RE|\.ISE): )+/, '');
}

function textAt(json: unknown, ...keys: readonly string[]): string {
  const found = keys.reduce((value, key) => memberOf(value, key), json);
  return typeof found === 'string' ? found : '';
}

function memberOf(json: unknown, key: string): unknown {
  if (Array.isArray(json)) return json[Number(key)];
  return isRecord(json) ? json[key] : undefined;
}

/** A lookup maps the text of a fixture's first column to that of its second. */
export function lookupEntries(name: string, { columns, rows }: Result): Record<string, string> {
  if (columns.length !== 2)
    throw new SluiceError(
      'project',
      `the fixture "${name}" is a lookup, so it needs two columns: key and value`,
    );
  const pairs = rows.flatMap(([key = null, value = null]) =>
    key === null || value === null ? [] : [[toText(key), toText(value)] as const],
  );
  return Object.fromEntries(pairs);
}
