import { describe, expect, test } from 'vitest';
import { SluiceError } from '../../src/base/index.ts';
import { compare, compareAnswers } from './index.ts';
import {
  answer,
  bool,
  csv,
  date,
  dec,
  decimal,
  float,
  int,
  json,
  judge,
  list,
  sortedBy,
  struct,
  text,
  timestamp,
  uint8,
} from './testing/answers.ts';

const big = 2n ** 53n + 1n;
const cell = (type, value) => answer({ k: int, v: type }, [[1, value]]);
const reason = (...args) => judge(...args).reason ?? 'ok';

describe('a cell', () => {
  // The type, the actual value, spellings that match, and near misses.
  test.each([
    [int, 15, ['15', '15.00', '1.5e1', ' 15', '"15"'], ['15.1', '', '0xF', '1e999999999', 'true']],
    [int, big, ['9007199254740993'], ['9007199254740992', '9.007199254740992e15']],
    [int, null, [''], ['0', '""', 'NULL']],
    [decimal, dec('0.10000000000000000001'), ['0.100000000000000000010'], ['0.1']],
    [float, 0.1 + 0.2, ['0.3', '3e-1'], ['0.30000000001', '-0.3']],
    [float, 1e-300, ['1e-300'], ['0']],
    [{ kind: 'float', bits: 32 }, Math.fround(0.1), ['0.1'], ['0.1000001']],
    [text, '007', ['007', '"007"'], ['7', '007 ']],
    [text, '', ['""'], ['', ' ']],
    [text, null, [''], ['""', 'null']],
    [bool, true, ['true', 'TRUE'], ['false', '1']],
    [uint8, 1, ['1', 'true'], ['false']],
    [date, '2024-03-01', ['2024-03-01', '2024-03-01T00:00:00Z'], ['2024-03-01T00:00:01Z', '2024-02-30']],
    [
      timestamp,
      '2024-03-01T00:00:00Z',
      ['2024-03-01', '2024-02-29 19:00-05', '2024-03-01T00:00:00.000Z'],
      ['2024-03-01T00:00:00.000000001Z', '2024-03-01T00:00:00+01:00'],
    ],
    [
      list(int),
      [big, null],
      ['"[9007199254740993, null]"'],
      ['"[9007199254740992,null]"', '[9007199254740993]', '"[null,9007199254740993]"'],
    ],
    [
      struct({ a: float, b: text }),
      { a: 0.1 + 0.2, b: null },
      ['"{""a"":0.3}"'],
      ['{}', '"{""a"":0.3,""c"":null}"'],
    ],
    [
      json,
      { n: big },
      ['"{""n"":9007199254740993.0}"'],
      ['"{""n"":9007199254740992}"', '"{""n"":""9007199254740993""}"'],
    ],
    [json, '5', ['"""5"""'], ['5']],
    [json, {}, ['{}'], ['"{""a"":null}"', '"{""__proto__"":1}"']],
  ])('in CSV: %o %o', (type, value, matches, misses) => {
    for (const written of matches)
      expect(reason(csv('k,v', `1,${written}`), cell(type, value)), written).toBe('ok');
    for (const written of misses)
      expect(reason(csv('k,v', `1,${written}`), cell(type, value)), written).toBe('rows');
  });

  test.each([
    [text, '007', ['007', '"007"'], ['7']],
    [text, '1.10', ['1.10'], ['1.1']],
    [text, 'null', ['"null"'], ['null']],
    [text, '', ['""'], ['null', '']],
    [decimal, dec('0.10000000000000000001'), ['0.10000000000000000001'], ['0.1']],
    [list(list(int)), [[big]], ['[[9007199254740993]]'], ['[[9007199254740992]]', '[9007199254740993]']],
    [
      json,
      [5, '5', '007', true],
      ['[5.0, "5", 007, true]'],
      ['["5", "5", 007, true]', '[5, 5, 007, true]', '[5, "5", 7, true]', '[5, "5", 007, "true"]'],
    ],
    [json, '2024-03-01', ['2024-03-01'], ['2024-03-01T00:00:00Z']],
  ])('in rows: %o %o', (type, value, matches, misses) => {
    for (const written of matches)
      expect(reason(`rows: [{ k: 1, v: ${written} }]`, cell(type, value)), written).toBe('ok');
    for (const written of misses)
      expect(reason(`rows: [{ k: 1, v: ${written} }]`, cell(type, value)), written).toBe('rows');
  });
});

