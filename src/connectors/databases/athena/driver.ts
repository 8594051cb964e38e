import type { Athena, QueryExecution, StartQueryExecutionInput } from '@aws-sdk/client-athena';
import { athenaSyntax } from '../../../sql/outside-syntaxes.ts';
import { quoteString } from '../../../sql/syntax.ts';
import type { Result } from '../../../base/values/result.ts';
import { assumingRole, awsConfig } from '../aws.ts';
import { bindParameters, numberKind, type Binder } from '../parameters.ts';
import { poll } from '../polling.ts';
import { loadSdk } from '../sdk.ts';
import { pageOf, Refusal, type Field, type Query, type Vendor } from '../vendor.ts';
import { fieldOf } from './values.ts';

type Defaults = Omit<StartQueryExecutionInput, 'QueryString'>;

const attempts = 3;
const largestPage = 1000;
const userError = 2;

export const athena: Vendor = {
  driver: 'athena',
  syntax: athenaSyntax,
  modelSettings: ['region', 'workgroup', 'output_location'],
  // SQL that does not parse is refused before it starts.
  isRefusal: (error) =>
    error instanceof Refusal || (error as { AthenaErrorCode?: string }).AthenaErrorCode === 'MALFORMED_QUERY',

  async client(settings) {
    const config = awsConfig(settings);
    const sdk = await loadSdk('@aws-sdk/client-athena', () => import('@aws-sdk/client-athena'));
    const client = new sdk.Athena(await assumingRole(config, settings));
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
const binder: Binder<string> = (value) => {
  if (typeof value === 'string') return ['?', quoteString(value, athenaSyntax)];
  const isDecimal = typeof value !== 'boolean' && numberKind(value) === 'decimal';
  return ['?', isDecimal ? `DECIMAL '${String(value)}'` : String(value)];
};

async function* pages(client: Athena, defaults: Defaults, query: Query): AsyncGenerator<Result, void> {
  const { QueryExecutionId, StatementType } = await execute(client, defaults, query);
  const MaxResults = Math.min(query.pageRows + 1, largestPage);
  let fields: Field<string>[] | undefined;
  let NextToken: string | undefined;
  do {
    const page = await client.getQueryResults(
      { QueryExecutionId, MaxResults, NextToken },
      { abortSignal: query.signal },
    );
    const rows = page.ResultSet?.Rows?.map((row) => row.Data?.map((cell) => cell.VarCharValue) ?? []) ?? [];
    if (!fields) {
      fields = page.ResultSet?.ResultSetMetadata?.ColumnInfo?.map(fieldOf) ?? [];
      // The first row of a SELECT's first page is its header. SHOW and DESCRIBE have none.
      if (StatementType === 'DML' && fields.every(({ name }, at) => rows[0]?.[at] === name)) rows.shift();
    }
    yield pageOf(fields, rows);
    NextToken = page.NextToken;
  } while (NextToken);
}

/** Runs the query to its end, and again if Athena says that the failure may pass. */
async function execute(client: Athena, defaults: Defaults, query: Query): Promise<QueryExecution> {
  const { sql, values } = bindParameters(query, athenaSyntax, binder);
  const input = {
    ...defaults,
    QueryString: sql,
    ExecutionParameters: values.length > 0 ? values : undefined,
  };
  for (let attempt = 1; ; attempt++) {
    // Not aborted half-way: without its id, the query could not be stopped.
    const { QueryExecutionId } = await client.startQueryExecution(input);
    const execution = await finished(client, QueryExecutionId, query.signal);
    const { State, StateChangeReason, AthenaError } = execution.Status ?? {};
    if (State === 'SUCCEEDED') return execution;
    if (AthenaError?.Retryable && attempt < attempts) continue;
    const reason = StateChangeReason ?? AthenaError?.ErrorMessage ?? `the query ended as ${State}`;
    throw AthenaError?.ErrorCategory === userError ? new Refusal(reason) : new Error(reason);
  }
}

async function finished(client: Athena, QueryExecutionId: string | undefined, signal: AbortSignal) {
  try {
    return await poll(async () => {
      const { QueryExecution } = await client.getQueryExecution(
        { QueryExecutionId },
        { abortSignal: signal },
      );
      const state = QueryExecution?.Status?.State;
      return state === 'QUEUED' || state === 'RUNNING' ? undefined : QueryExecution;
    }, signal);
  } catch (error) {
    // Nobody will read it now, and it is paid for as long as it runs.
    await client.stopQueryExecution({ QueryExecutionId }).catch(() => {});
    throw error;
  }
}
