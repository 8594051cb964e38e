import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { version } from '@duckdb/node-api';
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

/** The file of the `spatial` extension, if `INSTALL spatial` has been run for this version of DuckDB. */
export function installedSpatial(): string | undefined {
  const folder = join(homedir(), '.duckdb', 'extensions', version());
  const platforms = existsSync(folder) ? readdirSync(folder) : [];
  return platforms
    .filter((platform) => platform.includes(process.arch === 'arm64' ? 'arm64' : 'amd64'))
    .map((platform) => join(folder, platform, 'spatial.duckdb_extension'))
    .find((path) => existsSync(path));
}

/** `spatial` reads paths such as `/vsicurl/…` and `/vsis3/…` over the network by itself. */
export function remoteGdalPath(sql: string): string | undefined {
  return /\/vsi(curl|s3|gs|az|adls|oss|swift|(web)?hdfs)(_streaming)?[/?]/.exec(sql)?.[0];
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
