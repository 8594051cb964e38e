import { dirname } from 'node:path';
import { Ajv } from 'ajv';
import addFormats from 'ajv-formats';
import { schema } from 'mutation-testing-report-schema';
import { expect, test } from 'vitest';
import { sqlTest, suiteOf } from '../../testing/folder.ts';
import { readSuite } from '../suite/read-suite.ts';
import { formatMutation } from './format.ts';
import { mutate } from './mutate.ts';
import { strykerReport } from './stryker.ts';

test("SQL over fixtures for reads is mutated, and the report meets Stryker's schema", async () => {
  const path = suiteOf(
    `project: mill
fixtures:
  's3://mill/sacks.parquet': { rows: [{ grams: 0 }, { grams: 5 }] }
  till.orders: { rows: [{ cents: 1 }, { cents: 2 }] }
tests:
${sqlTest('sacks', 'SELECT * FROM sacks', '{ rows: [{ grams: 5 }] }')}
${sqlTest('takings', 'SELECT * FROM takings', '{ rows: [{ cents: 3 }] }')}
${sqlTest('single', 'SELECT * FROM single', '{ rows: [{ n: 1 }] }')}`,
    {
      'mill/rill.yaml': '',
      'mill/connectors/till.yaml': 'type: connector\ndriver: postgres',
      'mill/models/sacks.sql':
        "SELECT grams\nFROM read_parquet('s3://mill/sacks.parquet')\n  WHERE grams > 0\n",
      'mill/models/takings.yaml':
        'type: model\nconnector: till\nsql: SELECT sum(cents) AS cents FROM orders\n',
      'mill/models/single.sql': '-- @materialize: true\nSELECT (SELECT DISTINCT 1 FROM range(2)) AS n\n',
      'mill/models/unread.sql': 'SELECT max(1) AS n\n',
    },
  );
  const report = await mutate([await readSuite(path)]);
  expect(formatMutation(report, false)).toMatch(
    /1 mistake that kept the copy from building[^]*single.sql:2.*DISTINCT.*\n.*More than one row/,
  );

  const written = JSON.parse(JSON.stringify(strykerReport(report, dirname(path))));
  const ajv = addFormats(new Ajv({ strict: false }));
  expect(ajv.validate(schema, written), ajv.errorsText()).toBe(true);
  const statusesIn = (file: string) =>
    written.files[`mill/models/${file}`].mutants.map(({ status }) => status);
  expect(['sacks.sql', 'takings.yaml', 'single.sql', 'unread.sql'].map(statusesIn)).toEqual([
    ['Killed', 'Killed'],
    ['Killed'],
    ['CompileError'],
    ['NoCoverage'],
  ]);
  expect(written.files['mill/models/sacks.sql'].mutants).toContainEqual(
    expect.objectContaining({
      location: { start: { line: 3, column: 3 }, end: { line: 3, column: 18 } },
      replacement: 'WHERE grams >= 0',
    }),
  );
});
