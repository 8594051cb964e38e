import { itemsInBrackets } from '../../../sql/brackets.ts';
import { duckdbSyntax } from '../../../sql/syntax.ts';
import { nameOf, significantTokens, type Token } from '../../../sql/tokens.ts';
import type { StoreSecret } from '../../../connectors/data-files.ts';
import { splitStatements, stringOf } from '../../../connectors/statements.ts';

const loadsExtension = /^((FORCE\s+)?INSTALL|LOAD)\s+['"]?(httpfs|aws|azure)\b/i;
const createsSecret = /^CREATE\s+(OR\s+REPLACE\s+)?((TEMP|TEMPORARY|PERSISTENT)\s+)?SECRET\b/i;
const setsS3 = /^SET\s+(?:GLOBAL\s+)?s3_(\w+)/i;

/** For each type of secret: its driver, and the connector setting that each of its options becomes. */
const secretTypes: ReadonlyMap<string, readonly [string, Readonly<Record<string, string>>]> = new Map([
  [
    's3',
    [
      's3',
      {
        key_id: 'aws_access_key_id',
        access_key_id: 'aws_access_key_id',
        secret: 'aws_secret_access_key',
        secret_access_key: 'aws_secret_access_key',
        session_token: 'aws_access_token',
        assume_role_arn: 'aws_role_arn',
        external_id: 'aws_external_id',
        region: 'region',
      },
    ],
  ],
  ['gcs', ['gcs', { key_id: 'key_id', secret: 'secret' }]],
  ['azure', ['azure', { connection_string: 'azure_storage_connection_string', account_name: 'account' }]],
  ['http', ['https', {}]],
]);

/** The texts in each option's value, by the option's name. */
type Options = ReadonlyMap<string, readonly string[]>;

/** Whether all that the statement does is to let DuckDB itself read a store's URLs. */
export function preparesForUrls(statement: string): boolean {
  return loadsExtension.test(statement) || secretsIn(statement).length > 0;
}

/** The credentials in a script's CREATE SECRET and `SET s3_…` statements, oldest first. */
export function secretsIn(script: string): StoreSecret[] {
  const fromSettings = new Map<string, string[]>();
  const created: Options[] = [];
  for (const { text } of splitStatements(script, duckdbSyntax)) {
    const setting = setsS3.exec(text)?.[1]?.toLowerCase();
    if (setting === undefined && !createsSecret.test(text)) continue;
    const tokens = significantTokens(text, duckdbSyntax);
    if (setting === undefined) created.push(optionsIn(tokens));
    else fromSettings.set('type', ['s3']).set(setting, textsIn(tokens.slice(-1)));
  }
  return [fromSettings, ...created].flatMap((options) => secretOf(options) ?? []);
}

function optionsIn(tokens: readonly Token[]): Options {
  const open = tokens.findIndex(({ text }) => text === '(');
  return new Map(
    itemsInBrackets(tokens, open).map(({ start, end }) => [
      nameOf(tokens[start])?.toLowerCase() ?? '',
      textsIn(tokens.slice(start + 1, end)),
    ]),
  );
}

function textsIn(tokens: readonly Token[]): string[] {
  return tokens
    .filter(({ kind, text }) => kind !== 'symbol' && !/^map$/i.test(text))
    .map((token) => stringOf(token) ?? nameOf(token) ?? token.text);
}

function secretOf(options: Options): StoreSecret | undefined {
  const text = (option: string): string | undefined => options.get(option)?.[0];
  const [driver, settingNames] = secretTypes.get(text('type')?.toLowerCase() ?? '') ?? [];
  if (!driver || !settingNames) return undefined;

  const named = Object.entries(settingNames).filter(([option]) => options.has(option));
  const [endpoint, token, pairs = []] = [
    text('endpoint'),
    text('bearer_token'),
    options.get('extra_http_headers'),
  ];
  const headers = pairs.flatMap((name, at) => (at % 2 === 0 ? [[name, pairs[at + 1]] as const] : []));
  const scheme = /^(false|0)$/i.test(text('use_ssl') ?? '') ? 'http' : 'https';
  const settings = {
    ...Object.fromEntries(named.map(([option, setting]) => [setting, text(option)])),
    endpoint: endpoint && driver !== 'azure' ? `${scheme}://${endpoint}` : undefined,
    allow_host_access: text('provider')?.toLowerCase() === 'credential_chain',
    headers: { ...Object.fromEntries(headers), ...(token && { authorization: `Bearer ${token}` }) },
    path_prefixes: options.get('scope'),
  };
  return { driver, settings };
}
