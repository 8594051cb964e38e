import { isRecord } from '../../base/values/result.ts';
import type { ConnectorSettings } from './settings.ts';

/** The connector's Google credentials. With undefined, the SDK finds the application default credentials. */
export function googleCredentials(settings: ConnectorSettings): { project_id?: string } | undefined {
  const key = 'google_application_credentials';
  if (settings.text(key) === undefined && settings.flag('allow_host_access')) return undefined;
  const given = settings.required(key, `\`${key}\`, or \`allow_host_access: true\``);
  const credentials = parseQuietly(given.trimStart().startsWith('{') ? given : (settings.file(key) ?? ''));
  if (!isRecord(credentials)) throw new Error(`\`${key}\` is not the JSON of a Google credential`);
  settings.redaction.hideSecretsIn(credentials);
  return credentials;
}

/** Returns undefined for bad JSON, because the parser's own error would quote the secret text. */
function parseQuietly(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
