import { Agent, request as httpRequest, type IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { isRecord, messageOf, SluiceError, toJson, type Value } from '../../../../src/base/index.ts';
import type { ServerProcess } from '../../../process/server-process.ts';
import { indent } from '../../../text/display.ts';
import { visible } from '../../../text/wording.ts';
import { parserVersion, resourceList, seemsUnscheduled, unfinished, type RillResource } from './resources.ts';
import { startRill, type StartOptions } from './start.ts';

export interface RillCall {
  /** The path after `/v1/instances/default`. */
  readonly route: string;
  /** A call with a body is a POST. */
  readonly body?: unknown;
  /** The caller's attributes. With none, the caller is an admin who skips every policy. */
  readonly attributes?: Readonly<Record<string, unknown>> | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface RillReply {
  readonly status: number;
  readonly text: string;
  readonly json: unknown;
}

const logLinesShown = 8;
/** How long to wait for work that seems due. Another version of Rill may have a reason not to do it. */
const schedulingMs = 5000;

/** One running Rill, and its HTTP interface. */
export class RillProcess {
  /** Undefined until it has answered. */
  version: string | undefined;
  readonly #server: ServerProcess;
  readonly #url: string;
  readonly #redact: (text: string) => string;
  readonly #agent = new Agent({ keepAlive: true });
  #parserVersion = 0;
  #waitingFor: string | undefined = 'Rill has not begun to listen';

  private constructor(server: ServerProcess, url: string, redact: (text: string) => string) {
    this.#server = server;
    this.#url = url;
    this.#redact = redact;
  }

  /** Resolves before Rill listens, so that the caller can always stop it. `redact` is applied to its log. */
  static async start(options: StartOptions, redact: (text: string) => string): Promise<RillProcess> {
    const { server, url } = await startRill(options);
    return new RillProcess(server, url, redact);
  }

  /** Waits until Rill has nothing left to parse or build, and gives its resources. */
  async settle(readsFiles = false): Promise<RillResource[]> {
    let idleSince: number | undefined;
    for (let round = 0; ; round++) {
      this.version ??= await this.#ping();
      if (this.version !== undefined) {
        const resources = await this.#resources();
        const names = unfinished(resources).map(({ meta }) => meta.name.name);
        const isIdle = names.length === 0 && resources.some((each) => each.projectParser);
        this.#waitingFor = isIdle ? undefined : `Rill has not finished ${names.join(', ') || 'starting'}`;
        const seemsDue =
          resources.some(seemsUnscheduled) ||
          (readsFiles && parserVersion(resources) === this.#parserVersion);
        // All looks idle for a moment between one resource's end and the start of the next.
        if (
          isIdle &&
          idleSince !== undefined &&
          (!seemsDue || performance.now() - idleSince > schedulingMs)
        ) {
          this.#parserVersion = parserVersion(resources);
          return resources;
        }
        idleSince = isIdle ? (idleSince ?? performance.now()) : undefined;
      }
      await sleep(idleSince !== undefined ? 5 : Math.min(15 + round / 2, 200));
    }
  }

  /** Has Rill read the files again, or run models and other resources again. Then it waits as `settle` does. */
  async trigger(body: object): Promise<RillResource[]> {
    const reply = await this.call({ route: '/trigger', body });
    if (reply.status !== 200) throw this.fault(`Rill refused a refresh: ${reply.text}`);
    return this.settle('parser' in body);
  }

  /** Rejects if Rill has died or lacks the route. Any other failure is a reply. */
  async call({ route, ...call }: RillCall): Promise<RillReply> {
    const reply = await this.#send(`/v1/instances/default${route}`, call).catch(async (error: unknown) => {
      call.signal?.throwIfAborted();
      // The connection breaks a moment before the process is known to have ended.
      const ending = await Promise.race([this.#server.ended, sleep(1000, undefined, { ref: false })]);
      throw this.fault(ending ? `Rill ${ending}` : `Rill did not answer: ${messageOf(error)}`);
    });
    if (lacksRoute(reply)) throw this.fault(`Rill ${this.version} is too old: it has no route ${route}`);
    return reply;
  }

  /** What it is busy with, and the end of its log. */
  describeWait(): string {
    return this.fault(this.#waitingFor ?? 'Rill has not answered').message;
  }

  /** The error for a Rill that cannot be used. It ends with the end of the log. */
  fault(message: string): SluiceError {
    const log = this.#server.logTail(logLinesShown).map(readableLogLine).join('\n');
    const whole = log === '' ? message : `${message}\nThe end of its log:\n${indent(log)}`;
    return new SluiceError('unavailable', this.#redact(whole));
  }

  async stop(): Promise<void> {
    await this.#server.stop();
    this.#agent.destroy();
  }

  async #ping(): Promise<string | undefined> {
    const reply = await this.#send('/v1/ping', {}).catch(() => undefined);
    if (this.#server.ending !== undefined) throw this.fault(`Rill ${this.#server.ending}`);
    if (reply === undefined) return undefined;
    const version = isRecord(reply.json) ? reply.json['version'] : undefined;
    if (typeof version !== 'string') throw this.fault('this Rill is too old: /v1/ping gives no version');
    return visible(version.replace(/ \(.*/s, '')) || 'of unknown version';
  }

  async #resources(triesLeft = 3): Promise<RillResource[]> {
    const reply = await this.call({ route: '/resources' });
    // Rill can fail to encode a resource that it is changing at that moment.
    if (reply.status === 500 && triesLeft > 1) return this.#resources(triesLeft - 1);
    const list = reply.status === 200 ? resourceList.safeParse(reply.json).data : undefined;
    if (!list)
      throw this.fault(`Rill ${this.version} did not list its resources: ${reply.text.slice(0, 200)}`);
    return list.resources;
  }

  /** `fetch` would give up on a query after five minutes, whatever the test's time limit. */
  async #send(path: string, { body, attributes, signal }: Omit<RillCall, 'route'>): Promise<RillReply> {
    const headers = {
      'content-type': 'application/json',
      ...(attributes && { authorization: `Bearer ${unsignedToken(attributes)}` }),
    };
    const response = await new Promise<IncomingMessage>((resolve, reject) => {
      const options = { method: body === undefined ? 'GET' : 'POST', headers, signal, agent: this.#agent };
      httpRequest(this.#url + path, options, resolve)
        .on('error', reject)
        .end(body === undefined ? undefined : toJson(body as Value));
    });
    const content = await text(response);
    return { status: response.statusCode ?? 0, text: content, json: parseJson(content) };
  }
}

/** A local Rill reads a token without checking its signature. */
function unsignedToken(attributes: Readonly<Record<string, unknown>>): string {
  const parts: Value[] = [{ alg: 'none' }, { attr: attributes as Value }];
  return `${parts.map((part) => Buffer.from(toJson(part)).toString('base64url')).join('.')}.`;
}

/** A route that exists says in JSON what it did not find. */
function lacksRoute({ status, json }: RillReply): boolean {
  if (status === 404) return !isRecord(json) || json['message'] === 'Not Found';
  return status === 405 || status === 501 || (status === 200 && json === undefined);
}

function parseJson(content: string): unknown {
  try {
    return JSON.parse(content);
  } catch {
    return undefined;
  }
}

function readableLogLine(line: string): string {
  const entry = parseJson(line);
  const fields = isRecord(entry) ? ['level', 'msg', 'name', 'path', 'error'].map((key) => entry[key]) : [];
  return visible((fields.filter((field) => typeof field === 'string').join('  ') || line).slice(0, 300));
}
