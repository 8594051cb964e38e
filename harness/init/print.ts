import {
  formatInstant,
  formatPlace,
  toText,
  type LogicalType,
  type SluiceError,
  type Value,
} from '../../src/index.ts';
import { indent } from '../text/display.ts';
import type { Fixture } from './fixture.ts';
import type { Plan } from './plan.ts';
import type { Draft } from './tests/draft.ts';
import { environment } from './workbench.ts';
import { block, comment, entry, flow, isVisible } from './yaml-text.ts';

export function printSuite({ engine, now, variables, fixtures, sections }: Plan): string {
  const callers = sections.flatMap(({ tests }) => tests.map(({ caller }) => caller));
  const users = callers.flatMap((user) =>
    typeof user === 'object' && user.declared ? [[user.id, user.declared] as const] : [],
  );
  const entries = (pairs: Iterable<readonly [string, unknown]>) =>
    [...pairs].map(([key, value]) => entry(key, value)).join('\n');
  const part = (key: string, body: string, remark?: string) =>
    body ? [`${remark ? `${comment(remark)}\n` : ''}${block(key, body)}`] : [];
  const head = [
    comment(
      'Written by "sluice init". "sluice test --update" fills in the results: read them before you trust them.',
    ),
    'project: ..',
    entries(Object.entries({ connectors: [engine], environment, now: formatInstant(now) })),
  ];
  const parts = [
    head.join('\n'),
    ...part('variables', entries(Object.entries(variables)), 'guessed: rill.yaml gives these no value'),
    ...part('users', entries(new Map(users)), "Made up, for what the project's mock_users leave untested."),
    ...part('fixtures', fixtures.map(printFixture).join('\n\n')),
    ...part('files', entries(fixtures.flatMap(({ files }) => Object.entries(files)))),
    ...part(
      'tests',
      sections
        .map(({ title, tests }) => `${comment(title)}\n${tests.map(printTest).join('\n\n')}`)
        .join('\n\n'),
    ),
  ];
  return `${parts.join('\n\n')}\n`;
}

function printFixture({ name, comment: remark, result: { columns, rows }, notes }: Fixture): string {
  const types = columns.map((column) => {
    const note = notes.get(column.name);
    return `${entry(column.name, typeName(column.type))}${note ? ` ${comment(note)}` : ''}`;
  });
  const table = [columns.map((column) => column.name), ...rows];
  // Anything that CSV would have to quote reads better as YAML, and a row of NULLs would be a blank line.
  const suitsCsv =
    columns.length > 1 &&
    rows.length > 0 &&
    table.every((row) => row.every(isBare) && row.some((cell) => cell !== null)) &&
    !/^total/i.test(toText(rows.at(-1)?.[0] ?? null));
  const records = rows.map(
    (row) => `- ${flow(Object.fromEntries(columns.map((column, at) => [column.name, row[at] ?? null])))}`,
  );
  const data = suitsCsv
    ? entry(
        'csv',
        table
          .map((row) => `${row.map((cell) => (cell === null ? '' : toText(cell) || '""')).join(',')}\n`)
          .join(''),
      )
    : rows.length > 0
      ? block('rows', records.join('\n'))
      : 'rows: []';
  return `${comment(remark)}\n${block(name, `${block('columns', types.join('\n'))}\n${data}`)}`;
}

function isBare(cell: Value): boolean {
  return cell === null || (isVisible(toText(cell)) && !/[",;|[]|^[\s#]|\s$/.test(toText(cell)));
}

function typeName(type: LogicalType): string {
  if (type.kind === 'list') return `${typeName(type.element)}[]`;
  return type.kind === 'decimal' ? `decimal(${type.precision},${type.scale})` : type.kind;
}

function printTest({
  name,
  resolver,
  properties,
  args,
  caller,
  result,
  refresh,
  doubt,
  error,
}: Draft): string {
  const claims = caller === 'unchecked' ? { skip_checks: true } : caller && { user: caller.id };
  const keys = Object.entries({ resolver, properties, args, claims, result }).filter(
    ([, value]) => value !== undefined,
  );
  const question = keys.map(([key, value]) => entry(key, value)).join('\n');
  const step = `- ${entry('refresh', [refresh ?? ''])}`;
  const body = refresh === undefined ? question : block('steps', `${step}\n${step}\n${indent(question)}`);
  const skip = error ? `${entry('skip', reasonOf(error))}\n` : '';
  return `${doubt ? `${comment(doubt)}\n` : ''}${block(name, skip + body)}`;
}

export function reasonOf({ place, message }: SluiceError): string {
  return `${place && /\.\w+$/.test(place.path) ? `${formatPlace(place)}: ` : ''}${message.split('\n')[0]}`;
}
