import { z } from 'zod';
import { reportOf } from '../base/differences/register.ts';
import { additionUsed } from '../project/apis/read-resolver-call.ts';
import { listGlob } from '../drivers/glob.ts';
import { checkRowCount } from '../base/values/row-cap.ts';
import { defineResolver, isOwnQuestion, templateContextOf } from '../catalog/resolver.ts';

// The schema is loose, since each store takes settings of its own, such as a region.
export const glob = defineResolver(z.looseObject({ path: z.string() }), async (_properties, call) => {
  const { catalog, observer, signal } = call;
  const addition = isOwnQuestion(call) && additionUsed(call);
  if (addition) observer?.(reportOf(addition, undefined));
  const answer = await listGlob(call, catalog.connectors, templateContextOf(call), { observer, signal });
  checkRowCount(answer.rows.length, call.rowCap);
  return answer;
});
