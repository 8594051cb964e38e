import { allOf, lineageOf } from '../../../src/index.ts';
import type { ExternalSource } from '../1-sources/external-sources.ts';
import { buildFixture, type GeneratedFixture } from './build-fixture.ts';
import type { ScratchSession, ScratchProject } from '../scratch-project.ts';

/** Maps each rollup that is made outside the project to the name of the table that it sums up. */
export function outsideRollups(
  externals: ReadonlyMap<string, ExternalSource>,
  { project }: ScratchProject,
): Map<ExternalSource, string> {
  const pairs = allOf(project, 'metrics_view').flatMap((view) => {
    const base = lineageOf(project, view).at(-1)?.source?.name;
    return view.rollups.flatMap(({ source }) => {
      const external = externals.get(source.name.toLowerCase());
      return external && !external.knownRows && base !== undefined && base !== source.name
        ? [[external, base] as const]
        : [];
    });
  });
  return new Map(pairs);
}

/** Uses the base table's own rows as the rollup, since they agree with it whatever the measures are. */
export async function rollupFixture(
  external: ExternalSource,
  base: string,
  { ask }: ScratchSession,
  scratch: ScratchProject,
): Promise<GeneratedFixture[]> {
  const sql = `SELECT * FROM {{ ref ${JSON.stringify(base)} }}`;
  const { result } = await ask({ resolver: 'sql', properties: { sql } });
  const comment = `A rollup, in place of ${external.origin}. These are the rows of ${base}: keep the two alike.`;
  return result ? [buildFixture(external, result, comment, new Map(), scratch)] : [];
}
