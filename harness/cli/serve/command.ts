import { once } from 'node:events';
import { type Command, InvalidArgumentError } from 'commander';
import { stopSignal } from '../../process/signals.ts';
import { print } from '../terminal.ts';
import {
  type ProjectFlags,
  runtimeOptions,
  readDurationFlag,
  wholeNumberParser,
  withProjectFlags,
} from '../flags/project.ts';

interface ServeFlags extends ProjectFlags {
  readonly port: number;
  readonly host: string;
  readonly requireToken?: boolean;
  readonly allowOrigin?: readonly string[];
  readonly timeout?: string;
  readonly exportTimeout?: string;
  readonly maxExportRows?: number;
  readonly maxInFlight?: number;
  readonly watch: boolean;
  readonly quiet?: boolean;
}

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .summary("serve a project's custom APIs")
    .description(
      "Serve a project's custom APIs over HTTP until Ctrl-C. Changed files are reloaded, and models are refreshed on their schedules.",
    )
    .option(
      '--port <number>',
      'the port to listen on, or 0 for any free one',
      wholeNumberParser(0, 65_535),
      9009,
    )
    .option(
      '--host <address>',
      'the address to listen on; if other machines can reach it, every caller needs a token',
      parseHost,
      '127.0.0.1',
    )
    .option('--require-token', 'require a token even from callers on this machine')
    .option(
      '--allow-origin <origin>',
      'let web pages from this origin call the APIs (CORS; may be repeated)',
      parseOrigin,
    )
    .option('--timeout <duration>', 'how long a request may take (default: 60s)')
    .option('--export-timeout <duration>', 'how long an export may take (default: 10m)')
    .option(
      '--max-export-rows <count>',
      'the most rows that an export may have (default: 1000000)',
      wholeNumberParser(1),
    )
    .option(
      '--max-in-flight <count>',
      'the most requests to handle at once (default: 64)',
      wholeNumberParser(1),
    )
    .option('--no-watch', 'do not reload changed files')
    .option('--quiet', 'do not log requests');
  withProjectFlags(command).action(serve);
}

async function serve(folder: string, flags: ServeFlags, command: Command): Promise<void> {
  const limits = {
    queryMs: await readDurationFlag(command, '--timeout', flags.timeout),
    exportMs: await readDurationFlag(command, '--export-timeout', flags.exportTimeout),
    exportRows: flags.maxExportRows,
    inFlight: flags.maxInFlight,
  };
  const { startServer } = await (await import('../../../src/index.ts')).loadServer();
  const stopped = once(stopSignal(), 'abort');
  const { host, port, requireToken, watch } = flags;
  const server = await startServer(folder, {
    ...runtimeOptions(flags),
    host,
    port,
    requireToken,
    watch,
    limits,
    origins: flags.allowOrigin,
    tokenSecret: process.env.SLUICE_TOKEN_SECRET,
    log({ topic, text }) {
      if (topic !== 'request' || !flags.quiet) print(text);
    },
  });
  console.log(`Serving at ${server.url}/v1/instances/default/api/<name>`);
  if (server.requiresToken) console.log('Every caller needs a token; `sluice token` makes one.');
  await stopped;
  await server.stop();
  console.log('Stopped.');
}

/** An unset shell variable gives an empty host, and Node would then listen on every address. */
function parseHost(text: string): string {
  if (text.trim() === '')
    throw new InvalidArgumentError('It is empty. To listen on every address, give 0.0.0.0.');
  return text;
}

function parseOrigin(text: string, before: readonly string[] = []): string[] {
  if (/^https?:\/\/[^/*]+\/?$/.test(text) && URL.canParse(text)) return [...before, new URL(text).origin];
  throw new InvalidArgumentError('An origin is a scheme, a host and a port, such as http://localhost:3000.');
}
