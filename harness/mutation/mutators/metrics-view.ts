import type { Place } from '../../../src/base/index.ts';
import type { MetricsView } from '../../../src/index.ts';
import { resourceTitle } from '../../coverage/project/testable-project.ts';
import { sqlDrafts, type MutantDraft, type MutatorContext } from './draft.ts';

const calendars = {
  monday: { grain: 'week', key: 'first_day_of_week', value: 1, summary: 'weeks start on Monday' },
  sunday: { grain: 'week', key: 'first_day_of_week', value: 7, summary: 'weeks start on Sunday' },
  january: { grain: 'year', key: 'first_month_of_year', value: 1, summary: 'years start in January' },
  february: { grain: 'year', key: 'first_month_of_year', value: 2, summary: 'years start in February' },
} as const;

/** Mutates the expression of each dimension and measure, and the start of the week and of the year. */
export function viewDrafts(view: MetricsView, context: MutatorContext): MutantDraft[] {
  const { firstDayOfWeek: day, firstMonthOfYear: month } = view;
  return [
    ...view.dimensions.flatMap((field) => fieldDrafts('dimension', field, view, context)),
    ...view.measures.flatMap((field) => fieldDrafts('measure', field, view, context)),
    ...(day ? calendarDrafts(day === 1 ? calendars.sunday : calendars.monday, view, context) : []),
    ...(month ? calendarDrafts(month === 1 ? calendars.february : calendars.january, view, context) : []),
  ];
}

function fieldDrafts(
  what: 'dimension' | 'measure',
  { name, place }: { readonly name: string; readonly place: Place },
  view: MetricsView,
  context: MutatorContext,
): MutantDraft[] {
  const file = context.fileOf(place);
  const keys = file.keysOf(place);
  const source = keys && file.yaml?.textAt([...keys, 'expression']);
  if (!source) return [];
  const part = {
    resource: view,
    subject: `${what} ${view.name}.${name}`,
    focus: { on: 'field', names: [name] },
    policy: false,
    coverageIds: [context.project.coverageId(what, place)],
    missingTest: `asks for this ${what}`,
  } as const;
  return sqlDrafts(part, source, context, true);
}

function calendarDrafts(
  { grain, key, value, summary }: (typeof calendars)[keyof typeof calendars],
  view: MetricsView,
  context: MutatorContext,
): MutantDraft[] {
  const file = context.fileOf(view.place);
  const keys = file.settingAt([key], context.environment);
  if (!keys || !file.yaml) return [];
  return [
    {
      resource: view,
      subject: resourceTitle(view),
      focus: { on: 'calendar', grain },
      policy: false,
      coverageIds: [context.project.resourceId(view)],
      missingTest: 'asks this view',
      kind: 'change_calendar',
      summary,
      missingRows: 'rows with a time',
      place: file.yaml.placeOf(keys),
      text: file.withValue(keys, String(value)),
    },
  ];
}
