import { z } from 'zod';
import { SluiceError } from '../base/errors.ts';
import type { Observer } from '../base/events.ts';
import { dashboardContextOf } from '../catalog/dashboard-context.ts';
import { openMetricsContext } from '../catalog/metrics-context.ts';
import { defineResolver, type ResolverContext } from '../catalog/resolver.ts';
import { buildFaults } from '../dashboards/build.ts';
import { roundToInterval } from '../dashboards/execution-time.ts';
import { boundsOf } from '../metrics/time/bounds.ts';
import type { Alert } from '../project/dashboards/dashboard.ts';
import { signedIn } from '../project/mock-users.ts';
import { sameName } from '../project/names.ts';
import { Time } from '../templates/go/dates/time.ts';
import { zoneAt } from '../templates/go/dates/zones.ts';
import { formatInstant } from '../time/instant.ts';

/** Checks an alert once, at the present time, and gives the rows that fire it. The caller's claims play no part. */
export const alert = defineResolver(z.strictObject({ alert: z.string() }), async ({ alert: name }, call) => {
  const spec = call.catalog.find('alert', name, call.observer);
  const { place = spec.place, resolver } = spec.call;
  call.observer?.({ type: 'reached', what: 'alert', place: spec.place });
  const step = `alert ${spec.name}`;
  if (call.trail.includes(step))
    throw new SluiceError('project', `the alert "${spec.name}" asks for itself`, { place });
  if (resolver === 'ai')
    throw new SluiceError('unavailable', `the alert "${spec.name}" asks an AI model, and Sluice does not`, {
      place,
    });
  const [fault] = await buildFaults(spec, dashboardContextOf(call));
  if (fault) throw fault.with({ message: `alert "${spec.name}": ${fault.message}` });

  const attributes = attributesFor(spec, call);
  const time = await executionTimeOf(spec, call);
  const executionTime = formatInstant(time);
  call.observer?.({ type: 'alert', executionTime, attributes });
  // A warning with no place is about the question, and here the alert's file is what asks it.
  const observer: Observer | undefined =
    call.observer &&
    ((event) =>
      call.observer?.(event.type === 'warning' ? { ...event, place: event.place ?? place } : event));
  const { instant } = Time.fromMilliseconds(time);
  // Templates see the arguments that Rill gives them. A `query` would be cut to one row by the same ones.
  const args = spec.query
    ? { execution_time: executionTime }
    : {
        execution_time: new Time(instant, zoneAt(spec.interval?.timeZone ?? 'UTC', instant)),
        limit: 1n,
        format: true,
        priority: 1n,
      };
  const answer = await call
    .open({
      ...spec.call,
      args,
      spelledArgs: [],
      claims: { attributes },
      trail: [...call.trail, step],
      observer,
    })
    .answer()
    .catch((error: unknown) => {
      throw error instanceof SluiceError && !error.place ? error.with({ place }) : error;
    });

  if (spec.disabled)
    observer?.({
      type: 'warning',
      message: `the alert "${spec.name}" has "refresh.disable", so it never fires`,
    });
  const rows = spec.disabled ? [] : answer.rows;
  call.observer?.({
    type: 'reached',
    what: 'alert',
    place: spec.place,
    outcome: rows.length > 0 ? 'fired' : 'quiet',
  });
  return { ...answer, rows };
});

/** Rill Cloud looks a user up among its own, and the project's mock users stand in for those. */
function attributesFor(
  { runsFor }: Alert,
  { catalog, observer }: ResolverContext,
): Readonly<Record<string, unknown>> {
  if ('attributes' in runsFor) return runsFor.attributes;
  const { key, user } = runsFor;
  const found = catalog.definition.mockUsers.find(
    ({ [key]: value }) => typeof value === 'string' && sameName(value, user.name),
  );
  if (found) return signedIn(found);
  const message = `no mock user has the ${key} "${user.name}", so the alert runs with no attributes; Rill Cloud would look them up`;
  observer?.({ type: 'warning', message, place: user.place });
  return {};
}

async function executionTimeOf(spec: Alert, call: ResolverContext): Promise<number> {
  const views = spec.inheritsWatermark ? spec.needs.filter(({ kind }) => kind === 'metrics_view') : [];
  const watermarks = (await Promise.all(views.map(({ name }) => watermarkOf(name, call)))).flat();
  // An inherited watermark lies a second past the latest row, so that a range which ends there holds that row.
  const time = watermarks.length > 0 ? Math.min(...watermarks) + 1000 : call.catalog.clock.now();
  return spec.interval ? roundToInterval(time, spec.interval) : time;
}

async function watermarkOf(name: string, call: ResolverContext): Promise<number[]> {
  const context = await openMetricsContext(name, {
    ...call,
    args: {},
    claims: { skipChecks: true },
    observer: undefined,
  });
  const { base, timeDimension } = context.view;
  // Rill reads the table here even if the view declares its `data_time_range`.
  const bounds =
    timeDimension && (await boundsOf(context, { ...base, dataTimeRange: undefined }, timeDimension));
  return bounds ? [bounds.watermark] : [];
}
