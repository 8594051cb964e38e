import { z } from 'zod';
import { listGlob } from '../drivers/glob.ts';
import { checkRowCount } from '../base/values/row-cap.ts';
import { defineResolver, templateContextOf } from '../catalog/resolver.ts';

// The schema is loose, since each store takes settings of its own, such as a region.
export const glob = defineResolver(z.looseObject({ path: z.string() }), async (_properties, call) => {
  const { catalog, observer, signal } = call;
  const answer = await listGlob(call, catalog.connectors, templateContextOf(call), { observer, signal });
  checkRowCount(answer.rows.length, call.rowCap);
  return answer;
});
