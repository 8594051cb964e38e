import { didYouMean } from '../../base/text/nearest.ts';
import type { FieldSelector } from '../../project/resource.ts';
import { namesOf, type Named } from '../../project/names.ts';
import { authored, literal, select, sql, type Expression } from '../../sql/tree.ts';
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
      const [scratch, text] = [await context.scratch(), authored(selector.expression, { bare: true })];
      const columnsOf = (name: string, expression: Expression) =>
        probe(scratch, subject, () => select({ items: [{ name, expression }], from: { relation: row } }));
      // Rill runs the text as a select list. Sluice also takes what can stand inside `COLUMNS(…)`.
      const picked = await columnsOf('\\0', sql`COLUMNS(${text})`).catch(() =>
        columnsOf('__last', sql`${text}, 1`),
      );
      return fields.filter((field) => picked.some((column) => column.name === field.name));
    }
  }
}
