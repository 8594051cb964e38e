import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { useCommand } from '../testing/command.ts';
import { expectToSucceed, myProject, needsRill, shellBlocks, withPrograms } from '../testing/manual-shell.ts';

const { built } = useCommand();

test.each(shellBlocks.flatMap(({ commands }) => commands).filter(needsRill))('%s', async (command) => {
  const [folder, rill] = [myProject(), process.env.SLUICE_RILL];
  mkdirSync(join(folder, 'bin'));
  symlinkSync(rill, join(folder, 'bin/rill'));
  await expectToSucceed([command], folder, withPrograms({ sluice: built('harness/cli/main.js'), rill }));
});
