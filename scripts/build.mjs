// Builds the package into an empty dist/, or without its types into the folder given. It is bundled, since
// loading the source's hundreds of modules would take longer than running a test.
import { execSync } from 'node:child_process';
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, normalize, relative } from 'node:path';
import { build } from 'esbuild';
import { globSync } from 'tinyglobby';

const [outdir = 'dist'] = process.argv.slice(2);

/** Node scans a CommonJS package for its exports before an `import`, which for this one triples the time. */
const required = /^@duckdb\/node-api$/;
const requireInstead = {
  name: 'require',
  setup(bundler) {
    bundler.onResolve({ filter: required }, ({ path, namespace }) =>
      namespace === 'required' ? { path, external: true } : { path, namespace: 'required' },
    );
    bundler.onLoad({ filter: required, namespace: 'required' }, ({ path }) => ({
      contents: `module.exports = require('${path}');`,
    }));
  },
};

/** Every run loads these libraries, and as separate modules they would take a third of a short run's time. */
const inlined = [
  '@opentelemetry/api',
  'fastest-levenshtein',
  'lossless-json',
  'p-limit',
  'temporal-polyfill',
  'tinyglobby',
  'tinyrainbow',
  'tmp-promise',
  'yaml',
  'zod',
];
const inlineSome = {
  name: 'inline',
  setup(bundler) {
    bundler.onResolve({ filter: /^[@\w]/ }, ({ path, kind, importer }) =>
      kind === 'entry-point' || inlined.includes(path) || packageFolder(relative('.', importer))
        ? undefined
        : { path, external: true },
    );
    // yaml's build for Node reads `process.env` at every token, which is slow. Its other build does not.
    bundler.onLoad({ filter: /node_modules.yaml.dist.index\.js$/ }, () => ({
      contents: "export * from '../browser/index.js';",
    }));
    // zod has its messages in dozens of languages, and Sluice uses only English.
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: "export { default as en } from './en.js';",
    }));
  },
};

function packageFolder(path) {
  return /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0];
}

/** The licences of the inlined libraries ask that their text goes with each copy. */
function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(join(folder, file), 'utf8') : ''}`;
}

rmSync(outdir, { recursive: true, force: true });
const { metafile } = await build({
  // The last two are loaded by their paths, in worker processes.
  entryPoints: ['index', 'cli/main', 'vitest/plugin', 'vitest/register', 'cli/test/running/worker'].map(
    (name) => `harness/${name}.ts`,
  ),
  outbase: '.',
  outdir,
  // As deep as the files that look for those two.
  chunkNames: 'harness/chunks/[name]-[hash]',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  metafile: true,
  charset: 'utf8',
  banner: {
    js: "import { createRequire as requireAt } from 'node:module';\nconst require = requireAt(import.meta.url);",
  },
  plugins: [requireInstead, inlineSome],
});
const packages = new Set(Object.keys(metafile.inputs).flatMap((path) => packageFolder(path) ?? []));
writeFileSync(join(outdir, 'THIRD-PARTY-LICENSES.txt'), [...packages].map(licenceOf).join('\n\n'));
chmodSync(join(outdir, 'harness/cli/main.js'), 0o755);

if (outdir === 'dist') {
  execSync('tsc -p tsconfig.build.json --noCheck', { stdio: 'inherit' });
  const needed = new Set(['dist/harness/index.d.ts', 'dist/harness/vitest/plugin.d.ts'].map(normalize));
  for (const path of needed) {
    for (const [, target] of readFileSync(path, 'utf8').matchAll(/['"](\.[^'"]*)\.ts['"]/g))
      needed.add(join(dirname(path), `${target}.d.ts`));
  }
  for (const path of globSync('dist/**/*.d.ts')) if (!needed.has(normalize(path))) rmSync(path);
}
