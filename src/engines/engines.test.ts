import { expect, onTestFinished, test, vi } from 'vitest';
import { open, projectFolder, sandboxOn } from '../../testing/models/project.ts';
import { openConnectors } from '../../testing/open-connectors.ts';
import { integerType } from '../base/values/result.ts';
import { drivers } from '../drivers/drivers.ts';
import { engineNames, engines } from './engines.ts';

test.each(engineNames.filter((name) => !engines[name].capabilities.isOptIn))(
  'the row of %s says whether its connection writes tables',
  async (name) => {
    const { connectors, close } = openConnectors();
    onTestFinished(close);
    const { tables } = await connectors.engine(name);
    expect(tables !== undefined).toBe(engines[name].capabilities.buildsModels);
  },
);

test('an engine with no table writer loads fixtures, and refuses to build a model', async () => {
  const connect = vi.spyOn(drivers.get('duckdb'), 'open').mockImplementation(async (context) => ({
    ...(await engines.duckdb.connect(context)),
    tables: undefined,
  }));
  onTestFinished(() => connect.mockRestore());
  const folder = projectFolder({
    'rill.yaml': '',
    'models/a.sql': 'SELECT 1 AS n',
    'models/b.sql': 'FROM a',
  });
  const fixtures = { a: { columns: [{ name: 'n', type: integerType }], rows: [[7]] } };
  const { values } = await open(folder, { sandbox: sandboxOn('duckdb', { fixtures }) });
  expect(await values('SELECT n FROM a')).toEqual([7]);
  await expect(values('SELECT n FROM b')).rejects.toThrow(
    'model "b": the connector "duckdb" (driver duckdb) cannot hold models',
  );
});
