import type { Reporter, Vitest } from 'vitest/node';
import { isWithinInput } from '../suite/inputs.ts';

/** Reruns a suite when its project folder, or a file that it names, changes. Vitest sees only imports. */
export function inputWatcher(): Reporter {
  const inputs = new Map<string, readonly string[]>();
  let vitest: Vitest;
  return {
    onInit(started) {
      vitest = started;
      vitest.vite.watcher.on('all', (_, changed) => {
        for (const [suite, paths] of inputs) {
          if (paths.some((path) => isWithinInput(changed, path))) vitest.watcher.onFileChange(suite);
        }
      });
    },
    onTestModuleEnd(module) {
      const paths = module.meta().sluice?.inputs;
      if (!paths) return;
      inputs.set(module.moduleId, paths);
      vitest.vite.watcher.add([...paths]);
    },
  };
}
