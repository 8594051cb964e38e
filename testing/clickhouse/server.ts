import { startClickHouseListeners } from '../../harness/targets/servers/clickhouse-listeners.ts';

const grants = (...texts: string[]) =>
  `<grants>${texts.map((text) => `<query>GRANT ${text}</query>`).join('')}</grants>`;

/** Each user's password is `<name>-password`. `default` has none, and may do everything. */
const users = {
  admin: '',
  /** May build tables in `shop`, and may not read `system.processes`. */
  builder: grants('SELECT, INSERT, CREATE, DROP, ALTER, dictGet ON shop.*', 'TABLE ENGINE ON *'),
  viewer: grants('SELECT ON shop.*'),
  readonly: '<profile>readonly</profile>',
  cached: '<profile>cached</profile>',
  readonly_cached: '<profile>readonly_cached</profile>',
};

const profiles = `<readonly><readonly>1</readonly></readonly>
  <cached><use_query_cache>1</use_query_cache></cached>
  <readonly_cached><readonly>1</readonly><use_query_cache>1</use_query_cache></readonly_cached>`;

export type TestServer = Awaited<ReturnType<typeof startServer>>;

/** ClickHouse's real listeners, with several users. They need only Node. */
export async function startServer(config = '') {
  const withPasswords = Object.entries(users).map(([name, xml]) => [
    name,
    `<password>${name}-password</password>${xml}`,
  ]);
  const server = await startClickHouseListeners({
    users: Object.fromEntries(withPasswords),
    profiles,
    config,
  });

  /** Runs statements as `default`, and gives the lines of the last one's reply. */
  async function sql(...statements: string[]): Promise<string[]> {
    let text = '';
    for (const body of statements) {
      const response = await fetch(server.url, { method: 'POST', body });
      text = await response.text();
      if (!response.ok) throw new Error(text);
    }
    return text.split('\n').filter(Boolean);
  }
  return {
    ...server,
    sql,
    databases: () => sql('SHOW DATABASES'),
    /** The address with a user's credentials. `port` may be that of something in front of the server. */
    urlOf: (user: keyof typeof users, port = server.httpPort) =>
      `http://${user}:${user}-password@127.0.0.1:${port}`,
  };
}
