import { csvLine, formatPlace, toText } from '../../../src/base/index.ts';
import type { LogicalType, SluiceError, Value } from '../../../src/base/index.ts';
import { formatInstant } from '../../../src/index.ts';
import { indent } from '../../text/display.ts';
import type { GeneratedFixture } from '../4-fixtures/build-fixture.ts';
import type { SuitePlan } from '../plan.ts';
import type { GeneratedTest, TestSection } from '../5-tests/generated-test.ts';
import { environment } from '../scratch-project.ts';
import { yamlBlock, yamlComment, yamlEntry, yamlInline, isVisible } from './yaml-text.ts';

export function printSuite({ engine, now, variables, fixtures, sections }: SuitePlan): string {
  const callers = sections.flatMap(({ tests }) => tests.map(({ caller }) => caller));
  const users = callers.flatMap((user) =>
    typeof user === 'object' && user.declared ? [[user.id, user.declared] as const] : [],
  );
  const entries = (pairs: Iterable<readonly [string, unknown]>) =>
    [...pairs].map(([key, value]) => yamlEntry(key, value)).join('\n');
  const part = (key: string, body: string, remark?: string) =>
    body ? [`${remark ? `${yamlComment(remark)}\n` : ''}${yamlBlock(key, body)}`] : [];
  const head = [
    yamlComment(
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
    ...part('tests', sections.map(printSection).join('\n\n')),
  ];
  return `${parts.join('\n\n')}\n`;
}

function printFixture({ name, comment: remark, result: { columns, rows }, notes }: GeneratedFixture): string {
  const types = columns.map((column) => {
    const note = notes.get(column.name);
    return `${yamlEntry(column.name, typeName(column.type))}${note ? ` ${yamlComment(note)}` : ''}`;
  });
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
  return `${yamlComment(remark)}\n${yamlBlock(name, `${yamlBlock('columns', types.join('\n'))}\n${data}`)}`;
}

function isBare(cell: Value): boolean {
  return cell === null || (isVisible(toText(cell)) && !/[",;|[]|^[\s#]|\s$/.test(toText(cell)));
}

function typeName(type: LogicalType): string {
  if (type.kind === 'list') return `${typeName(type.element)}[]`;
  return type.kind === 'decimal' ? `decimal(${type.precision},${type.scale})` : type.kind;
}

function printSection({ title, tests }: TestSection): string {
  return `${yamlComment(title)}\n${tests.map(printTest).join('\n\n')}`;
}

function printTest(test: GeneratedTest): string {
  const { name, resolver, properties, args, caller, result, refresh, caveat, error } = test;
  const claims = caller === 'unchecked' ? { skip_checks: true } : caller && { user: caller.id };
  const keys = Object.entries({ resolver, properties, args, claims, result }).filter(
    ([, value]) => value !== undefined,
  );
  const request = keys.map(([key, value]) => yamlEntry(key, value)).join('\n');
  const step = `- ${yamlEntry('refresh', [refresh ?? ''])}`;
  const body = refresh === undefined ? request : yamlBlock('steps', `${step}\n${step}\n${indent(request)}`);
  const skip = error ? `${yamlEntry('skip', describeError(error))}\n` : '';
  return `${caveat ? `${yamlComment(caveat)}\n` : ''}${yamlBlock(name, skip + body)}`;
}

export function describeError({ place, message }: SluiceError): string {
  return `${place && /\.\w+$/.test(place.path) ? `${formatPlace(place)}: ` : ''}${message.split('\n')[0]}`;
}
