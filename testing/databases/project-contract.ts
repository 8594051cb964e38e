import { describe, expect, onTestFinished, test } from 'vitest';
import { startRelay } from './relay.ts';
import { modelOf, openDatabaseProject, type DatabaseSubject } from './subject.ts';

/** The part of the contract that goes through a whole project. */
export function feedsProjects(subject: DatabaseSubject): void {
  const { driver, sql, typed, network } = subject;

  test('answers a sql API', async () => {
    const api = { type: 'api', connector: 'source', sql: sql.numbers(3) };
    const { runtime } = await openDatabaseProject(driver, subject.settings(), { 'apis/numbers.yaml': api });
    const answer = await runtime.resolve({ resolver: 'api', properties: { api: 'numbers' } });
    expect(answer.rows).toEqual([[0], [1], [2]]);
  });

  if (network) {
    test('never connects unless it is live', async () => {
      const relay = await startRelay(network.port());
      onTestFinished(() => relay.close());
      const files = { 'models/m.yaml': modelOf(sql.numbers(1)) };
      const { runtime, select } = await openDatabaseProject(driver, subject.settings(relay.port), files, {
        live: [],
      });
      await expect(select('SELECT * FROM m')).rejects.toThrow(/live/);
      const direct = { resolver: 'sql', properties: { connector: 'source', sql: sql.numbers(1) } };
      await expect(runtime.resolve(direct)).rejects.toThrow(/live/);
      expect(relay.connections).toBe(0);
    });
  }

  describe.each(['duckdb', 'clickhouse'])('on %s', (olap) => {
    const open = (model: object) =>
      openDatabaseProject(driver, subject.settings(), { 'models/m.yaml': model }, { olap });

    test('a model keeps exact values', async () => {
      const { select } = await open(modelOf(sql.typed));
      const { columns, rows } = await select('SELECT * FROM m');
      // ClickHouse stores these as text.
      const lacking = olap === 'clickhouse' ? ['json', 'bytes'] : [];
      const kept = Object.entries(typed).filter(([, [kind]]) => !lacking.includes(kind));
      const found = kept.map(([name]) => [
        name,
        rows[0]![columns.findIndex((column) => column.name === name)],
      ]);
      expect(Object.fromEntries(found)).toStrictEqual(
        Object.fromEntries(kept.map(([name, [, value]]) => [name, value])),
      );
      expect(rows).toHaveLength(2);
    });

    test.each([0, 25_000])('a model takes %i rows', async (count) => {
      const { select } = await open(modelOf(sql.numbers(count)));
      const { rows } = await select('SELECT count(*), count(DISTINCT n), coalesce(max(n), -1) FROM m');
      expect(rows).toEqual([[count, count, count - 1]]);
    });

    test('lists partitions', async () => {
      const partitions = { connector: 'source', sql: sql.numbers(3) };
      const { select } = await open({
        type: 'model',
        partitions,
        sql: 'SELECT {{ .partition.n }} * 10 AS tens',
      });
      expect((await select('SELECT tens FROM m ORDER BY tens')).rows).toEqual([[0], [10], [20]]);
    });

    if (!sql.breaking) return;
    test('a transfer that breaks leaves the old table', async () => {
      const { runtime, write, select } = await open(modelOf(sql.numbers(3)));
      await select('SELECT * FROM m');
      write({ 'models/m.yaml': modelOf(sql.breaking!) });
      await runtime.reload();
      await expect(runtime.refresh({ models: ['m'], full: true })).rejects.toThrow(/^model "m": /);
      expect((await select('SELECT n FROM m ORDER BY n')).rows).toEqual([[0], [1], [2]]);
    });
  });
}
