// Two rules for oxlint that keep imports pointing one way. Unlike its own, they also see types and `import()`.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { allowedImports } from './layers.mjs';

const root = fileURLToPath(new URL('../..', import.meta.url));
const show = (path) => relative(root, path).replaceAll(sep, '/');
const layerOf = (path) => show(path).split('/', 2).join('/');

/** Makes a rule from a function that gives the problem with one file importing another, if there is one. */
function importRule(problemWith) {
  return {
    create(context) {
      const check = ({ source }) => {
        if (typeof source?.value !== 'string' || !source.value.startsWith('.')) return;
        const message = problemWith(context.filename, resolve(dirname(context.filename), source.value));
        if (message) context.report({ node: source, message });
      };
      return {
        ImportDeclaration: check,
        ImportExpression: check,
        ExportAllDeclaration: check,
        ExportNamedDeclaration: check,
      };
    },
  };
}

function crossesLayers(importer, imported) {
  const [from, to] = [layerOf(importer), layerOf(imported)];
  if (from === to || allowedImports.get(from)?.includes(to)) return undefined;
  return `${from} may not import from ${to}; scripts/lint/layers.mjs lists what it may.`;
}

const importsByFile = new Map();

function importsOf(path) {
  if (!importsByFile.has(path)) {
    const text = existsSync(path) ? readFileSync(path, 'utf8') : '';
    const found = text.matchAll(/(?:from |import |import\()'(\.[^']*\.ts)'/g);
    importsByFile.set(
      path,
      Array.from(found, ([, target]) => resolve(dirname(path), target)),
    );
  }
  return importsByFile.get(path);
}

function closesCircle(importer, imported) {
  // The other rule already forbids a circle that leaves its layer.
  const layer = layerOf(importer);
  const routes = new Map([[imported, [imported]]]);
  for (const [file, route] of routes) {
    if (file === importer) return `This import closes a circle: ${route.map(show).join(' -> ')}.`;
    if (layerOf(file) !== layer) continue;
    for (const next of importsOf(file)) if (!routes.has(next)) routes.set(next, [...route, next]);
  }
  return undefined;
}

export default {
  meta: { name: 'imports' },
  rules: { layers: importRule(crossesLayers), 'no-circle': importRule(closesCircle) },
};
