#!/usr/bin/env node
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Command, CommanderError } from 'commander';
import type { SluiceError } from '../../src/base/index.ts';
import { addAccessCommand } from './access/command.ts';
import { addCheckCommand } from './check/command.ts';
import { addInitCommand } from './init/command.ts';
import { addMutateCommand } from './mutate/command.ts';
import { addQueryCommand } from './query/command.ts';
import { addRefreshCommand } from './refresh/command.ts';
import { addServeCommand } from './serve/command.ts';
import { print } from './terminal.ts';
import { addTestCommand } from './test/command.ts';
import { addTokenCommand } from './token/command.ts';

const require = createRequire(import.meta.url);
// The source and the build lie at different depths, but schema.json is exported and stands beside the manifest.
const manifest = join(require.resolve('sluice-harness/schema.json'), '../package.json');
const { version } = require(manifest) as { version: string };

// Each command loads its work only when it runs, so that `--help` starts no engine.
const program = new Command('sluice')
  .description("Test a Rill project's numbers and security policies, on DuckDB, ClickHouse and Druid.")
  .version(version)
  .showHelpAfterError('(add --help for usage)')
  .exitOverride();
addTestCommand(program);
addInitCommand(program);
addCheckCommand(program);
addAccessCommand(program);
addMutateCommand(program);
addQueryCommand(program);
addRefreshCommand(program);
addServeCommand(program);
addTokenCommand(program);

// A reader such as `head` may close the pipe early, which is not an error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else {
    print(describeError(error), process.stderr);
    process.exitCode = 1;
  }
}

/** Only a bug gets a stack trace, since every other error explains itself. */
function describeError(error: unknown): string {
  if (!(error instanceof Error)) return `error: ${String(error)}`;
  if (error instanceof TypeError || error instanceof ReferenceError || error instanceof RangeError) {
    return `This is a bug in Sluice.\n${error.stack}`;
  }
  // Testing with `instanceof` would load the whole runtime to report a mistyped path.
  const { place } = error as Partial<SluiceError>;
  return `${place ? `${place.path}:${place.line}` : 'error'}: ${error.message}`;
}
