import { basename, relative, sep } from 'node:path';
import { watch } from 'chokidar';

/** A reload waits this long, because an editor saves in several steps and a checkout changes many files. */
const quietMs = 100;

/** Only these files are watched, because a log or a database inside the project would reload it without end. */
const mattersToProject =
  /(^\.env|^\..*\.env|\.(ya?ml|sql|[jt]s|parquet|(csv|tsv|json|jsonl|ndjson)(\.gz|\.zst)?))$/i;

/** Calls `onChange` once the project's files have changed and then lain still. Gives a way to stop. */
export async function watchProject(
  folder: string,
  onChange: () => void,
  onError: (error: unknown) => void,
): Promise<() => Promise<void>> {
  let timer: NodeJS.Timeout | undefined;
  const watcher = watch(folder, {
    ignoreInitial: true,
    ignorePermissionErrors: true,
    ignored: (path, stats) =>
      isSkipped(relative(folder, path)) ||
      (stats?.isFile() === true && !mattersToProject.test(basename(path))),
  });
  watcher.on('error', onError).on('all', () => {
    clearTimeout(timer);
    timer = setTimeout(onChange, quietMs);
  });
  await new Promise<void>((resolve) => watcher.once('ready', resolve));
  return () => {
    clearTimeout(timer);
    return watcher.close();
  };
}

function isSkipped(path: string): boolean {
  const parts = path.split(sep);
  return (
    parts[0] === 'tmp' || parts.some((part) => part === 'node_modules' || /^\.(?!(.*\.)?env$)/.test(part))
  );
}
