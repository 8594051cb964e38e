import { z } from 'zod';
import { SluiceError } from '../../base/errors.ts';
import type { Observer } from '../../base/events.ts';
import { optional } from '../../metrics/query-schema.ts';
import { callsOf } from '../../project/texts.ts';
import { type Api, findResource } from '../../project/resources.ts';
import type { PendingRows } from '../../base/async/batches.ts';
import { authorize } from '../../catalog/authorize.ts';
import { reportingValues } from '../values-in-rill.ts';
import { reportPriority } from './priority.ts';
import { builtInApis } from './built-in.ts';
import { defineResolver } from '../../catalog/resolver.ts';

const apiProperties = z.strictObject({
  api: z.string(),
  args: optional(z.record(z.string(), z.unknown())),
});

const maxApiDepth = 32;

/** Ajv takes long to load, and even a repeated `import` costs more than a check. */
let checker: Promise<typeof import('./arguments.ts')> | undefined;

/** The policy comes before the check of the arguments: a caller who is refused learns nothing of them. */
export const api = defineResolver(apiProperties, async ({ api: name, args: fixed }, call) => {
  const { catalog, claims } = call;
  // The author's arguments come last, so that a caller cannot change them.
  const args = { ...call.args, ...fixed };
  const builtIn = builtInApis.get(name.toLowerCase());
  if (builtIn && !findResource(catalog.definition, 'api', name))
    return builtIn({ ...call, resolver: name, args });

  const spec = catalog.find('api', name, call.observer);
  const { place } = spec;
  const trail = [...call.trail, spec.name];
  if (call.trail.includes(spec.name))
    throw new SluiceError('project', `APIs call each other in a cycle: ${trail.join(' -> ')}`, { place });
  if (trail.length > maxApiDepth)
    throw new SluiceError('limit', `APIs call each other past the limit of ${maxApiDepth} deep`, { place });

  call.observer?.({ type: 'reached', what: 'api', place });
  await authorize(
    { kind: 'api', name: spec.name, place, rules: spec.security, fields: [], syntax: undefined },
    call,
  );
  if (spec.openapi?.['request_schema'] != null) {
    const { checkArguments } = await (checker ??= import('./arguments.ts'));
    checkArguments(spec, args, call.spelledArgs ?? [], call.observer);
  }
  const innerClaims =
    spec.skipNestedSecurity && !call.isInRillFormat ? { ...claims, skipChecks: true } : claims;
  const observer = call.observer && withWarningsPlaced(spec, call.observer);
  for (const { resolver } of callsOf(spec)) reportPriority(resolver, args, call.observer);
  const rows = withErrorsPlaced(
    spec,
    call.open({ ...spec.call, args, claims: innerClaims, trail, observer }),
  );
  return call.trail.length === 0 ? reportingValues(rows, observer) : rows;
});

/** A warning with no place is about the question, and here the API's file is what asks it. */
function withWarningsPlaced({ call, place }: Api, observer: Observer): Observer {
  return (event) =>
    observer(event.type === 'warning' ? { ...event, place: event.place ?? call.place ?? place } : event);
}

/** An error from the engine has no place, so this gives it the place of the API's query. */
function withErrorsPlaced({ call, place }: Api, rows: PendingRows): PendingRows {
  const blame = (error: unknown): never => {
    if (!(error instanceof SluiceError) || error.kind !== 'query' || error.place) throw error;
    throw error.with({ place: call.texts?.['sql']?.placeAt(0) ?? place });
  };
  return { answer: () => rows.answer().catch(blame), stream: () => rows.stream().catch(blame) };
}
