// No cluster runs here. Its statements go through ClickHouse's own parser, which prints them back.
import { afterAll, expect, test } from 'vitest';
import { plainTable } from '../../table-writer.ts';
import { openConnectors } from '../../../../testing/open-connectors.ts';
import { createNotes } from './catalog.ts';
import * as ddl from './ddl.ts';
import { moveTable } from './swap.ts';

const { connectors, close } = openConnectors();
afterAll(close);

const deployment: ddl.ClickHouseDeployment = {
  database: 'shop',
  cluster: 'main',
  inTest: false,
  usesCredentials: true,
};
const shape = {
  ...plainTable,
  partitionBy: 'day',
  properties: {
    engine: 'ReplacingMergeTree(version)',
    order_by: 'day, id',
    primary_key: 'day',
    distributed_sharding_key: 'cityHash64(id)',
    distributed_settings: 'fsync_after_insert = 1',
    dictionary_source_user: 'reader',
    dictionary_source_password: "it's",
  },
};

test.each([
  [
    ddl.createTable('t', shape, { columns: '(day Date)' }, deployment),
    'CREATE TABLE t_local ON CLUSTER main (`day` Date) ENGINE = ReplicatedReplacingMergeTree(version) PARTITION BY day PRIMARY KEY day ORDER BY (day, id) SETTINGS allow_nullable_key = 1',
  ],
  [
    ddl.createTable('t', plainTable, { select: 'SELECT 1' }, deployment),
    'CREATE TABLE t_local ON CLUSTER main ENGINE = ReplicatedMergeTree ORDER BY tuple() SETTINGS allow_nullable_key = 1 EMPTY AS SELECT 1',
  ],
  [
    ddl.createDistributed('t', shape, deployment)[0]!,
    "CREATE OR REPLACE TABLE t ON CLUSTER main AS t_local ENGINE = Distributed('main', 'shop', 't_local', cityHash64(id)) SETTINGS fsync_after_insert = 1",
  ],
  [ddl.createLike('s', 't', deployment), 'CREATE TABLE s_local ON CLUSTER main AS t_local'],
  [
    ddl.replacePartition('t', 's', '2024', deployment),
    "ALTER TABLE t_local ON CLUSTER main (REPLACE PARTITION ID '2024' FROM s_local)",
  ],
  [
    ddl.stagedPartitions('s', deployment),
    "SELECT DISTINCT _partition_id FROM cluster('main', currentDatabase(), 's_local')",
  ],
  [
    moveTable('a', 'b', true, deployment),
    'EXCHANGE TABLES a AND b ON CLUSTER main SETTINGS check_table_dependencies = 0',
  ],
  [
    ddl.createDictionary('d', shape, '(day Date)', deployment),
    /^CREATE OR REPLACE DICTIONARY d ON CLUSTER main .* USER 'reader' PASSWORD /,
  ],
  [createNotes(deployment), /ON CLUSTER main .* ENGINE = ReplicatedReplacingMergeTree/],
])('statement %# for a cluster', async (statement, expected) => {
  const { rows } = await (
    await connectors.open('clickhouse')
  ).query(`SELECT formatQuerySingleLine(${ddl.literal(statement)})`);
  expect(rows[0]![0]).toEqual(typeof expected === 'string' ? expected : expect.stringMatching(expected));
});
