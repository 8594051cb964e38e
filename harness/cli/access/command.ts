import type { Command } from 'commander';
import { runtimeOptions, withProjectFlags, type ProjectFlags } from '../flags/project.ts';

export function addAccessCommand(program: Command): void {
  const command = program
    .command('access')
    .summary('show who may open each view, dashboard and API')
    .description(
      "Show what each of the project's mock_users may see of each metrics view, explore, canvas and API. This builds nothing and connects to nothing.",
    );
  withProjectFlags(command).action(async (folder: string, flags: ProjectFlags) => {
    const { showAccess } = await import('./run.ts');
    await showAccess(folder, runtimeOptions(flags));
  });
}
