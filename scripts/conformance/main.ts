// Checks Sluice against answers recorded from Rill, which are kept outside this repository.
// Usage: npm run conformance -- <folder> [--group <regex>] [--file <regex>] [--only <regex>] [--reported]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { shortfallOf, summarize, type Check } from './check.ts';
import { checkDruid } from './druid.ts';
import { checkHttpCalls } from './http.ts';
import { checkModelRuns } from './model-runs.ts';
import { checkRecordedProjects } from './projects.ts';
import { checkRecordedQueries } from './queries.ts';
import { checkSuites } from './suites.ts';
import { checkTemplates } from './templates.ts';
import { checkTimeRanges } from './time-ranges.ts';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    group: { type: 'string' },
    file: { type: 'string' },
    only: { type: 'string' },
    reported: { type: 'boolean' },
  },
});
const at = (path: string) => join(positionals[0] ?? '../shared/conformance', path);
const only = new RegExp(flags.only ?? '');

const groups: Record<string, () => Promise<Check[]>> = {
  'model runs': () => checkModelRuns(at('projects/model-runs.json'), only),
  'API calls over HTTP': () => checkHttpCalls(at('projects/http.json'), only),
  APIs: () => checkRecordedQueries(at('projects'), /^apis\./, only),
  suites: () => checkSuites(at('rill/resolvers/testdata')),
  templates: () => checkTemplates(at('templates.json')),
  'time ranges on DuckDB': () => checkTimeRanges(at('time-ranges.json'), 'duckdb'),
  'time ranges on ClickHouse': () => checkTimeRanges(at('time-ranges.json'), 'clickhouse'),
  'transitive access': () => checkRecordedQueries(at('projects'), /^access\./, only),
  queries: () => checkRecordedQueries(at('queries'), new RegExp(flags.file ?? ''), only),
  projects: () => checkRecordedProjects(at('projects/projects.json'), false, only),
  dashboards: () => checkRecordedProjects(at('projects/projects.json'), true, only),
  Druid: () => checkDruid(at('druid.json'), only),
};

/** This group needs Java, so it runs only when `--group` names it. */
const optIn = ['Druid'];

const all: Check[] = [];
for (const [title, run] of Object.entries(groups)) {
  if (flags.group === undefined ? optIn.includes(title) : !new RegExp(flags.group).test(title)) continue;
  const checks = (await run()).filter(({ name }) => only.test(name));
  for (const { name, problem, same, reports = [] } of checks) {
    if (problem !== undefined) console.log(`FAIL ${name}\n${problem}\n`);
    else if (flags.reported && reports.length > 0)
      console.log(`${same ? 'same' : 'differs'} ${name}: ${reports.join(', ')}`);
  }
  console.log(`${title}: ${summarize(checks)}`);
  if (checks.length === 0 && flags.only === undefined) process.exitCode = 1;
  all.push(...checks);

  // A part of the queries may well fall short, so only the whole is held to the shares.
  if (title !== 'queries' || flags.file !== undefined || flags.only !== undefined) continue;
  const problem = shortfallOf(checks);
  if (problem !== undefined) console.log(`FAIL the shares of the queries\n${problem}\n`);
  all.push({ name: 'the shares of the queries', problem });
}

const failed = all.filter(({ problem }) => problem !== undefined).length;
const skipped = all.filter((check) => check.skipped).length;
console.log(`conformance: ${all.length - failed - skipped} passed, ${failed} failed, ${skipped} skipped`);
if (failed > 0) process.exitCode = 1;
