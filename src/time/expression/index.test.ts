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
  ['2024-02-30', 1, 'is not in the calendar'],
  ['2024-02-01T10:00:00', 20, 'must end in "Z"'],
  ['2024-02-01T10:00:00.000001Z', 21, 'no finer than a millisecond'],
  ['W0', 2, 'ordinals count from 1'],
  ['P2Q', 1, 'expected an ISO 8601 duration'],
  ['7D offset -2P', 11, 'the only period offset is -1P'],
  ['7D tz Mars/Olympus', 7, 'unknown time zone'],
  ['now to -1D', 1, 'the range ends before it starts'],
  ['7D offset +9000Y', 11, 'leaves the years 1 to 9999'],
  ['99999999999999Y', 1, 'leaves the calendar'],
])('%s fails at column %i', (text, column, problem) => {
  expect(() => evaluate(text)).toThrow(problem);
  expect(() => evaluate(text)).toThrow(`at column ${column}:`);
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

test('any text gives a range in order, or an error that points into it', () => {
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
      expect(range.start).toBeLessThanOrEqual(range.end);
    },
  );
  fc.assert(law, { seed: 1, numRuns: 5000 });
  expect(ranges).toBeGreaterThan(100);
});
