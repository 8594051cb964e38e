import { parseYamlFile } from '../../src/base/index.ts';
import { applyVerifiedEdits } from './apply.ts';
import { planResults } from './plan/plan.ts';
import { createPrinter } from './print.ts';
import { settleSharing } from './plan/sharing.ts';
import type { ResultSite } from './plan/result-site.ts';
import type { Update, UpdateRequest } from './update-request.ts';

/** The suite's text with the results that differ rewritten, as far as that is safe. It touches no file. */
export function updateSuite({ text, path, format, runs, accept, file, encoding }: UpdateRequest): Update {
  const parsed = file?.text === text ? file : parseYamlFile(text, path);
  const suite = { file: parsed, format, accept, printer: createPrinter(encoding) };
  const plans = planResults(suite, runs);
  const { changes, refusals } = settleSharing(suite, plans);
  const applied = applyVerifiedEdits(suite, changes);

  const rewritten = new Set(changes.flatMap((change) => (applied.rejected.has(change) ? [] : change.sites)));
  for (const [{ sites }, flaw] of applied.rejected) {
    const message = `the result cannot be written here, as ${flaw}; edit it by hand`;
    for (const site of sites) refusals.set(site, { reason: 'unwritable', message });
  }
  const describe = (site: ResultSite) => ({
    keys: site.test,
    place: site.old.place,
    engines: site.runs.map((run) => run.engine),
  });
  const sites = plans.map((plan) => plan.site);
  return {
    text: applied.text,
    written: sites
      .filter((site) => rewritten.has(site))
      .map((site) => ({ ...describe(site), unchecked: site.unchecked })),
    refused: sites.flatMap((site) => {
      const refusal = refusals.get(site);
      return refusal ? [{ ...describe(site), ...refusal }] : [];
    }),
  };
}
