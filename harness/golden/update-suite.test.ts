import { describe, expect, test } from 'vitest';
import { SluiceError } from '../../src/base/index.ts';
import { formatVerdict } from '../compare/index.ts';
import { answer, date, dec, decimal, float, int, sortedBy, text } from '../compare/testing/answers.ts';
import { run, update, yaml } from './testing/update.ts';

const sales = (...rows) => answer({ country: text, n: int }, rows);
const n = (value) => answer({ n: int }, [[value]]);
const denied = new SluiceError('denied', 'action not allowed\nmore');
const suite = (result) => `tests:\n  a:\n    result:\n      ${result}\n`;
const reasons = ({ refused }) => refused.map(({ reason }) => reason);

describe('layout', () => {
  test.each([
    [
      'no result',
      'tests:\n  a:\n    x: 1 # c\n\n  # b\n  b: 1\n',
      'tests:\n  a:\n    x: 1 # c\n    result:\n      csv: |\n        n\n        2\n\n  # b\n  b: 1\n',
    ],
    [
      'an empty result',
      'tests:\n  a:\n    result:  # c\n    x: 1\n',
      'tests:\n  a:\n    result:  # c\n      csv: |\n        n\n        2\n    x: 1\n',
    ],
    ['{}', 'tests:\n  a:\n    result: {}\n', suite('csv: |\n        n\n        2')],
    ['settings alone', suite('table: t'), suite('table: t\n      csv: |\n        n\n        2')],
    ['empty rows', suite('rows: [] # c'), suite('rows: # c\n        - { n: 2 }')],
    [
      'a folded block',
      suite('csv: >- # c\n          n\n          1'),
      suite('csv: >- # c\n          n\n          2'),
    ],
    [
      'a deep comment below',
      suite('csv:\n        # c'),
      suite('csv: |\n          n\n          2\n        # c'),
    ],
    ['broken CSV', suite('csv: |\n        n\n        "1'), suite('csv: |\n        n\n        2')],
    ['flow style', 'tests: { a: { x: 1 } }', 'tests: { a: { x: 1, result: { csv: "n\\n2\\n" } } }'],
    [
      'CRLF and no final newline',
      'tests:\r\n  a:\r\n    x: |\r\n      y',
      'tests:\r\n  a:\r\n    x: |\r\n      y\r\n    result:\r\n      csv: |\r\n        n\r\n        2',
    ],
    [
      'a kept block above',
      'tests:\n  a:\n    x: |+\n      y\n\n',
      'tests:\n  a:\n    x: |+\n      y\n\n    result:\n      csv: |\n        n\n        2\n',
    ],
  ])('%s', (_, before, after) => {
    expect(update(before, [run('a', n(2))]).text).toBe(after);
  });

  test('CSV keeps the cells, rows and columns that hold', () => {
    const actual = answer({ country: text, n: decimal }, [
      ['DK', dec('15')],
      ['SE', dec('1')],
      ['US', dec('8')],
    ]);
    const before = suite('csv: |\n        n,country\n        7,"US"\n        15.00,DK');
    expect(update(before, [run('a', actual)]).text).toBe(
      suite('csv: |\n        n,country\n        8,"US"\n        15.00,DK\n        1,SE'),
    );
  });

  test('rows keep their comments, quotes and style', () => {
    const before = yaml`
      tests:
        a:
          result:
            rows:
            - n: 1 # one
              country: 'DK'
            # gone
            - { country: XX, n: 0 }
            # big
            - { country: "US", n: 7 } # seven
            tolerance: 0.01
    `;
    const after = before
      .replace('n: 1', 'n: 2')
      .replace('n: 7', 'n: 8')
      .replace(/.*XX.*\n/, '');
    expect(update(before, [run('a', sales(['US', 8], ['DK', 2]))]).text).toBe(after);
  });

  test('of csv and rows, only the one that differs changes', () => {
    const both = (value) => suite(`csv: "n\\n2.0"\n      rows: [{ n: ${value} }]`);
    expect(update(both(1), [run('a', n(2))]).text).toBe(both(2));
  });

  test('free order is written one way, and sort keys keep theirs', () => {
    const rows = [
      ['US', 9],
      ['DK', 9],
      [null, 10],
      ['SE', 10],
    ];
    const written = (actual) => update(suite('csv:'), [run('a', actual)]).text.match(/\w*,\d+/g);
    expect(written(sales(...rows))).toEqual(['DK,9', 'SE,10', 'US,9', ',10']);
    expect(written({ ...sales(...rows), order: sortedBy('n') })).toEqual(['DK,9', 'US,9', 'SE,10', ',10']);
  });

  test('a new result is rows where CSV would lose something, and an old one keeps its form', () => {
    const nulls = answer({ v: int }, [[null]]);
    expect(update(suite('ordered: true'), [run('a', nulls)]).text).toContain('rows:\n        - { v: null }');
    expect(update(suite('csv: v'), [run('a', nulls)]).text).toBe(suite('csv: "v\\n\\n"'));
  });

  test('what the encoding cannot hold is escaped', () => {
    const encoding = { charset: 'windows-1252', byteOrderMark: false };
    const { text: after } = update(suite('rows: []'), [run('a', answer({ v: text }, [['é日😀']]))], {
      encoding,
    });
    expect(after).toContain('"é\\u65e5\\U0001f600"');
  });

  test('steps', () => {
    const before = 'tests:\n  a:\n    steps:\n      - x: 1\n      - result: { rows: [{ n: 1 }] }\n';
    const after =
      'tests:\n  a:\n    steps:\n      - x: 1\n        result:\n          csv: |\n            n\n            1\n      - result: { rows: [{ n: 2 }] }\n';
    expect(update(before, [run(['a', 'steps', 0], n(1)), run(['a', 'steps', 1], n(2))]).text).toBe(after);
  });

  test('a result that cannot be spliced is refused, and the others are written', () => {
    const before = 'tests:\n  a:\n    ? result\n  b:\n    x: 1\n';
    const result = update(before, [run('a', n(1)), run('b', n(2))]);
    expect(reasons(result)).toEqual(['unwritable']);
    expect(result.written.map(({ keys }) => keys)).toEqual([['tests', 'b']]);
  });
});

