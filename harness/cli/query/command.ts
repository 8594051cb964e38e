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
    .summary('ask a project for rows')
    .description('Build what a question needs, and print its rows. With no user, the caller is anonymous.')
    .option('--sql <query>', 'SQL, or - to read it from the standard input')
    .option('--metrics-sql <query>', 'Metrics SQL, or - to read it from the standard input')
    .option('--api <name>', 'a custom API')
    .option('--resolver <name>', 'any resolver')
    .option('--properties <json>', "the resolver's properties, as a JSON object", parseJsonObject)
    .option('--connector <name>', 'where --sql runs (default: the OLAP connector)')
    .option(
      '--arg <name=value>',
      'an argument, as in a query string (may be repeated)',
      nameValuePairs(String),
    )
    .option('--args <json>', 'arguments as a JSON object', parseJsonObject);
  withCallerFlags(command)
    .option('--skip-checks', 'ignore all policies')
    .addOption(new Option('--format <name>', 'the form of the rows').choices(rowFormats).default('table'))
    .option('--export', 'stream csv or json with no row cap, and with .export true')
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
    command.error('error: give one of --sql, --metrics-sql, --api and --resolver');
  if (connector !== undefined && sql === undefined) command.error('error: --connector goes with --sql');
  if (flags.export && flags.format === 'table')
    command.error('error: --export goes with --format csv or json');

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
