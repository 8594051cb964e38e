import { csvLine, formatPlace, toText } from '../../../src/base/index.ts';
import type { LogicalType, SluiceError, Value } from '../../../src/base/index.ts';
import { formatInstant } from '../../../src/index.ts';
import { indent } from '../../text/display.ts';
import type { GeneratedFixture } from '../4-fixtures/build-fixture.ts';
import type { SuitePlan } from '../plan.ts';
import type { GeneratedTest } from '../5-tests/generated-test.ts';
import { yamlBlock, yamlComment, yamlEntry, yamlInline, isVisible } from './yaml-text.ts';

/** One entry of a mapping at the top of a suite. */
export interface PrintedEntry {
  readonly key: string;
  /** The entry as YAML, with the comments above it. */
  readonly text: string;
}

/** A mapping at the top of a suite. */
export interface SuitePart {
  readonly key: string;
  readonly remark?: string;
  readonly entries: readonly PrintedEntry[];
  /** What stands between two entries. */
  readonly gap: '\n' | '\n\n';
}

export function printSuite(plan: SuitePlan): string {
  const { engine, environment, now } = plan;
  const head = [
    yamlComment(
      'Written by "sluice init". "sluice test --update" fills in the results: read them before you trust them.',
    ),
    'project: ..',
    ...Object.entries({ connectors: [engine], environment, now: formatInstant(now) }).map(([key, value]) =>
      yamlEntry(key, value),
    ),
  ];
  const parts = partsOf(plan).filter(({ entries }) => entries.length > 0);
  return `${[head.join('\n'), ...parts.map(printPart)].join('\n\n')}\n`;
}

export function partsOf({ variables, warnsOnFailure, fixtures, sections }: SuitePlan): SuitePart[] {
  const callers = sections.flatMap(({ tests }) => tests.map(({ caller }) => caller));
  const users = callers.flatMap((user) =>
    typeof user === 'object' && user.declared ? [[user.id, user.declared] as const] : [],
  );
  const entriesOf = (pairs: Iterable<readonly [string, unknown]>) =>
    [...pairs].map(([key, value]) => ({ key, text: yamlEntry(key, value) }));
  const remarked = (values: SuitePlan['variables'], remark: string) =>
    entriesOf(Object.entries(values)).map(({ key, text }) => ({
      key,
      text: `${text} ${yamlComment(remark)}`,
    }));
  const tests = sections.flatMap(({ title, tests: own }) =>
    own.map((test, at) => ({
      key: test.name,
      text: `${at === 0 ? `${yamlComment(title)}\n` : ''}${printTest(test)}`,
    })),
  );
  const whole = fixtures.filter(({ isAddition }) => !isAddition);
  return [
    {
      key: 'variables',
      entries: [
        ...remarked(warnsOnFailure, 'true makes such a failure only a warning, as it is in prod'),
        ...remarked(variables, 'guessed: rill.yaml gives it no value'),
      ],
      gap: '\n',
    },
    {
      key: 'users',
      remark: 'Made-up users, for the cases of the policies that mock_users do not cover.',
      entries: entriesOf(new Map(users)),
      gap: '\n',
    },
    {
      key: 'fixtures',
      entries: whole.map((fixture) => ({ key: fixture.name, text: printFixture(fixture) })),
      gap: '\n\n',
    },
    { key: 'files', entries: entriesOf(fixtures.flatMap(({ files }) => Object.entries(files))), gap: '\n' },
    { key: 'tests', entries: tests, gap: '\n\n' },
  ];
}

export function printPart({ key, remark, entries, gap }: SuitePart): string {
  return `${remark ? `${yamlComment(remark)}\n` : ''}${yamlBlock(key, entries.map(({ text }) => text).join(gap))}`;
}

/** The entries of a fixture's `columns`. */
export function printColumns({ result, notes }: GeneratedFixture): string {
  const lines = result.columns.map(({ name, type }) => {
    const note = notes.get(name);
    return `${yamlEntry(name, typeName(type))}${note ? ` ${yamlComment(note)}` : ''}`;
  });
  return lines.join('\n');
}

function printFixture(fixture: GeneratedFixture): string {
  const { name, comment: remark, result } = fixture;
  const { columns, rows } = result;
  const table = [columns.map((column) => column.name), ...rows];
  // Anything that CSV would have to quote reads better as YAML, and a row of NULLs would be a blank line.
  const suitsCsv =
    columns.length > 1 &&
    rows.length > 0 &&
    table.every((row) => row.every(isBare) && row.some((cell) => cell !== null)) &&
    !/^total/i.test(toText(rows.at(-1)?.[0] ?? null));
  const records = rows.map(
    (row) =>
      `- ${yamlInline(Object.fromEntries(columns.map((column, at) => [column.name, row[at] ?? null])))}`,
  );
  const csv = table.map(
    (row) => `${csvLine(row.map((cell) => ({ text: cell === null ? null : toText(cell) })))}\n`,
  );
  const asRows = rows.length > 0 ? yamlBlock('rows', records.join('\n')) : 'rows: []';
  const data = suitsCsv ? yamlEntry('csv', csv.join('')) : asRows;
  return `${yamlComment(remark)}\n${yamlBlock(name, `${yamlBlock('columns', printColumns(fixture))}\n${data}`)}`;
}

function isBare(cell: Value): boolean {
  return cell === null || (isVisible(toText(cell)) && !/[",;|[]|^[\s#]|\s$/.test(toText(cell)));
}

function typeName(type: LogicalType): string {
  if (type.kind === 'list') return `${typeName(type.element)}[]`;
  if (type.kind === 'map') return `map(${typeName(type.key)}, ${typeName(type.value)})`;
  if (type.kind === 'struct')
    return `struct(${type.fields.map(({ name, type: own }) => `${/^\w+$/.test(name) ? name : `"${name}"`} ${typeName(own)}`).join(', ')})`;
  return type.kind === 'decimal' ? `decimal(${type.precision},${type.scale})` : type.kind;
}

function printTest(test: GeneratedTest): string {
  const { name, resolver, properties, args, caller, result, caveat, remarks = [], error, isSkipped } = test;
  const claims = caller === 'unchecked' ? { skip_checks: true } : caller && { user: caller.id };
  const keys = Object.entries({ resolver, properties, args, claims, result }).filter(
    ([, value]) => value !== undefined,
  );
  const request = keys.map(([key, value]) => yamlEntry(key, value)).join('\n');
  const steps = stepsBefore(test).map((step) => `- ${step}\n`);
  const body = steps.length === 0 ? request : yamlBlock('steps', steps.join('') + indent(request));
  const skip = error && isSkipped ? `${yamlEntry('skip', describeError(error))}\n` : '';
  const comments = [...(caveat ? [caveat] : []), ...remarks].map((remark) => `${yamlComment(remark)}\n`);
  return comments.join('') + yamlBlock(name, skip + body);
}

/** What a test does before it asks. The request belongs to the last of these steps. */
function stepsBefore({ refresh, without = [] }: GeneratedTest): string[] {
  if (refresh !== undefined) return [yamlEntry('refresh', [refresh]), yamlEntry('refresh', [refresh])];
  const files = yamlInline(Object.fromEntries(without.map((path) => [path, null])));
  return without.length > 0
    ? [
        `files: ${files} ${yamlComment('These files are not Rill resources. List them under ignore_paths in rill.yaml.')}`,
      ]
    : [];
}

export function describeError({ place, message }: SluiceError): string {
  return `${place && /\.\w+$/.test(place.path) ? `${formatPlace(place)}: ` : ''}${message.split('\n')[0]}`;
}
