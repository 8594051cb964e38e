import { messageOf, SluiceError, sourceText, type Place, type SourceText } from '../base/errors.ts';
import { renderText, type TemplateContext } from '../templates/go/index.ts';
import { isRecord } from '../base/values/result.ts';

/** A mapping from a project's file, whose strings may be templates. */
interface TemplatedProperties {
  readonly values: Readonly<Record<string, unknown>>;
  /** The top-level strings again, with their places. */
  readonly texts: Readonly<Record<string, SourceText>> | undefined;
  readonly place: Place;
}

/** Renders every string in a mapping, at any depth. A failure is reported as an error in the project. */
export function renderProperties(
  { values, texts, place }: TemplatedProperties,
  context: TemplateContext,
): Record<string, unknown> {
  const render = (value: unknown, source?: SourceText): unknown => {
    if (typeof value === 'string') {
      return value.includes('{{') ? renderText(source ?? sourceText(value, place), context) : value;
    }
    if (Array.isArray(value)) return value.map((item) => render(item));
    if (!isRecord(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, render(item)]));
  };
  try {
    return Object.fromEntries(
      Object.entries(values).map(([key, value]) => [key, render(value, texts?.[key])]),
    );
  } catch (error) {
    throw new SluiceError('project', messageOf(error), {
      place: error instanceof SluiceError ? error.place : place,
    });
  }
}

export function settingsFromVariables(
  name: string,
  variables: Readonly<Record<string, string>>,
): Record<string, string> {
  const prefix = `connector.${name.toLowerCase()}.`;
  return Object.fromEntries(
    Object.entries(variables)
      .filter(([variable]) => variable.toLowerCase().startsWith(prefix))
      .map(([variable, value]) => [variable.slice(prefix.length).toLowerCase(), value]),
  );
}

const awsKeys = ['aws_access_key_id', 'aws_secret_access_key'];
const googleKeys = ['google_application_credentials'];

/** The settings that a connector of each name also takes from variables with no prefix. */
export const rootCredentialKeys: ReadonlyMap<string, readonly string[]> = new Map([
  ['s3', awsKeys],
  ['athena', awsKeys],
  ['redshift', awsKeys],
  ['gcs', googleKeys],
  ['bigquery', googleKeys],
  ['azure', ['account', 'key', 'sas_token', 'connection_string'].map((key) => `azure_storage_${key}`)],
]);

/** The credentials that variables such as `aws_access_key_id`, in any case, give to a connector named after its driver. */
export function rootCredentials(
  name: string,
  variables: Readonly<Record<string, string>>,
): Record<string, string> {
  const keys = rootCredentialKeys.get(name) ?? [];
  return Object.fromEntries(
    Object.entries(variables)
      .map(([variable, value]) => [variable.toLowerCase(), value] as const)
      .filter(([key, value]) => keys.includes(key) && value !== ''),
  );
}

/** Root-level credentials win, as in Rill. But a test's secrets include the machine's environment, so they only fill in. */
export function withRootCredentials(
  name: string,
  own: Record<string, unknown>,
  variables: Readonly<Record<string, string>>,
  inTest: boolean,
): Record<string, unknown> {
  const keepsOwn = inTest && rootCredentialKeys.get(name)?.some((key) => own[key]);
  return keepsOwn ? own : { ...own, ...rootCredentials(name, variables) };
}
