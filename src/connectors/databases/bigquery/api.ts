import { isRecord } from '../../../base/values/json.ts';
import { loadSdk } from '../sdk.ts';
import type { Settings } from '../settings.ts';

/** A call to the REST API, below the project. */
export type Api = <Reply>(uri: string, options?: { qs?: object; post?: object }) => Promise<Reply>;

/** The SDK signs and retries the calls. Its own rows are not used, as they round what a double cannot hold. */
export async function bigqueryApi(settings: Settings): Promise<{ call: Api; projectId: string }> {
  const credentials = googleCredentials(settings);
  const projectId = settings.text('project_id') ?? credentials?.project_id ?? settings.required('project_id');
  const { BigQuery } = await loadSdk('@google-cloud/bigquery', () => import('@google-cloud/bigquery'));
  const client = new BigQuery({ projectId, credentials, apiEndpoint: settings.text('endpoint') });

  const call: Api = <Reply>(uri: string, { qs, post }: { qs?: object; post?: object } = {}) =>
    new Promise<Reply>((resolve, reject) => {
      // As `json`, the SDK would replace "{{projectId}}" in a caller's text.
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

/** Undefined leaves it to the SDK, which finds the application default credentials. */
export function googleCredentials(settings: Settings): { project_id?: string } | undefined {
  const key = 'google_application_credentials';
  if (settings.text(key) === undefined && settings.flag('allow_host_access')) return undefined;
  const given = settings.required(key, `\`${key}\`, or \`allow_host_access: true\``);
  const credentials = parseQuietly(given.trimStart().startsWith('{') ? given : (settings.file(key) ?? ''));
  if (!isRecord(credentials)) throw new Error(`\`${key}\` is not the JSON of a Google credential`);
  settings.redaction.hideSecretsIn(credentials);
  return credentials;
}

/** The parser's own error would quote the text. */
function parseQuietly(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
