import type { Command } from 'commander';
import { type ProjectFlags, runtimeOptions, withProjectFlags } from '../flags/project.ts';
import { print } from '../terminal.ts';
import { withRuntime } from '../with-runtime.ts';

interface RefreshFlags extends ProjectFlags {
  readonly model?: readonly string[];
  readonly full?: boolean;
  readonly partition?: readonly string[];
}

export function addRefreshCommand(program: Command): void {
  const repeated = (text: string, before: readonly string[] = []) => [...before, text];
  const command = program
    .command('refresh')
    .summary("refresh a project's models")
    .description(
      'Refresh models, and the models that read them. A model that fails keeps its last good table, and the exit code is then 1.',
    )
    .option('--model <name>', 'refresh this model (may be repeated; default: all)', repeated)
    .option('--full', 'build incremental models again from nothing')
    .option(
      '--partition <partition>',
      'run only this partition of the model that --model names (may be repeated)',
      repeated,
    );
  withProjectFlags(command).action(refresh);
}

async function refresh(folder: string, flags: RefreshFlags, command: Command): Promise<void> {
  const { model: models, full, partition } = flags;
  if (partition && full) command.error('error: --full runs every partition, so it takes no --partition');
  if (partition && models?.length !== 1) command.error('error: --partition needs exactly one --model');

  const { RefreshDisplay } = await import('./progress.ts');
  await withRuntime(folder, runtimeOptions(flags), async (runtime, signal) => {
    await runtime.claimStore();
    const display = new RefreshDisplay(process.stdout, process.stderr);
    const advice = new Set<string>();
    try {
      await runtime.refresh({
        models,
        full,
        partition,
        signal,
        onProgress(each) {
          // A model that Ctrl-C stopped has not failed.
          if (!signal.aborted || each.type !== 'finished' || each.error === undefined) display.show(each);
        },
        observer: (event) => event.type === 'advice' && advice.add(event.message),
      });
    } catch (error) {
      for (const message of advice) print(message, process.stderr);
      display.end(true);
      if (!display.hasTold(error)) throw error;
      process.exitCode = 1;
      return;
    }
    display.end(false);
  });
}
