import type { IncomingMessage } from 'node:http';
import { formatPlace, type Place, SluiceError } from '../base/errors.ts';
import type { Observer } from '../base/events.ts';
import type { Clock } from '../time/clock.ts';
import { HttpError, isServersFault } from './http-error.ts';

export interface LogLine {
  readonly topic: 'request' | 'project';
  readonly text: string;
}

interface PlacedMessage {
  readonly message: string;
  readonly place?: Place | undefined;
}

const maxRemembered = 1000;
const longestPath = 200;

/** The server's log. Of what a caller sent it holds only the method and the path: no token, argument or row. */
export class ServerLog {
  readonly #write: (line: LogLine) => void;
  readonly #clock: Clock;
  readonly #told = new Set<string>();

  constructor(write: (line: LogLine) => void, clock: Clock) {
    this.#write = write;
    this.#clock = clock;
  }

  request(
    { method, url = '' }: IncomingMessage,
    status: number,
    milliseconds: number,
    error?: unknown,
  ): void {
    // A request for a proxy has a whole URL here, which may hold a password.
    const path = url.replace(/^\w+:\/\/[^/]*|[?#].*/gs, '').slice(0, longestPath);
    const cause = error === undefined ? '' : ` ${causeOf(error)}`;
    this.#line('request', `${method} ${path} ${status} ${milliseconds}ms${cause}`);
    if (isServersFault(error) || (error !== undefined && !(error instanceof SluiceError))) this.error(error);
  }

  note(text: string): void {
    this.#line('project', text);
  }

  /** Logs a bug, or an error of the project, from which the runtime has removed any secrets. */
  error(error: unknown): void {
    if (error instanceof SluiceError) this.#once(`error: ${messageWithPlace(error)}`);
    else this.note(`error: ${error instanceof Error ? error.stack : String(error)}`);
  }

  warning(warning: PlacedMessage): void {
    this.#once(`warning: ${messageWithPlace(warning)}`);
  }

  /** Forgets what was logged, so that what is still wrong after a reload is logged again. */
  forget(): void {
    this.#told.clear();
  }

  readonly observer: Observer = (event) => {
    if (event.type === 'warning') this.warning(event);
  };

  #once(text: string): void {
    if (this.#told.has(text)) return;
    if (this.#told.size >= maxRemembered) this.forget();
    this.#told.add(text);
    this.note(text);
  }

  #line(topic: LogLine['topic'], text: string): void {
    const printable = text.replace(/(?!\n)\p{Cc}/gu, '?').replaceAll('\n', '\n  ');
    this.#write({ topic, text: `${new Date(this.#clock.now()).toISOString()} ${printable}` });
  }
}

/** The runtime's messages may quote an argument, so only their kind and place are told. */
function causeOf(error: unknown): string {
  if (error instanceof HttpError) return error.message;
  if (!(error instanceof SluiceError)) return 'internal error';
  return error.place ? `${error.kind} at ${formatPlace(error.place)}` : error.kind;
}

export function messageWithPlace({ message, place }: PlacedMessage): string {
  return place ? `${formatPlace(place)}: ${message}` : message;
}
