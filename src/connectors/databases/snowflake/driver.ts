import { promisify } from 'node:util';
import type { Connection, RowStatement } from 'snowflake-sdk';
import { snowflakeSyntax } from '../../../sql/outside-syntaxes.ts';
import type { Result } from '../../../base/values/result.ts';
import { untilAborted } from '../../../base/async/abort.ts';
import { bindParameters, scaleOf, type ParameterBinder } from '../parameters.ts';
import { loadSdk } from '../../config/load-sdk.ts';
import { pagesOf, type DatabaseQuery, type DatabaseVendor } from '../vendor.ts';
import { snowflakeOptions } from './config.ts';
import { fetchAsString, snowflakeColumnReader } from './values.ts';

type Bound = string | number | boolean;

/** Without STRICT_JSON_OUTPUT, a NULL in an array is written `undefined`. */
const setUp = `ALTER SESSION SET TIME_OUTPUT_FORMAT = 'HH24:MI:SS.FF9' STRICT_JSON_OUTPUT = TRUE`;

export const snowflake: DatabaseVendor = {
  driver: 'snowflake',
  syntax: snowflakeSyntax,
  modelSettings: ['dsn', 'parallel_fetch_limit'],
  isStatementError(error) {
    const { sqlState } = error as { sqlState?: string };
    return Boolean(sqlState) && !/^(08|28|57P03)/.test(sqlState ?? '');
  },

  async client(settings) {
    const options = snowflakeOptions(settings);
    const sdk = await loadSnowflakeSdk();
    let current: Promise<Connection> | undefined;

    async function logIn(): Promise<Connection> {
      // The SDK writes into its options.
      const connection = sdk.createConnection({ ...options });
      await new Promise((resolve, reject) => {
        connection.connectAsync((error) => (error ? reject(error) : resolve(connection))).catch(reject);
      });
      await execute(connection, setUp, []).done;
      return connection;
    }
    /** One session serves all queries. It is replaced when it has failed or expired. */
    function session(): Promise<Connection> {
      current = current?.then((connection) => (connection.isUp() ? connection : logIn()), logIn) ?? logIn();
      return current;
    }

    return {
      pages: (query) => pages(session, query),
      async close() {
        const connection = await current;
        if (connection) await promisify(connection.destroy.bind(connection))();
      },
    };
  },
};

async function loadSnowflakeSdk() {
  // Importing the SDK would otherwise probe the metadata addresses of three clouds, for telemetry.
  process.env.SNOWFLAKE_DISABLE_PLATFORM_DETECTION ??= 'true';
  const { default: sdk } = await loadSdk('snowflake-sdk', () => import('snowflake-sdk'));
  // By default the SDK logs to the console, and to a file in the current folder.
  sdk.configure({ logLevel: 'OFF', logFilePath: 'STDOUT' });
  return sdk;
}

const binder: ParameterBinder<Bound> = (value) =>
  typeof value === 'bigint' || typeof value === 'object'
    ? [`CAST(? AS NUMBER(38, ${scaleOf(value)}))`, String(value)]
    : ['?', value];

function execute(connection: Connection, sqlText: string, binds: Bound[]) {
  let complete: (error: unknown) => void;
  const done = new Promise<void>(
    (resolve, reject) => (complete = (error) => (error ? reject(error) : resolve())),
  );
  const statement: RowStatement = connection.execute({
    sqlText,
    ...(binds.length > 0 && { binds }),
    rowMode: 'array',
    streamResult: true,
    complete: (error) => complete(error),
  });
  return { statement, done };
}

/** The SDK polls a query that is still running, and fetches the chunks of its result as they are read. */
async function* pages(
  session: () => Promise<Connection>,
  query: DatabaseQuery,
): AsyncGenerator<Result, void> {
  const { sql, values } = bindParameters(query, snowflakeSyntax, binder);
  const { statement, done } = execute(await untilAborted(session(), query.signal), sql, values);
  try {
    await untilAborted(done, query.signal);
  } catch (error) {
    if (query.signal.aborted) await new Promise((resolve) => statement.cancel(resolve));
    throw error;
  }

  const fields = statement.getColumns()?.map(snowflakeColumnReader) ?? [];
  yield* pagesOf(() => fields, statement.streamRows({ fetchAsString: [...fetchAsString] }), query.pageRows);
}
