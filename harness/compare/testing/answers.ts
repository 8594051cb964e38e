import { Decimal, parseYamlFile } from '../../../src/base/index.ts';
import { compare, readExpectation } from '../index.ts';

export const int = { kind: 'integer', bits: 64, signed: true };
export const uint8 = { kind: 'integer', bits: 8, signed: false };
export const float = { kind: 'float', bits: 64 };
export const decimal = { kind: 'decimal', precision: 38, scale: 20 };
export const [text, bool, date, timestamp, json] = ['string', 'boolean', 'date', 'timestamp', 'json'].map(
  (kind) => ({ kind }),
);
export const list = (element) => ({ kind: 'list', element });
export const struct = (fields) => ({ kind: 'struct', fields: columns(fields) });
export const dec = (digits) => new Decimal(digits);
export const sortedBy = (name, desc = false) => ({ kind: 'keys', keys: [{ name, desc }] });

const columns = (types) => Object.entries(types).map(([name, type]) => ({ name, type }));

export function answer(types, rows, order = { kind: 'none' }) {
  return { columns: columns(types), rows, order };
}

/** @param yaml the inside of a `result`, or in Rill's format of a test */
export function judge(yaml, actual, format = 'sluice') {
  const expectation = readExpectation(parseYamlFile(yaml, 'suite.yaml'), [], format);
  return compare(expectation, actual instanceof Error ? { error: actual } : { answer: actual });
}

export function csv(...lines) {
  return `csv: |\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
