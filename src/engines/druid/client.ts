// Druid's HTTP interface: SQL on the Router or Broker, and tasks and tables on the services that manage them.
import { randomUUID } from 'node:crypto';
import { onAbort } from '../../base/async/abort.ts';
import { messageOf, SluiceError } from '../../base/errors.ts';
import { isRecord, toJson, toText, type Result, type Value } from '../../base/values/result.ts';
import type { DriverContext } from '../../connectors/driver.ts';
import type { DruidAddress } from './address.ts';
import { readResult } from './values.ts';

type Method = 'GET' | 'POST' | 'DELETE';
type Manager = 'coordinator' | 'overlord';

export type QueryContext = Readonly<Record<string, Value>>;

const sqlPath = '/druid/v2/sql';
const routes: Readonly<Record<Manager, string>> = {
  coordinator: '/druid/coordinator/v1',
  overlord: '/druid/indexer/v1',
};

export class DruidClient {
  readonly #address: DruidAddress;
  readonly #context: Pick<DriverContext, 'name' | 'redaction'>;
  readonly #managers = new Map<Manager, string>();

  constructor(address: DruidAddress, context: Pick<DriverContext, 'name' | 'redaction'>) {
    this.#address = address;
    this.#context = context;
  }

  async query(query: string, context: QueryContext = {}, signal?: AbortSignal): Promise<Result> {
    const url = this.#address.url + sqlPath;
    const sqlQueryId = randomUUID();
    // Druid goes on with a query whose connection has closed.
    const stopListening = onAbort(
      signal,
      () => void this.#send('DELETE', `${url}/${sqlQueryId}`).catch(() => {}),
    );
    const format = { resultFormat: 'arrayLines', header: true, typesHeader: true, sqlTypesHeader: true };
    const body = { query, ...format, context: { sqlQueryId, sqlStringifyArrays: false, ...context } };
    return readResult(await this.#send('POST', url, body, signal).finally(stopListening));
  }

  /** Calls a route of the Coordinator or the Overlord, and gives its JSON. */
  async manage(manager: Manager, method: Method, path: string, body?: Value): Promise<unknown> {
    const text = await this.#send(method, (await this.#urlOf(manager)) + routes[manager] + path, body);
    return text === '' ? undefined : JSON.parse(text);
  }

  /** A Router passes such calls on. A Broker does not, but it knows where the managers are. */
  async #urlOf(manager: Manager): Promise<string> {
    let url = this.#managers.get(manager);
    if (url !== undefined) return url;
    url = this.#address.url;
    const response = await this.#fetch('GET', `${url}${routes[manager]}/leader`);
    await response.arrayBuffer();
    if (response.status === 404) {
      const { protocol } = new URL(url);
      const port = protocol === 'https:' ? 'tls_port' : 'plaintext_port';
      const leader = `SELECT host, ${port} FROM sys.servers WHERE server_type = '${manager}' AND is_leader = 1`;
      const [found] = (await this.query(leader)).rows;
      if (!found) throw this.#unreachable(`it has no ${manager}, which fixtures need`);
      url = `${protocol}//${found.map(toText).join(':')}`;
    }
    this.#managers.set(manager, url);
    return url;
  }

  async #send(method: Method, url: string, body?: Value, signal?: AbortSignal): Promise<string> {
    const response = await this.#fetch(method, url, body, signal);
    const text = await response.text().catch((error: unknown) => this.#lost(error));
    if (response.ok) return text;

    const { status, statusText } = response;
    const said = errorMessageIn(text);
    // An error that Druid's web server raises is a page of HTML.
    const headline = said ?? /<title>Error \d+ ([^<]+)/.exec(text)?.[1] ?? statusText;
    if (status === 401 || status === 403) throw this.#unreachable(`it refused the login (${headline})`);
    if (status === 504) throw new SluiceError('aborted', said ?? 'the query timed out');
    if (said === undefined || status === 429 || status === 503)
      throw this.#unreachable(said ?? `it answered ${status} ${headline}`);
    const code = /^Object '.*' not found/.test(said) ? 'missing_data' : undefined;
    throw new SluiceError('query', this.#context.redaction.apply(said), { code });
  }

  #fetch(method: Method, url: string, body?: Value, signal?: AbortSignal): Promise<Response> {
    const { username, password } = this.#address;
    const login = Buffer.from(`${username}:${password}`).toString('base64');
    return fetch(url, {
      method,
      headers: { 'content-type': 'application/json', ...(username && { authorization: `Basic ${login}` }) },
      body: body === undefined ? null : toJson(body),
      signal: signal ?? null,
    }).catch((error: unknown) => this.#lost(error));
  }

  #lost(error: unknown): never {
    const cause = error instanceof Error ? (error.cause ?? error) : error;
    throw this.#unreachable(messageOf(cause instanceof AggregateError ? cause.errors[0] : cause));
  }

  #unreachable(cause: string): SluiceError {
    const { name, redaction } = this.#context;
    return new SluiceError(
      'unavailable',
      redaction.apply(`cannot reach Druid for the connector "${name}": ${cause}`),
    );
  }
}

/** Druid's own words. It lists every token that its parser would have taken, which is left out. */
function errorMessageIn(body: string): string | undefined {
  try {
    const parsed: unknown = JSON.parse(body);
    const message = isRecord(parsed)
      ? (parsed.errorMessage ?? parsed.error ?? parsed['Access-Check-Result'])
      : null;
    return typeof message === 'string' ? message.replace(/, acceptable options: [^]*/, '') : undefined;
  } catch {
    return undefined;
  }
}
