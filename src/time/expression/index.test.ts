import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SluiceError } from '../../base/errors.ts';
import { context } from '../testing/context.ts';
import { checkTimeExpression, evaluateTimeExpression } from './index.ts';

const evaluate = (text, changes = {}) => evaluateTimeExpression(text, { ...context, ...changes });

test.each([
  ['1440m', '2024-05-14T10:30:45Z', '2024-05-15T10:30:45Z'],
  ['-1D watermark to now', '2024-05-12T08:00Z', '2024-05-15T10:30:45Z'],
  ['-1D 2024 to 2024-02', '2024-01-01', '2024-02-01'],
  ['2024-01-01 tz Pacific/Auckland', '2023-12-31T11:00Z', '2024-01-01T11:00Z'],
  ['2024-09-08 tz America/Santiago', '2024-09-08T04:00Z', '2024-09-09T03:00Z'],
  ['D31 of M2', '2024-03-02', '2024-03-03'],
  ['P7D offset -1P', '2024-04-29', '2024-05-06'],
  ['rill-MTD offset -1P', '2024-04-19', '2024-05-01'],
  ['2024-03 to 2024-04 offset -1P', '2024-01-30', '2024-03-01'],
])('%s', (text, start, end) => {
  expect(evaluate(text)).toMatchObject({ start: Date.parse(start), end: Date.parse(end) });
});

test.each([
  ['7 days', 3, 'expected a unit'],
  ['1.5D', 2, 'a count is a whole number'],
  ['-7D', 4, 'expected "to"'],
  ['-7D to-1D', 7, '"to" needs a space after it'],
  ['7D as of lastest', 10, 'did you mean "latest"?'],
  ['7D by h as of now', 9, 'clauses come in the order'],
  ['2024-02-01T10:00:00', 20, 'must end in "Z"'],
  ['2024-02-01T10:00:00.01Z', 21, 'a fraction has 3, 6 or 9 digits'],
  ['P2Q', 1, 'expected an ISO 8601 duration'],
  ['7D tz Mars/Olympus', 7, 'unknown time zone'],
  ['7D offset +9000Y', 11, 'leaves the years 1 to 9999'],
  ['99999999999999Y', 1, 'leaves the calendar'],
])('%s fails at column %i', (text, column, problem) => {
  expect(() => evaluate(text)).toThrow(problem);
  expect(() => evaluate(text)).toThrow(`at column ${column}:`);
});

test.each([
  ['2024-02-30', '2024-03-01', '2024-03-02', 'is read as 2024-03-01'],
  ['2024-13', '2025-01-01', '2025-02-01', 'is not in the calendar'],
  ['D0', '2024-04-30', '2024-05-01', 'ordinals count from 1'],
  ['2024-03 offset +2P', '2024-02-01', '2024-03-01', 'acts as -1P'],
])('%s is accepted with a warning', (text, start, end, warning) => {
  const mistakes = [expect.stringContaining(warning)];
  expect(evaluate(text)).toMatchObject({ start: Date.parse(start), end: Date.parse(end), mistakes });
});

test.each([
  ['expression-lexing', '1000D', '999D'],
  ['expression-lexing', 'h0001', 'h001'],
  ['expression-lexing', '7D tz Singapore', '7D tz Asia/Singapore'],
  ['expression-lexing', '7D tz NZ', '7D tz UTC'],
  ['keyword-case', '7D tz asia/tokyo', '7D tz Asia/Calcutta'],
  ['previous-period', 'P7D offset -1P', '7D offset -1P'],
  ['previous-period', '2024-01 to 2024-03 offset -1P', '2024-01/2024-03 offset -1P'],
  ['clock-change', '2024-09-08 tz America/Santiago', '2024-09-09 tz America/Santiago'],
  [
    'clock-change',
    '1h as of 2023-09-15T02:30+1M tz Australia/Sydney',
    '1h as of 2023-09-15T03:30+1M tz Australia/Sydney',
  ],
  [
    'clock-change',
    '1h as of 2024-10-27T00+150m/h tz Europe/London',
    '1h as of 2024-11-03T00+150m/h tz America/New_York',
  ],
  ['week-one', 'W1 as of 2024-03-15 tz Asia/Tokyo', 'W1 as of 2024-02-15 tz Asia/Tokyo'],
])('%s is reported for %s, and not for %s', (id, met, missed) => {
  expect([evaluate(met).differences, evaluate(missed).differences]).toEqual([[id], []]);
});

test('an error draws a caret under the character', () => {
  expect(() => evaluate('7D by x')).toThrow('\n  at column 7: 7D by x\n                     ^');
});

test('the request and the clause each win where they should', () => {
  const zone = (text, zoneWins) => evaluate(text, { timeZone: 'Asia/Tokyo', zoneWins }).timeZone;
  expect(zone('1D tz Not/Looked_Up', 'request')).toBe('Asia/Tokyo');
  expect(zone('1D tz Europe/Oslo', 'clause')).toBe('Europe/Oslo');
  expect(zone('1D', 'clause')).toBe('Asia/Tokyo');
});

test('an expression knows whether it reads the data', () => {
  const texts = [
    'inf',
    'P7D',
    'rill-TD',
    '7D as of latest',
    'earliest to now',
    '7D',
    'P7D as of now',
    '2024',
  ];
  expect(texts.filter((text) => checkTimeExpression(text).readsData)).toEqual(texts.slice(0, 5));
});

const pieces =
  '7D|1M|-|+|-1D|+2h|/|/W|/Y|,| | to | as of | of | by | tz | offset |ref|now|latest|earliest|watermark|MTD|W2|D|0|99999999|2024|-02|-30|T10|:15|Z|.5|P|P1M|T|-1P|rill-|PW|inf|Asia/Tokyo|\n|é'.split(
    '|',
  );
const soup = fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((chosen) => chosen.join(''));

test('any text gives a range, or an error that points into it', () => {
  let ranges = 0;
  const law = fc.property(
    fc.oneof(
      soup,
      soup,
      soup.map((text) => `7D${text}`),
      fc.string({ unit: 'binary' }),
    ),
    (text) => {
      let range;
      try {
        range = evaluate(text);
      } catch (error) {
        expect(error).toBeInstanceOf(SluiceError);
        const [, column] = /^time expression: .+\n {2}at (?:line \d+, )?column (\d+):.*\n +\^$/s.exec(
          error.message,
        );
        expect(Number(column)).toBeLessThanOrEqual(text.length + 1);
        return;
      }
      ranges++;
      expect([range.start, range.end].every(Number.isFinite)).toBe(true);
    },
  );
  fc.assert(law, { seed: 1, numRuns: 5000 });
  expect(ranges).toBeGreaterThan(100);
});
