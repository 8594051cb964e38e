// `npm run test:package`: installs the package as a user would, from a tarball and from the last commit.
import { deepStrictEqual } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { withDir } from 'tmp-promise';
import { messageOf } from '../../src/base/errors.ts';
import { install } from './installed.ts';
import { checkInstallWithoutClickhouse } from './without-clickhouse.ts';

const root = join(import.meta.dirname, '../..');
const counts = { passed: 0, failed: 0 };

function check(title: string, work: () => void): void {
  try {
    work();
    counts.passed += 1;
    console.log(`✓ ${title}`);
  } catch (error) {
    counts.failed += 1;
    console.log(`✗ ${title}\n${messageOf(error)}`);
  }
}

function pack(folder: string): string {
  const output = execFileSync('npm', ['pack', '--silent', '--pack-destination', folder], {
    cwd: root,
    encoding: 'utf8',
  });
  return join(folder, output.trim().split('\n').at(-1) ?? '');
}

function isNeeded(path: string): boolean {
  if (/^package\/(package\.json|schema\.json|README\.md|LICENSE)$/.test(path)) return true;
  // The build inlines some libraries, whose licences must travel with them.
  if (path === 'package/dist/THIRD-PARTY-LICENSES.txt') return true;
  if (/^package\/(docs\/.*\.(md|png)|examples\/.*\.(yaml|sql|csv))$/.test(path)) return true;
  return /^package\/dist\/.*\.(js|d\.ts)$/.test(path) && !/\.test\.|\/testing\//.test(path);
}

await withDir(
  async ({ path: folder }) => {
    const tarball = pack(folder);
    check('the tarball holds only what users need', () => {
      const paths = execFileSync('tar', ['-tzf', tarball], { encoding: 'utf8' }).trim().split('\n');
      deepStrictEqual(
        paths.filter((path) => !isNeeded(path)),
        [],
      );
    });
    check('it installs without ClickHouse, as the manual says', () =>
      checkInstallWithoutClickhouse(join(folder, 'duckdb-only'), tarball),
    );
    for (const [name, source] of Object.entries({ tarball, git: `git+${pathToFileURL(root).href}` })) {
      let checks = {};
      check(`${name}: it installs`, () => (checks = install(join(folder, name), source)));
      for (const [title, work] of Object.entries<() => void>(checks)) check(`${name}: ${title}`, work);
    }
  },
  { unsafeCleanup: true },
);
console.log(`package: ${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed === 0 ? 0 : 1;
