import type { Athena, QueryExecution, StartQueryExecutionInput } from '@aws-sdk/client-athena';
import { athenaSyntax } from '../../../sql/outside-syntaxes.ts';
import { quoteString } from '../../../sql/syntax.ts';
import type { Result } from '../../../base/values/result.ts';
import { withAssumedRole, awsConfig } from '../../config/aws.ts';
import { bindParameters, numberKind, type ParameterBinder } from '../parameters.ts';
import { poll } from '../poll.ts';
import { loadSdk } from '../../config/load-sdk.ts';
import {
  pageOf,
  RejectedStatementError,
  type ColumnReader,
  type DatabaseQuery,
  type DatabaseVendor,
} from '../vendor.ts';
import { athenaColumnReader } from './values.ts';

type Defaults = Omit<StartQueryExecutionInput, 'QueryString'>;

const attempts = 3;
const largestPage = 1000;
const userError = 2;

export const athena: DatabaseVendor = {
  driver: 'athena',
  syntax: athenaSyntax,
  modelSettings: ['region', 'workgroup', 'output_location'],
  // SQL that does not parse is refused before it starts.
  isStatementError: (error) =>
    error instanceof RejectedStatementError ||
    (error as { AthenaErrorCode?: string }).AthenaErrorCode === 'MALFORMED_QUERY',

  async client(settings) {
    const config = awsConfig(settings);
    const sdk = await loadSdk('@aws-sdk/client-athena', () => import('@aws-sdk/client-athena'));
    const client = new sdk.Athena(await withAssumedRole(config, settings));
    const [OutputLocation, Catalog, Database] = ['output_location', 'catalog', 'database'].map((key) =>
      settings.text(key),
    );
    const defaults: Defaults = {
      WorkGroup: settings.text('workgroup'),
      ResultConfiguration: OutputLocation ? { OutputLocation } : undefined,
      QueryExecutionContext: Catalog || Database ? { Catalog, Database } : undefined,
    };
    return { pages: (query) => pages(client, defaults, query), close: async () => client.destroy() };
  },
};

/** Athena takes each parameter as the text of a literal. */
const binder: ParameterBinder<string> = (value) => {
  if (typeof value === 'string') return ['?', quoteString(value, athenaSyntax)];
  const isDecimal = typeof value !== 'boolean' && numberKind(value) === 'decimal';
  return ['?', isDecimal ? `DECIMAL '${String(value)}'` : String(value)];
};

async function* pages(
  client: Athena,
  defaults: Defaults,
  query: DatabaseQuery,
): AsyncGenerator<Result, void> {
  const { QueryExecutionId, StatementType } = await execute(client, defaults, query);
  const MaxResults = Math.min(query.pageRows + 1, largestPage);
  let fields: ColumnReader<string>[] | undefined;
  let NextToken: string | undefined;
  do {
    const page = await client.getQueryResults(
      { QueryExecutionId, MaxResults, NextToken },
      { abortSignal: query.signal },
    );
    const rows = page.ResultSet?.Rows?.map((row) => row.Data?.map((cell) => cell.VarCharValue) ?? []) ?? [];
    if (!fields) {
      fields = page.ResultSet?.ResultSetMetadata?.ColumnInfo?.map(athenaColumnReader) ?? [];
      // The first row of a SELECT's first page is its header. SHOW and DESCRIBE have none.
      if (StatementType === 'DML' && fields.every(({ name }, at) => rows[0]?.[at] === name)) rows.shift();
    }
    yield pageOf(fields, rows);
    NextToken = page.NextToken;
  } while (NextToken);
}

/** Runs the query to its end, and again if Athena says that the failure is temporary. */
async function execute(client: Athena, defaults: Defaults, query: DatabaseQuery): Promise<QueryExecution> {
  const { sql, values } = bindParameters(query, athenaSyntax, binder);
  const input = {
    ...defaults,
    QueryString: sql,
    ExecutionParameters: values.length > 0 ? values : undefined,
  };
  for (let attempt = 1; ; attempt++) {
    // This call takes no signal, because the query can be stopped only once its id is known.
    const { QueryExecutionId } = await client.startQueryExecution(input);
    const execution = await finished(client, QueryExecutionId, query.signal);
    const { State, StateChangeReason, AthenaError } = execution.Status ?? {};
    if (State === 'SUCCEEDED') return execution;
    if (AthenaError?.Retryable && attempt < attempts) continue;
    const reason = StateChangeReason ?? AthenaError?.ErrorMessage ?? `the query ended as ${State}`;
    throw AthenaError?.ErrorCategory === userError ? new RejectedStatementError(reason) : new Error(reason);
  }
}

function finished(client: Athena, QueryExecutionId: string | undefined, abortSignal: AbortSignal) {
  const ask = async () => {
    const { QueryExecution } = await client.getQueryExecution({ QueryExecutionId }, { abortSignal });
    const state = QueryExecution?.Status?.State;
    return state === 'QUEUED' || state === 'RUNNING' ? undefined : QueryExecution;
  };
  return poll(ask, abortSignal, () => client.stopQueryExecution({ QueryExecutionId }));
}
