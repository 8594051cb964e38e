// Which settings go with a statement. They go with each one, because a server's session may end at any time.
import { SluiceError } from '../../base/errors.ts';
import { textSetting, type DriverContext } from '../../connectors/driver.ts';
import { splitAtCommas } from '../../sql/brackets.ts';
import { clickhouseSyntax } from '../../sql/syntax.ts';
import { nameOf, significantTokens, unescaped } from '../../sql/tokens.ts';
import { dsnSettings } from './transport/address.ts';
import type { ClickHouseSettings } from './transport/transport.ts';

/** The settings for one kind of statement, given those that the server has and lets the user change. */
export type SettingsFor = (changeable: ReadonlySet<string>) => ClickHouseSettings;

/** Rill sends these with every statement, and they change results. */
const rillSettings: ClickHouseSettings = {
  cast_keep_nullable: 1,
  insert_distributed_sync: 1,
  join_use_nulls: 1,
  prefer_global_in_and_join: 1,
  session_timezone: 'UTC',
};

/** These make rows travel exactly, and make an insert land at once and whole. */
const transferSettings: ClickHouseSettings = {
  output_format_binary_write_json_as_string: 1,
  output_format_json_quote_64bit_integers: 0,
  async_insert: 0,
  insert_deduplicate: 0,
  max_partitions_per_insert_block: 0,
};

/**
 * ClickHouse compiles an expression to machine code once it has run three times, and then fails on some valid
 * filters. A test's outcome must not depend on the tests before it, so a server that Sluice provides compiles none.
 */
const repeatableSettings: ClickHouseSettings = { compile_expressions: 0 };

/** A load balancer cuts a connection that stays silent, most often after a minute. */
const progressSettings: ClickHouseSettings = {
  send_progress_in_http_headers: 1,
  http_headers_progress_interval_ms: 30_000,
};

/**
 * The settings for queries and for builds. As in Rill, a connector's `query_settings` are for queries alone,
 * `query_settings_override` also takes the place of Rill's own, and a user with `readonly = 1` gets none of them.
 *
 * @param isOwnServer whether the server is the project's, and not one that Sluice provides
 */
export function connectorSettings(
  { name, settings, sandbox }: Pick<DriverContext, 'name' | 'settings' | 'sandbox'>,
  isOwnServer: boolean,
): Record<'reading' | 'writing', SettingsFor> {
  const key = textSetting(settings, 'query_settings_override') ? 'query_settings_override' : 'query_settings';
  const forQueries = parseSettings(textSetting(settings, key) ?? '');
  if (!forQueries) {
    throw new SluiceError(
      'project',
      `${key} of the connector "${name}" must be a list like a = 1, b = 'text'`,
    );
  }
  const timeout = sandbox?.statementTimeout && {
    max_execution_time: Math.ceil(sandbox.statementTimeout / 1000),
  };
  const readOnly = isOwnServer && (sandbox !== undefined || settings.mode === 'read');

  const settingsFor = (
    dsn: string | undefined,
    defaults: ClickHouseSettings,
    given: ClickHouseSettings,
  ): SettingsFor => {
    const { readonly: _, ...inDsn } = dsnSettings(dsn ?? '');
    return (changeable) => ({
      ...only(changeable, progressSettings),
      // The project's server may have settings of its own making, which one that Sluice provides lacks.
      ...(isOwnServer
        ? inDsn
        : only(changeable, { ...repeatableSettings, ...inDsn, session_timezone: 'UTC' })),
      ...only(changeable, defaults),
      ...(changeable.has('log_comment') && given),
      ...only(changeable, { ...transferSettings, ...timeout, ...(readOnly && { readonly: 2 }) }),
    });
  };
  const dsn = textSetting(settings, 'dsn');
  // A setting that starts with `SQL_` is of the project's own making, and exists only on its server.
  const given = Object.fromEntries(
    Object.entries(forQueries).filter(
      ([setting]) => setting !== 'readonly' && (isOwnServer || !setting.startsWith('SQL_')),
    ),
  );
  return {
    reading: settingsFor(dsn, key === 'query_settings' ? rillSettings : {}, given),
    writing: settingsFor(textSetting(settings, 'write_dsn') ?? dsn, rillSettings, {}),
  };
}

export function only(names: ReadonlySet<string>, settings: ClickHouseSettings): ClickHouseSettings {
  return Object.fromEntries(Object.entries(settings).filter(([name]) => names.has(name)));
}

/** Reads `a = 1, b = 'text'`. Undefined if the text is anything else. */
export function parseSettings(list: string): Record<string, string> | undefined {
  const tokens = significantTokens(list, clickhouseSyntax);
  const entries: [string, string][] = [];
  for (const [first, equals, ...value] of tokens.length === 0 ? [] : splitAtCommas(tokens)) {
    const [name, [start]] = [nameOf(first), value];
    if (name === undefined || (equals && (equals.text !== '=' || !start))) return undefined;
    const isText = value.length === 1 && start?.kind === 'string';
    // A name with no value turns the setting on.
    entries.push([
      name,
      isText ? unescaped(start.text.slice(1, -1), "'") : value.map(({ text }) => text).join('') || '1',
    ]);
  }
  return Object.fromEntries(entries);
}