describe('rows and columns', () => {
  const numbers = (...values) =>
    answer(
      { n: int },
      values.map((value) => [value]),
    );
  const pairs = answer(
    { a: text, n: int },
    [
      ['x', 2],
      ['y', 2],
      ['z', 1],
    ],
    sortedBy('n', true),
  );

  test.each([
    ['any order', csv('n', 2, 1), numbers(1, 2), 'ok'],
    ['a missing duplicate', csv('n', 1, 2), numbers(1, 1, 2), 'rows'],
    ['the wrong duplicate', csv('n', 1, 2, 2), numbers(1, 1, 2), 'rows'],
    ['a filter that matches nothing', csv('n', 1), numbers(), 'rows'],
    ['no rows', 'rows: []', numbers(), 'ok'],
    ['no rows, but one', 'rows: []', numbers(null), 'rows'],
    ['a blank line under one column', csv('n', '', 1), numbers(1, null), 'ok'],
    ['free ties', csv('n,a', '2,y', '2,x', '1,z'), pairs, 'ok'],
    ['the wrong order', csv('a,n', 'z,1', 'x,2', 'y,2'), pairs, 'order'],
    ['ordered: false', `ordered: false\n${csv('a,n', 'z,1', 'x,2', 'y,2')}`, pairs, 'ok'],
    ['ordered: true', `ordered: true\n${csv('a,n', 'y,2', 'x,2', 'z,1')}`, pairs, 'order'],
    ['a sort by something unseen', csv('n', 2, 1), { ...numbers(1, 2), order: { kind: 'total' } }, 'order'],
    ['a missing column', csv('a', 'x', 'y', 'z'), pairs, 'columns'],
    ['a column in another case', csv('N'), numbers(), 'columns'],
    ['an extra column of NULLs', 'rows: [{ n: 1, m: null }]', numbers(1), 'columns'],
    ['an unmentioned column of NULLs', 'rows: [{ k: 1 }]', cell(int, null), 'columns'],
    ['an absent key', 'rows: [{ n: 1 }, {}]', numbers(1, null), 'ok'],
    ['a folded block', 'csv: >\n  n\n  1\n  2\n\n', numbers(1, 2), 'ok'],
    ['both forms', `rows: [{ n: 2 }]\n${csv('n', 1)}`, numbers(1), 'rows'],
    ['a ragged row', csv('n', '1,2'), numbers(1), 'bad_result'],
    ['no result', '', numbers(), 'no_result'],
    ['settings alone', 'ordered: true\ncsv: ""', numbers(), 'no_result'],
    ['within tolerance', `tolerance: 0.01\n${csv('n', 100)}`, numbers(101), 'ok'],
    ['past tolerance', `tolerance: 0.01\n${csv('n', 100)}`, numbers(102), 'rows'],
    ['a tolerance finer than a double', `tolerance: 1e-17\n${csv('n', big - 1n)}`, numbers(big), 'rows'],
    ['an equal row that must yield', `tolerance: 0.01\n${csv('n', 100, 101)}`, numbers(101, 102), 'ok'],
  ])('%s', (_, written, actual, expected) => {
    expect(reason(written, actual)).toBe(expected);
  });

  test('the place is that of the first row that differs', () => {
    expect(judge(csv('n', 1, 2, 3), numbers(1, 3, 4)).place).toEqual({ path: 'suite.yaml', line: 4 });
  });

  test.each([
    ['rows: []\nerror: x', 'either rows or an error'],
    ['error_matches: "("', 'not a regular expression'],
    ['tolerance: 5', 'share of the value'],
    ['rows: [1]', 'must be a mapping'],
  ])('%j is refused', (written, message) => {
    expect(() => judge(written, numbers())).toThrow(message);
  });
});

describe('errors', () => {
  const denied = new SluiceError('denied', 'action not allowed');
  test.each([
    ['error: not allowed', denied, 'ok'],
    ['error: |\n  not allowed\n', denied, 'ok'],
    ['error_matches: ^action', denied, 'ok'],
    ['error: action\nerror_matches: ^not', denied, 'wrong_error'],
    ['error: Not allowed', denied, 'wrong_error'],
    ['error: ""', denied, 'bad_result'],
    ['error: " "', denied, 'bad_result'],
    ['error_matches: ""', denied, 'bad_result'],
    ['error:', denied, 'unexpected_error'],
    ['rows: []', denied, 'unexpected_error'],
    ['error: x', answer({}, []), 'missing_error'],
    ...['project', 'unavailable', 'aborted'].map((kind) => [
      'error: x',
      new SluiceError(kind, 'x'),
      'not_asked',
    ]),
    ['error: x', new TypeError('x'), 'not_asked'],
  ])('%j against %s', (written, actual, expected) => {
    expect(reason(written, actual)).toBe(expected);
  });
});

describe("Rill's format", () => {
  test.each([
    ['name: a', answer({ n: int }, []), 'ok'],
    ['name: a', cell(int, 1), 'rows'],
    ['result: [{ k: 1, v: 9.007199254740992e+15 }]', cell(int, big), 'ok'],
    ['result: [{ k: 1, v: 9007199254740993 }]', cell(int, big - 1n), 'rows'],
    ['result: [{ k: 1, v: 0.3333333333333333 }]', cell(decimal, dec('0.33333333333333333333')), 'ok'],
    ['result: [{ k: 1, v: ["2024-03-01T00:00:00Z"] }]', cell(json, ['2024-03-01']), 'ok'],
    ['result: [{ k: 1, v: null }]', cell(text, ''), 'rows'],
    ['result_csv: "k,v\\n1,"', cell(text, ''), 'ok'],
    ['result_csv: "k,v\\n1,"', cell(text, null), 'ok'],
    ['error_contains: ""', new SluiceError('query', 'x'), 'unexpected_error'],
  ])('%s', (written, actual, expected) => {
    expect(reason(written, actual, 'rill')).toBe(expected);
  });
});

test.each([
  [cell(decimal, dec('0.3')), cell(float, 0.1 + 0.2), true],
  [cell(date, '2024-03-01'), cell(timestamp, '2024-03-01T00:00:00Z'), true],
  [cell(bool, true), cell(uint8, 1), true],
  [cell(int, big), cell(decimal, dec('9007199254740992')), false],
  [cell(text, '1'), cell(int, 1), false],
])('two answers agree or not, either way round (%#)', (a, b, ok) => {
  const labels = ['a', 'b'];
  expect([compareAnswers(a, b, { labels }).ok, compareAnswers(b, a, { labels }).ok]).toEqual([ok, ok]);
});

test('a verdict is plain data', () => {
  const verdict = compare(undefined, { answer: cell(list(int), [big]) });
  expect(JSON.parse(JSON.stringify(verdict))).toEqual(verdict);
});
