import { reportOf } from '../base/differences/register.ts';
import { z } from 'zod';
import { optional } from '../metrics/query-schema.ts';
import { nestedApiDifferences } from '../project/apis/differences.ts';
import { memberTexts } from '../project/texts.ts';
import { checkRowCount } from '../base/values/row-cap.ts';
import { concatenate } from '../base/values/concatenate.ts';
import { defineResolver, isOwnQuestion, unorderedAnswer } from '../catalog/resolver.ts';

const part = z.strictObject({ name: z.string(), properties: optional(z.record(z.string(), z.unknown())) });

export const union = defineResolver(
  z.strictObject({ resolvers: z.array(part) }),
  async ({ resolvers }, call) => {
    if (resolvers.length === 0) call.observer?.(reportOf('empty-union', undefined));
    for (const report of isOwnQuestion(call) ? nestedApiDifferences(call, call.catalog.definition) : [])
      call.observer?.({ ...report, place: undefined });
    const answers = [];
    let count = 0;
    for (const [at, { name, properties = {} }] of resolvers.entries()) {
      const texts = memberTexts(call, at);
      const answer = await call.open({ resolver: name, properties, texts, place: call.place }).answer();
      count += answer.rows.length;
      checkRowCount(count, call.rowCap);
      answers.push(answer);
    }
    const all = concatenate(answers);
    const hasGaps = answers.some(
      ({ columns, rows }) => rows.length > 0 && columns.length < all.columns.length,
    );
    if (hasGaps && call.trail.length > 0) call.observer?.(reportOf('union-columns', undefined));
    return unorderedAnswer(all);
  },
);
