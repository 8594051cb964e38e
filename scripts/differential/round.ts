import type { EngineName } from '../../src/index.ts';
import { onDruid } from './druid.ts';
import { metricsQuery } from './metrics-query.ts';
import { metricsSql } from './metrics-sql.ts';
import { tenants } from './orders.ts';
import { randomProject, type Files, type ViewFacts } from './project.ts';
import { Random } from './random.ts';
import { zone } from './time.ts';

type Mapping = Readonly<Record<string, unknown>>;

/** One request, with the keys that a suite gives it. */
export interface Question {
  readonly resolver: string;
  readonly properties: Mapping;
  readonly args?: Mapping | undefined;
  readonly claims?: { readonly attributes: Mapping } | undefined;
}

export interface Project {
  readonly engine: EngineName;
  readonly files: Files;
  readonly fixtures?: Readonly<Record<string, { readonly sql: string }>>;
  readonly variables: Readonly<Record<string, string>>;
}

/** Each question has a seed of its own, so a longer round starts with the questions of a shorter one. */
export function randomRound(seed: number, engine: EngineName, size: number): [Project, Question[]] {
  if (engine === 'druid') return onDruid(randomRound(seed, 'duckdb', size));
  const random = new Random(seed);
  const { files, views } = randomProject(random, engine);
  const variables = { 'rill.metrics.approximate_comparisons': String(random.chance(0.8)) };
  // Rill's cache of answers ignores the execution time, so all the questions of a round have the same one.
  const args = random.maybe(0.3, () => ({
    execution_time: random.pick('2024-03-11T00:00:00Z', '2024-03-31T09:30:00Z'),
  }));
  const questions = Array.from({ length: size }, (_, index) => {
    const own = new Random(seed, index);
    const view = own.pick(...views, ...views.slice(0, 1));
    const isGuarded = JSON.stringify(files[`${view.name}.yaml`]).includes('.user');
    return { ...request(own, view, args), claims: isGuarded ? { attributes: caller(own) } : undefined };
  });
  // The round trip drops the keys that are not set.
  return JSON.parse(JSON.stringify([{ engine, files, variables }, questions])) as [Project, Question[]];
}

function request(random: Random, view: ViewFacts, args: Mapping | undefined): Question {
  if (random.chance(0.005))
    return { resolver: 'metrics_time_range', properties: { metrics_view: view.name } };
  if (random.chance(0.65)) return { resolver: 'metrics', properties: metricsQuery(random, view), args };
  const properties = { sql: metricsSql(random, view), time_zone: random.maybe(0.15, () => zone(random)) };
  return { resolver: 'metrics_sql', properties };
}

function caller(random: Random): Mapping {
  return {
    admin: random.chance(0.3),
    domain: random.pick('acme.example', 'acme.example', 'zenith.example'),
    level: random.maybe(0.98, () => random.pick(0, 1, 2, 2, 3)),
    tenant: random.maybe(0.97, () => random.pick(...tenants.slice(0, random.chance(0.1) ? 3 : 2))),
    groups: random.some(random.below(3), ['staff', 'finance']),
    countries: random.some(random.below(4), ['DK', 'US', 'IN']),
  };
}
