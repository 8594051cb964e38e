import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { Connectors } from '../drivers/connectors.ts';
import { readProject } from '../project/read.ts';
import { systemClock } from '../time/clock.ts';
import { engines, open, projectFolder, write } from '../../testing/models/project.ts';

const script = fileURLToPath(new URL('../../testing/models/refresh-and-die.ts', import.meta.url));

/** A process takes a second to start, so by default only a few of the statements are tried. */
const everyStatement = process.env.SLUICE_KILL_EVERYWHERE === '1';

const upTo = (count: number) => Array.from({ length: count }, (_, at) => at + 1);
const source = (count: number) => ({ 'data/n.csv': `n\n${upTo(count).join('\n')}\n` });
const read = "SELECT n FROM 'data/n.csv'";
const base = { connector: 'duckdb', incremental: true };

const cases = [
  {
    title: 'an append with state',
    full: false,
    model: {
      ...base,
      sql: `${read} {{ if incremental }} WHERE n > {{ .state.n }} {{ end }}`,
      state: { sql: 'SELECT max(n) AS n FROM m' },
    },
  },
  {
    title: 'a full refresh by partitions',
    full: true,
    model: {
      ...base,
      partitions: { connector: 'duckdb', sql: 'FROM range(2)' },
      sql: `${read} WHERE n % 2 = {{ .partition.range }}`,
    },
  },
];

/** The table as it lies, with no model to repair it. */
async function stored(folder: string, engine: string) {
  const definition = await readProject(folder, { environment: 'dev', variables: {} });
  const connectors = new Connectors({ folder, definition, environment: 'dev', clock: systemClock });
  try {
    return (await (await connectors.open(engine)).query('SELECT n FROM m ORDER BY n')).rows.flat();
  } finally {
    await connectors.close();
  }
}

describe.each(engines)('a killed process on %s', (engine) => {
  test.each(cases)('loses and repeats nothing of $title', { timeout: 600_000 }, async ({ model, full }) => {
    const folder = projectFolder({
      'rill.yaml': `olap_connector: ${engine}`,
      'models/m.yaml': model,
      ...source(2),
    });
    const refresh = async () => {
      const { runtime } = await open(folder);
      await runtime.refresh({ models: ['m'], full });
      await runtime.close();
    };
    const refreshAndDie = (at: number) =>
      spawnSync(process.execPath, ['--import', 'tsx', script, folder, String(at), 'm', full ? 'full' : ''], {
        encoding: 'utf8',
      });

    await refresh();
    let count = 2;
    const unharmed = refreshAndDie(1e6);
    expect(unharmed.stderr).toBe('');
    const statements = Number(unharmed.stdout);
    const points = everyStatement
      ? upTo(statements)
      : [Math.ceil(statements / 2), statements - 2, statements];

    for (const point of points) {
      write(folder, source((count += 2)));
      expect(refreshAndDie(point).signal).toBe('SIGKILL');
      expect([upTo(count - 2), upTo(count)], `killed at statement ${point}`).toContainEqual(
        await stored(folder, engine),
      );
      await refresh();
      expect(await stored(folder, engine), `refreshed after statement ${point}`).toEqual(upTo(count));
    }
  });
});