describe('errors', () => {
  test.each([
    [suite('rows: []'), denied, suite('error: action not allowed')],
    [suite('table: t'), denied, suite('table: t\n      error: action not allowed')],
    [suite('error: x\n      error_matches: y'), n(2), suite('csv: |\n        n\n        2')],
  ])('rows and errors trade places only if accepted', (before, actual, after) => {
    expect(update(before, [run('a', actual)])).toMatchObject({
      text: before,
      refused: [{ reason: 'errors' }],
    });
    expect(update(before, [run('a', actual)], { accept: ['errors'] }).text).toBe(after);
  });

  test('one error replaces another', () => {
    expect(update(suite('error: old'), [run('a', denied)]).text).toBe(suite('error: action not allowed'));
  });

  test.each([new SluiceError('project', 'x'), new SluiceError('aborted', 'x'), new TypeError('x')])(
    '%s is never written',
    (error) => {
      const result = update(suite('rows: []'), [run('a', n(1)), run('a', error, 'clickhouse')], {
        accept: ['errors', 'differences'],
      });
      expect(result).toMatchObject({ text: suite('rows: []'), refused: [{ reason: 'not_asked' }] });
    },
  );

  test('nor is a forbidden run', () => {
    const result = update(suite('rows: []'), [
      run('a', n(1), 'duckdb', { forbidden: 'the rollup is wrong' }),
    ]);
    expect(result).toMatchObject({ text: suite('rows: []'), refused: [{ message: 'the rollup is wrong' }] });
  });
});

