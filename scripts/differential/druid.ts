// Moves a round from DuckDB to Druid, where Rill builds no models and only `__time` holds times.
import type { Project, Question } from './round.ts';

const respellings = [
  [/\bordered_at\b/g, '__time'],
  [/\{"column":"(shipped_at|due_on)"\}/g, '{"name":"$1","expression":"MILLIS_TO_TIMESTAMP($1)"}'],
  [/max\((shipped_at|due_on)\)/g, 'MILLIS_TO_TIMESTAMP(max($1))'],
  [/INTERVAL 3 DAY/g, "INTERVAL '3' DAY"],
  [/"model":"orders"/g, '"table":"orders"'],
] as const;

/** Each model becomes a fixture, whose SQL DuckDB runs. */
export function onDruid(round: [Project, Question[]]): [Project, Question[]] {
  const text = respellings.reduce((json, [from, to]) => json.replace(from, to), JSON.stringify(round));
  const [{ files, variables }, questions] = JSON.parse(text) as typeof round;
  const views: Record<string, object> = {};
  const fixtures: Record<string, { sql: string }> = {};
  for (const [path, file] of Object.entries(files)) {
    const before = fixtures['orders'] ? `WITH orders AS (${fixtures['orders'].sql}) ` : '';
    if ('sql' in file) fixtures[path.replace('.yaml', '')] = { sql: before + String(file.sql) };
    else views[path] = file;
  }
  return [{ engine: 'druid', files: views, fixtures, variables }, questions];
}
