// Moto checks signatures, roles and the shape of each call. It runs no SQL: Athena gives the rows that
// it was told beforehand, and a statement on Redshift never finishes. It words its refusals in XML, unlike AWS.
import { inspect } from 'node:util';
import { Athena } from '@aws-sdk/client-athena';
import { expect, onTestFinished, test } from 'vitest';
import { Decimal } from '../../base/values/result.ts';
import { stayOnLoopback } from '../../../testing/databases/loopback-only.ts';
import { serverUrl } from '../../../testing/databases/servers.ts';
import { modelOf, openDatabaseProject, openSource } from '../../../testing/databases/subject.ts';

stayOnLoopback();

const server = new URL(serverUrl('moto'));
const credentials = {
  accessKeyId: decodeURIComponent(server.username),
  secretAccessKey: decodeURIComponent(server.password),
};
const region = 'eu-north-1';
const settings = {
  endpoint: server.origin,
  region,
  aws_access_key_id: credentials.accessKeyId,
  aws_secret_access_key: credentials.secretAccessKey,
  database: 'shop',
};

test('Athena runs the query where the connector says, and feeds a model', async () => {
  const results = [
    {
      column_info: [{ Name: 'amount', Type: 'decimal', Precision: 30, Scale: 2 }],
      rows: ['amount', '90071992547409931.05', undefined].map((VarCharValue) => ({
        Data: [{ VarCharValue }],
      })),
    },
  ];
  await fetch(`${server.origin}/moto-api/static/athena/query-results`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ region, results }),
  });
  const { select } = await openDatabaseProject(
    'athena',
    { ...settings, workgroup: 'primary' },
    { 'models/m.yaml': modelOf('SELECT amount FROM orders', { output_location: 's3://results/' }) },
  );
  expect((await select('FROM m')).rows).toEqual([[new Decimal('90071992547409931.05')], [null]]);

  const admin = new Athena({ endpoint: server.origin, region, credentials });
  onTestFinished(() => admin.destroy());
  const { QueryExecutionIds } = await admin.listQueryExecutions({});
  const { QueryExecution } = await admin.getQueryExecution({ QueryExecutionId: QueryExecutionIds!.at(-1) });
  expect(QueryExecution).toMatchObject({
    Query: 'SELECT amount FROM orders',
    WorkGroup: 'primary',
    QueryExecutionContext: { Database: 'shop' },
    ResultConfiguration: { OutputLocation: expect.stringMatching(/^s3:\/\/results\//) },
  });
});

test('Athena acts as the role, which may do less than the user', async () => {
  const source = await openSource('athena', {
    ...settings,
    role_arn: 'arn:aws:iam::123456789012:role/reader',
  });
  await expect(source.query('SELECT 1')).rejects.toThrow('403 Forbidden');
});

test.each(['athena', 'redshift'])(
  '%s is refused with a wrong secret, and does not show it',
  async (driver) => {
    const wrong = { ...settings, workgroup: 'primary', aws_secret_access_key: 'hunter2-wrong' };
    const error = await (await openSource(driver, wrong)).query('SELECT 1').catch((error) => error);
    expect(error).toMatchObject({
      kind: 'unavailable',
      message: expect.stringMatching(/"source".*403 Forbidden/),
    });
    expect(inspect(error, { depth: null })).not.toContain('hunter2');
  },
);