describe('engines', () => {
  const engines = ['duckdb', 'clickhouse'];
  const both = (a, b) => [run('a', b, 'clickhouse', { engines }), run('a', a, 'duckdb', { engines })];

  test('that disagree are shown, and get overrides only if accepted', () => {
    const before = suite('tolerance: 0.01');
    const { text: same, refused } = update(before, both(n(1), n(2)));
    expect(same).toBe(before);
    expect(formatVerdict(refused[0].failure, { color: false })).toContain('- duckdb  + clickhouse');
    expect(update(before, both(n(1), n(2)), { accept: ['differences'] }).text).toBe(yaml`
      tests:
        a:
          result:
            tolerance: 0.01
            csv: |
              n
              1
          overrides:
            clickhouse:
              result:
                tolerance: 0.01
                csv: |
                  n
                  2
    `);
  });

  test('a result that one engine still gives is not taken from it', () => {
    const before = suite('csv: "n\\n2"');
    expect(reasons(update(before, both(n(1), n(2))))).toEqual(['differences']);
    expect(update(before, both(n(1), n(2)), { accept: ['differences'] }).text).toContain(
      `${before}    overrides:\n      duckdb:`,
    );
  });

  test('the exact answer is written where the other is a float', () => {
    const runs = both(answer({ v: float }, [[0.1 + 0.2]]), answer({ v: decimal }, [[dec('0.3')]]));
    expect(update(suite('csv:'), runs).text).toContain(' 0.3\n');
  });

  test('an override is updated by its own engine alone', () => {
    const text = (a, b) =>
      `${suite(`rows: [{ n: ${a} }]`)}    overrides: { clickhouse: { result: { rows: [{ n: ${b} }] } } }\n`;
    expect(update(text(1, 2), both(n(1), n(3))).text).toBe(text(1, 3));
    expect(update(text(1, 2), [run('a', n(5), 'duckdb', { engines })])).toMatchObject({
      text: text(5, 2),
      written: [{ unchecked: [] }],
    });
  });

  test('a write tells of an engine that did not run', () => {
    const result = update(suite('rows: []'), [run('a', n(5), 'duckdb', { engines })]);
    expect(result.written).toMatchObject([{ engines: ['duckdb'], unchecked: ['clickhouse'] }]);
  });

  test('its override is not changed through an alias', () => {
    const before =
      'tests:\n  a:\n    result: &r { rows: [] }\n    overrides: { clickhouse: { result: *r } }\n';
    expect(reasons(update(before, [run('a', n(5), 'duckdb', { engines })]))).toEqual(['shared']);
  });
});

describe('aliases', () => {
  const owner = (value) =>
    `tests:\n  a: &test\n    result: &result\n      ordered: true\n      csv: &csv |\n        n\n        ${value}\n`;
  const users = [
    'b: { result: *result }',
    'b: { result: { csv: *csv } }',
    'b: { result: { <<: *result } }',
    'b: { <<: *test }',
  ];

  describe.each([...users, 'b: *test'])('%s', (user) => {
    const before = `${owner(1)}  ${user}\n`;
    test('is not changed under a test that did not run, or that still holds', () => {
      for (const others of [[], [run('b', n(1))]]) {
        expect(update(before, [run('a', n(2)), ...others])).toMatchObject({
          text: before,
          refused: [{ reason: 'shared' }],
        });
      }
    });
    test('stays shared where both agree', () => {
      expect(update(before, [run('a', n(2)), run('b', n(2))])).toMatchObject({
        text: `${owner(2)}  ${user}\n`,
        refused: [],
      });
    });
  });

  test.each(users)('%s gets its own result', (user) => {
    for (const value of [1, 2]) {
      const result = update(`${owner(1)}  ${user}\n`, [run('a', n(value)), run('b', n(3))]);
      expect(result.refused).toEqual([]);
      expect(result.text).toContain(owner(value));
    }
  });

  test('a refusal says to run both only if one did not run', () => {
    const before = `${owner(1)}  b: { result: *result }\n`;
    const message = (others) => update(before, [run('a', n(2)), ...others]).refused[0].message;
    expect(message([])).toContain('run both');
    expect(message([run('b', n(1))])).toMatch(/with it; give it a result of its own$/);
  });

  test('a merge with a result of its own shares nothing', () => {
    const rest = '  b: { <<: *test, result: { rows: [] } }\n';
    expect(update(owner(1) + rest, [run('a', n(2))]).text).toBe(owner(2) + rest);
  });

  test('a row that a fixture uses is not changed', () => {
    const before = `${suite('rows:\n        - &row { n: 1 }')}fixtures: { f: { rows: [*row] } }\n`;
    expect(reasons(update(before, [run('a', n(2))]))).toEqual(['shared']);
  });
});

describe("Rill's format", () => {
  const rill = (body) => `tests:\n  - name: a\n${body}  - name: b\n`;
  const day = answer({ day: date }, [['2024-01-02']]);
  test.each([
    ['', day, '    result:\n      - day: "2024-01-02T00:00:00Z"\n'],
    ['    result_csv: |\n      n\n      1\n', n(2), '    result_csv: |\n      n\n      2\n'],
    ['    result:\n      - n: 1\n', answer({ n: int }, []), '    result: []\n'],
    ['    result:\n      - n: 1\n', denied, '    error_contains: action not allowed\n'],
    ['', answer({ n: int }, []), ''],
  ])('%j', (before, actual, after) => {
    expect(update(rill(before), [run(0, actual)], { format: 'rill', accept: ['errors'] }).text).toBe(
      rill(after),
    );
  });
});
