// The Redshift Data API as its reference describes it: ExecuteStatement, DescribeStatement, GetStatementResult, CancelStatement.
import { toJson, type Value } from '../../src/base/values/result.ts';
import { awsError, serveAws } from './aws-stand-in.ts';
import { ScriptedQueries } from './stand-in.ts';

type Meta = { name: string; typeName: string; precision?: number; scale?: number };

const statuses = { running: 'STARTED', done: 'FINISHED', failed: 'FAILED', cancelled: 'ABORTED' };

export function serveRedshift(typed: readonly (readonly [Meta, Value])[]) {
  const runs = new ScriptedQueries<Meta, Value>({
    typed: typed.map(([meta, cell]) => [meta, cell, { isNull: true }]),
    number: [{ name: 'n', typeName: 'int8' }, (longValue) => ({ longValue })],
    word: [{ name: 'word', typeName: 'varchar' }, (stringValue) => ({ stringValue })],
  });
  const aws = serveAws({
    ExecuteStatement({ Sql, Parameters }: { Sql: string; Parameters?: { value: string }[] }) {
      if (Parameters?.length === 0 || Parameters?.some(({ value }) => !value)) {
        return awsError('ValidationException', 'Member must have length greater than or equal to 1');
      }
      return [200, { Id: runs.start(Sql, Parameters?.[0]?.value).id }];
    },

    DescribeStatement({ Id }: { Id: string }) {
      const Status = statuses[runs.find(Id)!.poll()];
      const Error = Status === 'FAILED' ? 'ERROR: relation "missing" does not exist' : undefined;
      return [200, { Id, Status, Error, HasResultSet: Status === 'FINISHED' }];
    },

    GetStatementResult({ Id, NextToken }: { Id: string; NextToken?: string }) {
      const run = runs.find(Id)!;
      const from = Number(NextToken ?? 0);
      const Records = run.rows(from, 4000);
      if (!Records) return awsError('ResourceNotFoundException', 'Query does not have result.');
      const next = from + Records.length;
      const more = { NextToken: next < run.count ? String(next) : '', TotalNumRows: run.count };
      return [200, toJson({ ...(from === 0 && { ColumnMetadata: run.columns }), Records, ...more })];
    },

    CancelStatement({ Id }: { Id: string }) {
      runs.find(Id)!.cancel();
      return [200, { Status: true }];
    },
  });
  return { ...aws, runs };
}
