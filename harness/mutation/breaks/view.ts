import type { MetricsView, Place } from '../../../src/index.ts';
import { titleOf } from '../../coverage/project/audited-project.ts';
import { sqlDrafts, type Draft, type Surroundings } from './site.ts';

const days = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday', 'Saturday', 'Sunday'];

export function viewDrafts(view: MetricsView, around: Surroundings): Draft[] {
  const { firstDayOfWeek: day, firstMonthOfYear: month } = view;
  const otherDay = day === 1 ? 7 : 1;
  const otherMonth = month === 1 ? 2 : 1;
  return [
    ...view.dimensions.flatMap((field) => fieldDrafts('dimension', field, view, around)),
    ...view.measures.flatMap((field) => fieldDrafts('measure', field, view, around)),
    ...(day ? calendarDrafts('week', otherDay, `weeks start on ${days[otherDay - 1]}`, view, around) : []),
    ...(month
      ? calendarDrafts(
          'year',
          otherMonth,
          `years start in ${otherMonth === 1 ? 'January' : 'February'}`,
          view,
          around,
        )
      : []),
  ];
}

function fieldDrafts(
  what: 'dimension' | 'measure',
  { name, place }: { readonly name: string; readonly place: Place },
  view: MetricsView,
  around: Surroundings,
): Draft[] {
  const file = around.fileOf(place);
  const keys = file.keysOf(place);
  const source = keys && file.yaml?.textAt([...keys, 'expression']);
  if (!source) return [];
  const site = {
    resource: view,
    subject: `${what} ${view.name}.${name}`,
    focus: { on: 'field', names: [name] },
    policy: false,
    marks: [around.project.mark(what, place)],
    gap: `asks for this ${what}`,
  } as const;
  return sqlDrafts(site, source, around, true);
}

function calendarDrafts(
  grain: 'week' | 'year',
  value: number,
  summary: string,
  view: MetricsView,
  around: Surroundings,
): Draft[] {
  const file = around.fileOf(view.place);
  const keys = file.settingAt(
    [grain === 'week' ? 'first_day_of_week' : 'first_month_of_year'],
    around.environment,
  );
  if (!keys || !file.yaml) return [];
  return [
    {
      resource: view,
      subject: titleOf(view),
      focus: { on: 'calendar', grain },
      policy: false,
      marks: [around.project.markOfResource(view)],
      gap: 'asks this view',
      kind: 'change_calendar',
      summary,
      needs: 'rows with a time',
      place: file.yaml.placeOf(keys),
      text: file.withValue(keys, String(value)),
    },
  ];
}
