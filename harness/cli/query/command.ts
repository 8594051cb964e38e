import { text as readText } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import type { Request } from '../../../src/index.ts';
import {
  parseJsonObject,
  nameValuePairs,
  readDurationFlag,
  withCallerFlags,
  withProjectFlags,
} from '../flags/project.ts';
import { rowFormats, type QueryFlags } from './flags.ts';

export function addQueryCommand(program: Command): void {
  const command = program
    .command('query')
    .summary('run a query on a project, and print its rows')
    .description(
      'Run one query on the real project, and print its rows. This reads .env, and builds the models that the query needs. Without a user or attributes, the caller is anonymous.',
    )
    .option('--sql <query>', 'run this SQL, or give - to read it from the standard input')
    .option('--metrics-sql <query>', 'run this Metrics SQL, or give - to read it from the standard input')
    .option('--api <name>', 'call this custom API')
    .option('--resolver <name>', 'ask this resolver, such as metrics_time_range')
    .option('--properties <json>', "the resolver's properties, as a JSON object", parseJsonObject)
    .option('--connector <name>', 'the connector on which --sql runs (default: the OLAP connector)')
    .option(
      '--arg <name=value>',
      'pass an argument to the API, as in a URL (may be repeated)',
      nameValuePairs(String),
    )
    .option('--args <json>', 'pass arguments as a JSON object', parseJsonObject);
  withCallerFlags(command)
    .option('--skip-checks', 'ignore all security policies')
    .addOption(new Option('--format <name>', 'the format of the rows').choices(rowFormats).default('table'))
    .option('--export', 'stream csv or json with no limit on rows; templates see .export as true')
    .option('--explain', 'show the time range, policy, table and SQL')
    .option('--timeout <duration>', 'give up after this time, such as 90s or 5m');
  withProjectFlags(command).action(async (folder: string, flags: QueryFlags) => {
    const question = await requestOf(flags, command);
    const timeout = await readDurationFlag(command, '--timeout', flags.timeout);
    const { runQuery } = await import('./run.ts');
    await runQuery(folder, question, flags, timeout);
  });
}

async function requestOf(flags: QueryFlags, command: Command): Promise<Request> {
  const { sql, metricsSql, api, resolver, connector } = flags;
  if ([sql, metricsSql, api, resolver].filter((each) => each !== undefined).length !== 1)
    command.error('error: give exactly one of --sql, --metrics-sql, --api and --resolver');
  if (connector !== undefined && sql === undefined) command.error('error: --connector needs --sql');
  if (flags.export && flags.format === 'table') command.error('error: --export needs --format csv or json');

  const request = (name: string, own: Request['properties']) => ({
    resolver: name,
    properties: { ...flags.properties, ...own },
    args: { ...flags.args, ...flags.arg },
    spelledArgs: Object.keys(flags.arg ?? {}),
  });
  const read = async (query: string) => (query === '-' ? readText(process.stdin) : query);
  if (sql !== undefined) return request('sql', { sql: await read(sql), ...(connector && { connector }) });
  if (metricsSql !== undefined) return request('metrics_sql', { sql: await read(metricsSql) });
  return resolver === undefined ? request('api', { api }) : request(resolver, {});
}
