import type { ExecuteStatementInput, RedshiftData, SqlParameter } from '@aws-sdk/client-redshift-data';
import { redshiftSyntax } from '../../../sql/outside-syntaxes.ts';
import type { Result } from '../../../base/values/result.ts';
import { awsConfig } from '../aws.ts';
import { bindParameters, numberKind, scaleOf, type Binder } from '../parameters.ts';
import { poll } from '../polling.ts';
import { loadSdk } from '../sdk.ts';
import type { Settings } from '../settings.ts';
import { pageOf, Refusal, type Field, type Query, type Vendor } from '../vendor.ts';
import { fieldOf, keepLongValues, textOf } from './values.ts';

type Target = Omit<ExecuteStatementInput, 'Sql'>;

export const redshift: Vendor = {
  driver: 'redshift',
  syntax: redshiftSyntax,
  // The last two are for Rill's UNLOAD to S3. The rows come through the Data API here, so they do nothing.
  modelSettings: ['region', 'database', 'workgroup', 'cluster_identifier', 'output_location', 'role_arn'],
  isRefusal: (error) => error instanceof Refusal,

  async client(settings) {
    const [config, target] = [awsConfig(settings), targetOf(settings)];
    const sdk = await loadSdk('@aws-sdk/client-redshift-data', () => import('@aws-sdk/client-redshift-data'));
    const client = new sdk.RedshiftData(config);
    keepLongValues(client);
    return { pages: (query) => pages(client, target, query), close: async () => client.destroy() };
  },
};

function targetOf(settings: Settings): Target {
  const WorkgroupName = settings.text('workgroup');
  const cluster = () => settings.required('cluster_identifier', '`workgroup` or `cluster_identifier`');
  return {
    ...(WorkgroupName
      ? { WorkgroupName }
      : { ClusterIdentifier: cluster(), DbUser: settings.text('db_user') }),
    Database: settings.required('database'),
    SecretArn: settings.text('secret_arn'),
  };
}

const numberTypes = { int32: 'INTEGER', int64: 'BIGINT', float: 'DOUBLE PRECISION' };

/** The Data API takes only text, and no empty text. */
const binder: Binder<SqlParameter> = (value, position) => {
  if (value === '') return ["''"];
  const parameter = { name: `p${position}`, value: String(value) };
  if (typeof value === 'string') return [`:p${position}`, parameter];
  if (typeof value === 'boolean') return [value ? 'TRUE' : 'FALSE'];
  const kind = numberKind(value);
  const type = kind === 'decimal' ? `DECIMAL(38, ${scaleOf(value)})` : numberTypes[kind];
  return [`CAST(:p${position} AS ${type})`, parameter];
};

async function* pages(client: RedshiftData, target: Target, query: Query): AsyncGenerator<Result, void> {
  const { sql, values } = bindParameters(query, redshiftSyntax, binder);
  // Not aborted half-way: without its id, the statement could not be cancelled.
  const { Id } = await client.executeStatement({
    ...target,
    Sql: sql,
    Parameters: values.length > 0 ? values : undefined,
  });
  const {
    Status,
    Error: reason = `the statement ended as ${Status}`,
    HasResultSet,
  } = await finished(client, Id, query.signal);
  // A refused login fails the statement too, but not with the prefix of an SQL error.
  if (Status !== 'FINISHED') throw reason.startsWith('ERROR:') ? new Refusal(reason) : new Error(reason);
  if (!HasResultSet) {
    yield { columns: [], rows: [] };
    return;
  }

  let fields: Field<string>[] | undefined;
  let NextToken: string | undefined;
  do {
    const page = await client.getStatementResult({ Id, NextToken }, { abortSignal: query.signal });
    fields ??= page.ColumnMetadata?.map(fieldOf) ?? [];
    yield pageOf(fields, page.Records?.map((record) => record.map(textOf)) ?? []);
    NextToken = page.NextToken;
  } while (NextToken);
}

async function finished(client: RedshiftData, Id: string | undefined, signal: AbortSignal) {
  try {
    return await poll(async () => {
      const statement = await client.describeStatement({ Id }, { abortSignal: signal });
      return ['FINISHED', 'FAILED', 'ABORTED'].includes(statement.Status ?? '') ? statement : undefined;
    }, signal);
  } catch (error) {
    // Nobody will read it now, and it is paid for as long as it runs.
    await client.cancelStatement({ Id }).catch(() => {});
    throw error;
  }
}
