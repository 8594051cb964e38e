import { afterAll, beforeAll, expect, test } from 'vitest';
import { messageOf } from '../../src/base/errors.ts';
import { comparable, corpus } from './corpus.ts';
import { generatedQueries } from './generated.ts';
import { openLake, type Lake } from './lake.ts';
import type { SourceDatabase } from './sources.ts';

/** Asks a real database, and DuckDB in translation, and expects the same names and rows. */
export function agreesWith(
  dialect: 'postgres' | 'mysql' | 'sqlite',
  tables: string[],
  open: () => Promise<SourceDatabase>,
  generated: number,
) {
  let source: SourceDatabase;
  let lake: Lake;
  beforeAll(async () => {
    [source, lake] = await Promise.all([open(), openLake(tables, Date.now())]);
  });
  afterAll(async () => {
    lake.close();
    await source.close();
  });

  test.each(corpus(dialect).map((sql) => [sql]))('%s', async (sql) => {
    expect(comparable(sql, await lake.ask(dialect, sql))).toEqual(comparable(sql, await source.ask(sql)));
  });

  test('a generated query has the same answer, or is refused', async () => {
    let compared = 0;
    for (const sql of generatedQueries(dialect, generated, 1)) {
      // The source rejects a few itself, such as ROUND(float, 2) in PostgreSQL.
      const expected = await source.ask(sql).catch(() => undefined);
      if (!expected) continue;
      const actual = await lake.ask(dialect, sql).catch(messageOf);
      if (typeof actual === 'string')
        expect(actual, sql).toMatch(/^(Invalid Input Error: )?cannot translate/);
      else {
        expect(comparable(sql, actual), sql).toEqual(comparable(sql, expected));
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(generated * 0.8);
  });
}
