// Rill keeps only the first row of an alert's last check, so the alert's own query is put to it again.
import type { RuntimeEvent } from '../../../../src/base/index.ts';
import type { Request } from '../../../../src/index.ts';
import { UnsupportedError } from '../../target.ts';
import type { RillResource } from '../process/resources.ts';
import type { Witness } from '../witness.ts';

/** Makes the request that Rill's check of an alert would make. The witness tells the time and the user. */
export async function requestOfAlert(
  request: Request,
  resource: RillResource | undefined,
  witness: Witness,
  fileText: string,
): Promise<Request> {
  const events: RuntimeEvent[] = [];
  const outcome = await witness.ask({ ...request, observer: (event) => events.push(event) });
  const check = events.find((event) => event.type === 'alert');
  const spec = resource?.alert?.spec;
  if (!check && 'error' in outcome) throw outcome.error;
  if (!check || !spec) throw new UnsupportedError('Rill does not list this alert');
  // Rill's copy of an alert that posts to Slack is always disabled, so the user's own file must say so too.
  if (spec.refreshSchedule?.disable && /\bdisable\b/.test(fileText))
    throw new UnsupportedError('the alert is disabled, so Rill never checks it');
  if (/\.args\b/.test(JSON.stringify(spec.resolverProperties)))
    throw new UnsupportedError(
      "the alert reads `.args`, and Rill's HTTP API cannot pass the times that a real check of the alert gets",
    );
  return {
    ...request,
    resolver: spec.resolver,
    properties: spec.resolverProperties,
    texts: undefined,
    args: { execution_time: check.executionTime },
    // Rill's cache of answers ignores the execution time, but not the caller's attributes.
    claims: { attributes: { ...check.attributes, sluice_execution_time: check.executionTime } },
  };
}
