// Callers and arguments that no test has yet, guessed from what the mutated line reads.
import { isRecord, type Result } from '../../../src/base/index.ts';
import type { Mutation } from '../report.ts';
import type { TestCaller } from './callers.ts';

const mostUsers = 3;
const mostChanges = 6;
const mostValues = 3;
const rowsRead = 100;

/** Known users, each with one attribute set to a value that the line names, or to true or false. */
export function guessCallers({ change: { before } }: Mutation, known: readonly TestCaller[]): TestCaller[] {
  const matches = (pattern: RegExp) => Array.from(before.matchAll(pattern), (match) => match.slice(1));
  const changes = [
    ...matches(/\.user\.(\w+) *\}\}'* *(?:=|!=|<>|(?:NOT )?IN \() *'+([^'{]+)'/gi),
    ...matches(/\b(?:eq|ne) +\.user\.(\w+) +\\?"([^"\\]+)/g),
    ...matches(/\bhas +\\?"([^"\\]+)\\?" +\.user\.(\w+)/g).map(([group, name]) => [name, [group]]),
    ...matches(/(?:(?<!')\{\{|\bif|\bnot) *\.user\.(\w+) *\}\}/g).flatMap(([name]) => [
      [name, true],
      [name, false],
    ]),
  ].slice(0, mostChanges);

  const users = known.filter(({ written }) => isRecord(written) && Object.keys(written).join() === 'user');
  return users.slice(0, mostUsers).flatMap(({ label, written, claims }) =>
    changes.map(([name, value]) => {
      const attributes = { [String(name)]: value };
      return {
        label: `${label} with ${String(name)} ${String(value)}`,
        written: { ...(written as object), attributes },
        claims: { ...claims, attributes: { ...claims?.attributes, ...attributes } },
      };
    }),
  );
}

/** Sets of values for each `.args.name` in the text, from the fixtures' columns that it is named after or compared with. */
export function guessArguments(
  text: string,
  fixtures: Readonly<Record<string, Result>>,
): Record<string, unknown>[] {
  const choices = Array.from(text.matchAll(/\.args\.(\w+)/g), ([, name = '']) => {
    const comparison = new RegExp(String.raw`(\w+)"? *(?:=|\bIN\b)[ ('"]*\{\{[^}]*\.args\.${name}\b`, 'i');
    const compared = comparison.exec(text)?.[1];
    const values = Object.values(fixtures).flatMap(({ columns, rows }) => {
      const index = columns.findIndex((column) => column.name === name || column.name === compared);
      return index < 0 ? [] : rows.slice(0, rowsRead).map((row) => row[index]);
    });
    return {
      name,
      values: [...new Set(values)].filter((value) => typeof value === 'string' || typeof value === 'number'),
    };
  });
  const turns = Math.min(mostValues, Math.max(0, ...choices.map(({ values }) => values.length || 1)));
  return Array.from({ length: turns }, (_, turn) =>
    Object.fromEntries(
      choices.map(({ name, values }) => [name, values[turn] ?? values[0] ?? usualValue(name)]),
    ),
  );
}

/** The ends of a period are set wide, so that they keep every row. */
function usualValue(name: string): string | number {
  if (/(^|_)(until|end|to|before)(_|$)/i.test(name)) return '2100-01-01';
  return /(^|_)(since|start|from|after|date)(_|$)/i.test(name) ? '2000-01-01' : 1;
}
