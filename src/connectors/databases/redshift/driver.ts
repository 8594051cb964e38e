import type { ExecuteStatementInput, RedshiftData, SqlParameter } from '@aws-sdk/client-redshift-data';
import { redshiftSyntax } from '../../../sql/outside-syntaxes.ts';
import type { Result } from '../../../base/values/result.ts';
import { awsConfig } from '../../config/aws.ts';
import { bindParameters, numberKind, scaleOf, type ParameterBinder } from '../parameters.ts';
import { poll } from '../poll.ts';
import type { ConnectorSettings } from '../../config/settings.ts';
import { loadSdk } from '../../config/load-sdk.ts';
import {
  pageOf,
  RejectedStatementError,
  type ColumnReader,
  type DatabaseQuery,
  type DatabaseVendor,
} from '../vendor.ts';
import { redshiftColumnReader, keepLongValues, redshiftCellText } from './values.ts';

type StatementDefaults = Omit<ExecuteStatementInput, 'Sql'>;

export const redshift: DatabaseVendor = {
  driver: 'redshift',
  syntax: redshiftSyntax,
  // The last two are for Rill's UNLOAD to S3. The rows come through the Data API here, so they do nothing.
  modelSettings: ['region', 'database', 'workgroup', 'cluster_identifier', 'output_location', 'role_arn'],
  isStatementError: (error) => error instanceof RejectedStatementError,

  async client(settings) {
    const [config, defaults] = [awsConfig(settings), statementDefaults(settings)];
    const sdk = await loadSdk('@aws-sdk/client-redshift-data', () => import('@aws-sdk/client-redshift-data'));
    const client = new sdk.RedshiftData(config);
    keepLongValues(client);
    return { pages: (query) => pages(client, defaults, query), close: async () => client.destroy() };
  },
};

function statementDefaults(settings: ConnectorSettings): StatementDefaults {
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
const binder: ParameterBinder<SqlParameter> = (value, position) => {
  if (value === '') return ["''"];
  const parameter = { name: `p${position}`, value: String(value) };
  if (typeof value === 'string') return [`:p${position}`, parameter];
  if (typeof value === 'boolean') return [value ? 'TRUE' : 'FALSE'];
  const kind = numberKind(value);
  const type = kind === 'decimal' ? `DECIMAL(38, ${scaleOf(value)})` : numberTypes[kind];
  return [`CAST(:p${position} AS ${type})`, parameter];
};

async function* pages(
  client: RedshiftData,
  defaults: StatementDefaults,
  query: DatabaseQuery,
): AsyncGenerator<Result, void> {
  const { sql, values } = bindParameters(query, redshiftSyntax, binder);
  // This call takes no signal, because the statement can be cancelled only once its id is known.
  const { Id } = await client.executeStatement({
    ...defaults,
    Sql: sql,
    Parameters: values.length > 0 ? values : undefined,
  });
  const { Status, Error: failure, HasResultSet } = await finished(client, Id, query.signal);
  const reason = failure ?? `the statement ended as ${Status}`;
  // A refused login fails the statement too, but not with the prefix of an SQL error.
  if (Status !== 'FINISHED')
    throw reason.startsWith('ERROR:') ? new RejectedStatementError(reason) : new Error(reason);
  if (!HasResultSet) {
    yield { columns: [], rows: [] };
    return;
  }

  let fields: ColumnReader<string>[] | undefined;
  let NextToken: string | undefined;
  do {
    const page = await client.getStatementResult({ Id, NextToken }, { abortSignal: query.signal });
    fields ??= page.ColumnMetadata?.map(redshiftColumnReader) ?? [];
    yield pageOf(fields, page.Records?.map((record) => record.map(redshiftCellText)) ?? []);
    NextToken = page.NextToken;
  } while (NextToken);
}

function finished(client: RedshiftData, Id: string | undefined, abortSignal: AbortSignal) {
  const ask = async () => {
    const statement = await client.describeStatement({ Id }, { abortSignal });
    return ['FINISHED', 'FAILED', 'ABORTED'].includes(statement.Status ?? '') ? statement : undefined;
  };
  return poll(ask, abortSignal, () => client.cancelStatement({ Id }));
}
