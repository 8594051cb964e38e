// Rill runs a DuckDB connector's scripts as soon as it opens it. The built-in sandbox passes over what they may
// not do, so it cannot warn of that, and Rill's copy must be without it.
import { attachReadOnly, confinedScript, withoutOutsideDatabases } from '../../../../src/index.ts';
import { enginesOnRill } from '../engines.ts';

interface Confinement {
  readonly isLive: boolean;
  /** The paths of the project's files. */
  readonly files: readonly string[];
  /** Any folder of the run's own, which stands for the copy when a relative path is judged. */
  readonly folder: string;
}

/** The settings with no write outside the copy and, unless they are live, no read from outside the machine. */
export function withConfinedScripts(
  settings: Readonly<Record<string, unknown>>,
  { isLive, files, folder }: Confinement,
): Record<string, unknown> {
  const { keptSettings: scriptKeys, connects, usesFiles } = enginesOnRill.duckdb;
  const isBarred = (sql: string) =>
    !isLive && (connects.test(sql) || (usesFiles.test(sql) && sql.includes('://')));
  const confined = (key: string, text: string): string => {
    if (key === 'attach') return attachReadOnly(text.replace(/[;\s]+$/, ''));
    if (!scriptKeys.includes(key)) return text;
    return confinedScript(isLive ? text : withoutOutsideDatabases(text, files), folder, isBarred);
  };
  return Object.fromEntries(
    Object.entries(settings).map(([key, value]) => [
      key,
      typeof value === 'string' ? confined(key, value) : value,
    ]),
  );
}
