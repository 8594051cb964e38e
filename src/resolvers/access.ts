import { z } from 'zod';
import { SluiceError } from '../base/errors.ts';
import { authorize } from '../catalog/authorize.ts';
import { openingsOfDashboard, openingsOfView } from '../catalog/grants.ts';
import { defineResolver, unorderedAnswer, type ResolverContext } from '../catalog/resolver.ts';
import { accessResult, guardedKinds } from '../dashboards/access-result.ts';
import { callerName, listAccess } from '../dashboards/access.ts';
import { engineOfDriver } from '../engines/engines.ts';
import { driverOfView } from '../project/lookup.ts';
import type { PolicyDecision } from '../security/decide.ts';
import { duckdbSyntax } from '../sql/syntax.ts';

/** Gives the caller a row for each view, explore, canvas and API. It reads files and policies, and builds nothing. */
export const access = defineResolver(z.strictObject({}), async (_, call) => {
  const { catalog, observer, claims = {} } = call;
  const project = catalog.definition;
  warnOfFiles(call);

  /** A policy that cannot be applied to this caller keeps them out, and the reason is worth knowing. */
  const unlessDenied = (decision: Promise<PolicyDecision>) =>
    decision.catch((error: unknown) => {
      if (!(error instanceof SluiceError) || error.kind !== 'denied') throw error;
      const message = `${callerName(claims)} is kept out by an error: ${error.message}`;
      const { code = 'policy_failed', place } = error;
      if (code !== 'access_denied') observer?.({ type: 'warning', code, message, place });
      return undefined;
    });
  // The rows say what each policy decided, so a failure's report need not say it again.
  const quiet: ResolverContext = {
    ...call,
    observer: observer && ((event) => (event.type === 'policy' ? undefined : observer(event))),
  };

  const listed = await listAccess({
    project,
    scratch: () => catalog.connectors.scratch(),
    claims,
    observer,
    async decideView(view) {
      const { name, place, security: rules, lacksAccessAt, hideable: fields } = view;
      const syntax = engineOfDriver(driverOfView(project, view.spec))?.syntax ?? duckdbSyntax;
      const guarded = { kind: 'metrics_view' as const, name, place, rules, lacksAccessAt, fields, syntax };
      const decision = await unlessDenied(authorize(guarded, quiet, await openingsOfView(view, quiet)));
      for (const report of decision?.disputedFields.values() ?? []) observer?.(report);
      return decision;
    },
    decide(resource, rules) {
      const { kind, name, place } = resource;
      if (kind !== 'api') observer?.({ type: 'reached', what: 'dashboard', place });
      const openings = resource.kind === 'api' ? undefined : openingsOfDashboard(resource, quiet);
      return unlessDenied(
        authorize({ kind, name, place, rules, fields: [], syntax: undefined }, quiet, openings),
      );
    },
  });
  return unorderedAnswer(accessResult(listed));
});

/** The answer speaks for every view, dashboard and API, so it relies on how Rill reads each of their files. */
function warnOfFiles({ catalog: { definition }, observer }: ResolverContext): void {
  const isGuarded = (kind: string | undefined) => guardedKinds.some((each) => each === kind);
  for (const { difference, message, place, resource } of definition.warnings)
    if (difference && isGuarded(resource?.kind)) observer?.({ type: 'warning', difference, message, place });
  for (const { kind, name, errors } of definition.broken.filter((each) => isGuarded(each.kind))) {
    const message = `nobody can open the ${kind.replace('_', ' ')} "${name}": ${errors[0]?.message}`;
    observer?.({ type: 'warning', message, place: errors[0]?.place });
  }
}
