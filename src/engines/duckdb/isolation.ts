import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Statement } from '../../connectors/statements.ts';

/** DuckDB reaches the network only through extensions, so an isolated one finds none and fetches none. */
export function isolationSettings(): Record<string, string> {
  const nowhere = join(tmpdir(), `sluice-no-extensions-${randomUUID()}`);
  return {
    autoinstall_known_extensions: 'false',
    autoload_known_extensions: 'false',
    allow_persistent_secrets: 'false',
    extension_directory: nowhere,
    custom_extension_repository: nowhere,
    autoinstall_extension_repository: nowhere,
  };
}

/** An isolated session skips these statements. ICU, JSON and Parquet are built in, and others fail on LOAD. */
export function installsExtension({ verb, text }: Statement): boolean {
  return verb === 'INSTALL' || /^(FORCE\s+INSTALL|UPDATE\s+EXTENSIONS)\b/i.test(text);
}

/** What outside the machine a failed statement needed, if that is why it failed. */
export function outsideDependency(message: string): string | undefined {
  const file = /File '?(\S+:\/\/[^\s']+)'? requires the extension/.exec(message)?.[1];
  if (file !== undefined) return file.replace(/\?.*/, '');
  const extension =
    /(\w+)\.duckdb_extension" not found|exists in the (\w+) extension|requires (?:the )?extension '?(\w+)|INSTALL (\w+);/.exec(
      message,
    );
  return extension
    ? `DuckDB's ${extension.slice(1).find(Boolean)} extension, which it would download,`
    : undefined;
}
