import { allOf, lineageOf } from '../../src/index.ts';
import type { Edge } from './edges.ts';
import { fixtureOf, type Fixture } from './fixture.ts';
import { rowsOf } from './rows/cells.ts';
import { kindOf } from './rows/kinds.ts';
import type { World } from './rows/world.ts';
import type { Slot, Table } from './usage/table.ts';
import type { Trial, Workbench } from './workbench.ts';

/** A fixture of the world's rows for each table that has no rows of its own. */
export function madeUpFixtures(
  tables: readonly (readonly [Edge, Table])[],
  world: World,
  bench: Workbench,
): Fixture[] {
  // Tables that a UNION stacks by their stars must have their columns in one order.
  const order = [...new Set(tables.flatMap(([, table]) => [...table.slots.keys()]))];
  return tables.map(([edge, table]) => {
    const slots = order.flatMap((key) => table.slots.get(key) ?? []);
    const notes = new Map(slots.map((slot) => [slot.name, noteOn(slot)]));
    return fixtureOf(edge, rowsOf(table, slots, world), `Made up, in place of ${edge.origin}.`, notes, bench);
  });
}

function noteOn(slot: Slot): string {
  const { guess, kind } = kindOf(slot);
  const family = kind === 'date' || kind === 'timestamp' ? 'time' : 'number';
  const type = slot.shape || guess === 'none' ? [] : [guess === 'all' ? 'the type' : `the kind of ${family}`];
  const guesses = [
    ...type,
    ...(slot.rivals.length > 0 ? [`the table (it may be in ${slot.rivals.join(' or ')})`] : []),
  ];
  return guesses.length > 0 ? `guessed: ${guesses.join(', and ')}` : '';
}

/** For each rollup that is made outside, the table that it sums up. */
export function outsideRollups(edges: ReadonlyMap<string, Edge>, { project }: Workbench): Map<Edge, string> {
  const pairs = allOf(project, 'metrics_view').flatMap((view) => {
    const base = lineageOf(project, view).at(-1)?.source?.name;
    return view.rollups.flatMap(({ source }) => {
      const edge = edges.get(source.name.toLowerCase());
      return edge && !edge.known && base !== undefined && base !== source.name ? [[edge, base] as const] : [];
    });
  });
  return new Map(pairs);
}

/** The base's own rows are a rollup that agrees with it, whatever the measures. */
export async function rollupFixture(
  edge: Edge,
  base: string,
  { ask }: Trial,
  bench: Workbench,
): Promise<Fixture[]> {
  const { result } = await ask({
    resolver: 'sql',
    properties: { sql: `SELECT * FROM {{ ref ${JSON.stringify(base)} }}` },
  });
  const comment = `A rollup, in place of ${edge.origin}. These are the rows of ${base}: keep the two alike.`;
  return result ? [fixtureOf(edge, result, comment, new Map(), bench)] : [];
}
