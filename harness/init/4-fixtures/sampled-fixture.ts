import type { Row } from '../../../src/base/index.ts';
import type { ExternalSource } from '../1-sources/external-source.ts';
import { buildFixture, type GeneratedFixture } from './build-fixture.ts';
import { groupsFor } from '../3-rows/row-groups.ts';
import { dropUnjoined, poolFor } from '../3-rows/known-rows.ts';
import type { GeneratedRows } from '../3-rows/generate-rows.ts';
import type { SourceTable } from '../2-analysis/source-table.ts';
import type { ColumnAnalysis } from '../2-analysis/column-analysis.ts';
import type { ScratchProject } from '../scratch-project.ts';

const minRows = 10;

/** Picks a few sampled rows: some for each user, and those that they join. Unused columns are left out. */
export function sampledFixture(
  external: ExternalSource,
  table: SourceTable,
  analysis: ColumnAnalysis,
  { domains }: GeneratedRows,
  now: number,
  scratch: ScratchProject,
): GeneratedFixture {
  const { columns = [], rows = [] } = table.knownRows ?? {};
  const { regular, rejected } = groupsFor(analysis, domains, now);
  const wanted = [...regular, ...rejected].flat();
  const pickCount = Math.max(minRows, wanted.length);
  const chosen = new Set<Row>();
  for (let ordinal = 0; ordinal < pickCount; ordinal++) {
    const pool = poolFor(wanted[ordinal] ?? [], domains);
    for (const each of [...pool.keys()].sort((a, b) => Number(b.isDriving) - Number(a.isDriving))) {
      const left = pool.get(each) ?? [];
      // The picks are spread out, since neighbouring rows tend to be alike.
      const row =
        left[
          left.length > pickCount ? Math.floor((ordinal * left.length) / pickCount) : ordinal % left.length
        ];
      if (row) dropUnjoined(pool.set(each, [row]), domains);
      if (row && each === table) chosen.add(row);
    }
  }
  const isWhole = analysis.unreadModels.length > 0 || table.fields.size === 0;
  const kept = columns.flatMap((column, at) =>
    isWhole || table.fields.has(table.keyOf(column.name)) ? [{ column, at }] : [],
  );
  const picked = chosen.size > 0 ? rows.filter((row) => chosen.has(row)) : rows.slice(0, minRows);
  const result = {
    columns: kept.map(({ column }) => column),
    rows: picked.map((row) => kept.map(({ at }) => row[at] ?? null)),
  };
  const comment = `Real rows from ${external.origin}. Remove what must not be committed.`;
  return buildFixture(external, result, comment, new Map(), scratch);
}
