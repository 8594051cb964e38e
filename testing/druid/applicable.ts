// Rewrites the metrics and security suites of testdata/ for Druid, as applicable.yml says.
import { readFileSync } from 'node:fs';
import { parse, parseDocument } from 'yaml';

export interface Adaptation {
  readonly time?: string;
  readonly replace?: Readonly<Record<string, string>>;
  readonly except?: Readonly<Record<string, readonly string[]>>;
}

interface Parts {
  readonly fixtures?: Readonly<Record<string, { readonly csv?: string; readonly rows?: unknown }>>;
  readonly files: Readonly<Record<string, unknown>>;
  readonly overrides?: { readonly duckdb?: Pick<Parts, 'files'> };
}

export const adaptations = parse(readFileSync('testing/druid/applicable.yml', 'utf8')) as Readonly<
  Record<string, Adaptation>
>;

/** Gives the files of a folder whose `suite.yaml` runs on Druid. Throws if the suite lacks what is named in it. */
export function adapt(name: string, { time, replace = {}, except = {} }: Adaptation): Record<string, string> {
  let text = readFileSync(`testdata/${name}.yaml`, 'utf8').replace(/^connectors: \[/m, '$&druid, ');
  for (const [from, to] of Object.entries(replace)) {
    if (!text.includes(from)) throw new Error(`${name} has no text "${from}"`);
    text = text.replaceAll(from, to);
  }
  if (time) text = text.replaceAll(new RegExp(String.raw`\b${time}\b(?! column)`, 'g'), '__time');

  const suite = parseDocument(text, { merge: true, intAsBigInt: true });
  for (const [reason, tests] of Object.entries(except)) {
    for (const test of tests) {
      if (!suite.hasIn(['tests', test])) throw new Error(`${name} has no test "${test}"`);
      suite.setIn(['tests', test, 'skip'], reason);
    }
  }

  // Rill builds no models on Druid. So each becomes a fixture, which DuckDB computes from the tables before it.
  const { fixtures = {}, files, overrides } = parse(text, { merge: true, maxAliasCount: -1 }) as Parts;
  const data = Object.entries(fixtures).map(([table, { csv, rows }]) => ({
    table,
    file: `${table}.${csv ? 'csv' : 'json'}`,
    content: csv ?? JSON.stringify(rows ?? []),
  }));
  const tables = data.map(({ table, file }) => `${table} AS (FROM '${file}')`);
  for (const [path, sql] of Object.entries({ ...files, ...overrides?.duckdb?.files })) {
    const model = /(\w+)\.sql$/.exec(path)?.[1];
    if (model === undefined) continue;
    tables.push(`${model} AS (${String(sql)})`);
    suite.setIn(['fixtures', model, 'sql'], `WITH ${tables.join(', ')} FROM ${model}`);
  }
  return {
    'suite.yaml': suite.toString({ lineWidth: 0 }),
    ...Object.fromEntries(data.map(({ file, content }) => [file, content])),
  };
}
