import { match, ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const suite = `tests:
  one: { resolver: sql, properties: { sql: SELECT 1 AS n }, result: { rows: [{ n: 1 }] } }
`;

/** Follows the manual's steps for a user who needs only DuckDB, and runs a suite as their CI would. */
export function checkInstallWithoutClickhouse(folder: string, tarball: string): void {
  const page = readFileSync(join(import.meta.dirname, '../../docs/reference/engines.md'), 'utf8');
  const steps = /^## Install without ClickHouse[^]*?^```sh\n([^]*?)^```/m.exec(page)?.[1];
  ok(steps, 'the manual has no such steps');

  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true }');
  writeFileSync(join(folder, 'one.sluice.yaml'), suite);
  const script = `${steps.replace('/path/to/sluice.tgz', '"$1"')}npm ci --dry-run\nnpx --no sluice test`;
  const output = execFileSync('sh', ['-ec', script, 'sh', tarball], {
    cwd: folder,
    encoding: 'utf8',
    stdio: 'pipe',
    env: { ...process.env, NO_COLOR: '1', npm_config_audit: 'false', npm_config_prefer_offline: 'true' },
  });
  match(output, /^1 passed, 0 failed$/m);
  ok(!existsSync(join(folder, 'node_modules/@chdb')), "ClickHouse's library was installed");
}
