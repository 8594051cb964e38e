import { didYouMean } from '../../base/text/nearest.ts';
import type { FieldSelector } from '../../project/metrics-view.ts';
import { namesOf, type Named } from '../../project/names.ts';
import { authored, literal, select, sql } from '../../sql/tree.ts';
import { viewError, probe, type ProbeSubject, type ViewBuildContext } from './probe.ts';
import { findField } from './view.ts';

export async function selectFields<Field extends Named>(
  selector: FieldSelector,
  fields: readonly Field[],
  subject: ProbeSubject,
  context: Pick<ViewBuildContext, 'scratch'>,
): Promise<Field[]> {
  switch (selector.kind) {
    case 'all':
      return [...fields];
    case 'exclude': {
      const excluded = await selectFields(selector.selector, fields, subject, context);
      return fields.filter((field) => !excluded.includes(field));
    }
    case 'names': {
      const unknown = selector.names.find((name) => !findField(fields, name));
      if (unknown === undefined)
        return fields.filter((field) => selector.names.some((name) => findField(fields, name) === field));
      throw viewError(subject, `unknown field "${unknown}"${didYouMean(unknown, namesOf(fields))}`);
    }
    case 'regex': {
      const { RE2JS } = await import('re2js');
      const pattern = RE2JS.compile(selector.pattern);
      return fields.filter((field) => pattern.matcher(field.name).find());
    }
    case 'expr': {
      if (fields.length === 0) return [];
      const row = select({ items: fields.map(({ name }) => ({ name, expression: literal(1) })) });
      const picked = await probe(await context.scratch(), subject, () =>
        select({
          items: [
            { name: '\\0', expression: sql`COLUMNS(${authored(selector.expression, { bare: true })})` },
          ],
          from: { relation: row },
        }),
      );
      return fields.filter((field) => picked.some((column) => column.name === field.name));
    }
  }
}
