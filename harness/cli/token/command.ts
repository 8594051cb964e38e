import type { Command } from 'commander';
import {
  type CallerFlags,
  type ProjectFlags,
  runtimeOptions,
  withCallerFlags,
  withProjectFlags,
} from '../flags/project.ts';

interface TokenFlags extends ProjectFlags, CallerFlags {
  readonly expires: string;
}

export function addTokenCommand(program: Command): void {
  const command = program
    .command('token')
    .summary('sign a token for `sluice serve`')
    .description(
      'Print a token that `sluice serve` accepts for this project. Policies and templates read its attributes as `.user`.',
    )
    .option('--expires <duration>', 'how long the token lasts, such as 15m, 12h or 30d', '1h');
  withProjectFlags(withCallerFlags(command)).action(printToken);
}

async function printToken(folder: string, flags: TokenFlags, command: Command): Promise<void> {
  const { loadServer, openRuntime, parseGoDuration, systemClock } = await import('../../../src/index.ts');
  const lifetime = lifetimeOf(flags.expires, parseGoDuration);
  if (!(lifetime > 0 && lifetime < Infinity))
    command.error('error: --expires takes a duration, such as 15m, 12h or 30d');
  const [{ signToken, tokenKey }, { callerAttributes }] = await Promise.all([
    loadServer(),
    import('../flags/caller.ts'),
  ]);
  // Opening a project connects to nothing, so this command can run while the server does.
  const { definition } = await openRuntime(folder, runtimeOptions(flags));
  const key = await tokenKey(folder, process.env.SLUICE_TOKEN_SECRET);
  console.log(await signToken(key, callerAttributes(flags, definition), systemClock.now() + lifetime));
}

/** Reads `--expires` as milliseconds, or NaN. Days become hours first, since Go's durations have none. */
function lifetimeOf(text: string, parse: (duration: string) => number): number {
  try {
    return parse(text.replace(/^(\d+)d/, (_, days: string) => `${Number(days) * 24}h`));
  } catch {
    return Number.NaN;
  }
}
