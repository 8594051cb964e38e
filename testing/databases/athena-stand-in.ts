// Athena as its API reference describes it: StartQueryExecution, GetQueryExecution, GetQueryResults, StopQueryExecution.
import { awsError, serveAws } from './aws-stand-in.ts';
import { ScriptedQueries } from './stand-in.ts';

type Meta = { Name: string; Type: string; Precision?: number; Scale?: number };
type Id = { QueryExecutionId: string };

const states = { running: 'RUNNING', done: 'SUCCEEDED', failed: 'FAILED', cancelled: 'CANCELLED' };
const notFound = "TABLE_NOT_FOUND: line 1:15: Table 'awsdatacatalog.default.missing' does not exist";

export function serveAthena(typed: readonly (readonly [Meta, string])[]) {
  const runs = new ScriptedQueries<Meta, { VarCharValue?: string }>({
    typed: typed.map(([meta, VarCharValue]) => [meta, { VarCharValue }, {}]),
    number: [{ Name: 'n', Type: 'bigint' }, (n) => ({ VarCharValue: String(n) })],
    word: [{ Name: 'word', Type: 'varchar' }, (VarCharValue) => ({ VarCharValue })],
  });
  const aws = serveAws({
    StartQueryExecution(input: { QueryString: string; ExecutionParameters?: string[] }) {
      const literal = /^'((?:[^']|'')*)'$/.exec(input.ExecutionParameters?.[0] ?? '')?.[1];
      return [200, { QueryExecutionId: runs.start(input.QueryString, literal?.replaceAll("''", "'")).id }];
    },

    GetQueryExecution({ QueryExecutionId }: Id) {
      const State = states[runs.find(QueryExecutionId)!.poll()];
      const failure = { StateChangeReason: notFound, AthenaError: { ErrorCategory: 2, Retryable: false } };
      const Status = { State, ...(State === 'FAILED' && failure) };
      return [200, { QueryExecution: { QueryExecutionId, StatementType: 'DML', Status } }];
    },

    GetQueryResults({
      QueryExecutionId,
      MaxResults = 1000,
      NextToken,
    }: Id & { MaxResults?: number; NextToken?: string }) {
      if (MaxResults > 1000) return awsError('InvalidRequestException', 'MaxResults is more than 1000');
      const run = runs.find(QueryExecutionId)!;
      const header = NextToken ? [] : [run.columns.map(({ Name }) => ({ VarCharValue: Name }))];
      const from = Number(NextToken ?? 0);
      const rows = run.rows(from, MaxResults - header.length);
      if (!rows) return awsError('InvalidRequestException', 'Could not find results');
      const ResultSet = {
        Rows: [...header, ...rows].map((Data) => ({ Data })),
        ResultSetMetadata: { ColumnInfo: run.columns },
      };
      return [
        200,
        { ResultSet, NextToken: from + rows.length < run.count ? String(from + rows.length) : undefined },
      ];
    },

    StopQueryExecution({ QueryExecutionId }: Id) {
      runs.find(QueryExecutionId)!.cancel();
      return [200, {}];
    },
  });
  return { ...aws, runs };
}
