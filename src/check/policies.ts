// What a view's policy shows of its differences from Rill, without any caller.
import { reportOf } from '../base/differences/register.ts';
import { engineOfDriver } from '../engines/engines.ts';
import { driverOfView, lineageOf } from '../project/lookup.ts';
import type { MetricsView } from '../project/metrics-view.ts';
import { inexactNames } from '../project/views/policy-names.ts';
import { filterFault } from '../security/filter-faults.ts';
import { duckdbSyntax } from '../sql/syntax.ts';
import type { Inspection } from './inspection.ts';
import { renderWithStandIns } from './stand-ins.ts';

export function checkPolicy(view: MetricsView, inspection: Inspection): void {
  const { project, differs, warn } = inspection;
  const { security = [], lacksAccessAt } = view;
  const lineage = lineageOf(project, view);
  if (lacksAccessAt) {
    // Sluice may still let a caller in, by an access rule or by the parent's policy.
    const rules = lineage.flatMap((each) => each.security ?? []);
    if (rules.some(({ type }) => type === 'access')) differs(reportOf('policy-no-access', lacksAccessAt));
    else {
      const message = 'this policy has no "access", so everyone is turned away; write access: true, or false';
      warn(security[0]?.place ?? lacksAccessAt, message);
    }
  }

  const syntax = engineOfDriver(driverOfView(project, view))?.syntax ?? duckdbSyntax;
  for (const rule of security) {
    if (rule.type === 'field_access' && rule.allow) inexactNames(rule, lineage).forEach(differs);
    if (rule.type !== 'row_filter') continue;
    for (const filter of renderWithStandIns(rule.sql, inspection, syntax)) {
      const fault = filterFault(filter, syntax, true);
      if (fault) differs(reportOf(fault, rule.place));
    }
  }
}
