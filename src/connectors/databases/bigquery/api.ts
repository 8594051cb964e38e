import { googleCredentials } from '../../config/google.ts';
import { loadSdk } from '../../config/load-sdk.ts';
import type { ConnectorSettings } from '../../config/settings.ts';

/** Calls BigQuery's REST API, at a path that is relative to the project's. */
export type BigqueryCall = <Reply>(uri: string, options?: { qs?: object; post?: object }) => Promise<Reply>;

/** The SDK signs and retries the calls. Its own rows are not used, as they round what a double cannot hold. */
export async function bigqueryApi(
  settings: ConnectorSettings,
): Promise<{ call: BigqueryCall; projectId: string }> {
  const credentials = googleCredentials(settings);
  const projectId = settings.text('project_id') ?? credentials?.project_id ?? settings.required('project_id');
  const { BigQuery } = await loadSdk('@google-cloud/bigquery', () => import('@google-cloud/bigquery'));
  const client = new BigQuery({ projectId, credentials, apiEndpoint: settings.text('endpoint') });

  const call: BigqueryCall = <Reply>(uri: string, { qs, post }: { qs?: object; post?: object } = {}) =>
    new Promise<Reply>((resolve, reject) => {
      // The body is sent as text, because in `json` the SDK would replace "{{projectId}}" in a caller's SQL.
      const body = post && {
        method: 'POST',
        body: JSON.stringify(post),
        headers: { 'Content-Type': 'application/json' },
      };
      const given = Object.entries(qs ?? {}).filter(([, value]) => value !== undefined);
      client.request({ uri, qs: Object.fromEntries(given), ...body }, (error, reply) =>
        error ? reject(error) : resolve(reply as Reply),
      );
    });
  return { call, projectId };
}
