import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../base/errors.ts';
import { parseDuration } from '../../project/duration.ts';
import type { Settings } from '../databases/settings.ts';
import { Refusal } from './vendor.ts';

export interface Patience {
  readonly attempts: number;
  /** How long a server may send nothing. */
  readonly silenceMs: number;
}

/** One try. It calls `alive` whenever bytes arrive. */
export type Try<T> = (signal: AbortSignal, alive: () => void) => Promise<T>;

const firstDelayMs = 250;
const longestDelayMs = 30_000;
const longestTimerMs = 2 ** 31 - 1;
const brokenConnection =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE|REQUEST_SEND_ERROR)$/;

class Silence extends Error {}

export function patienceIn(settings: Settings): Patience {
  const attempts = Math.max(1, settings.count('max_attempts') ?? 5);
  try {
    const silenceMs = parseDuration(settings.text('request_timeout') ?? '1m') || Infinity;
    return { attempts, silenceMs: Math.min(silenceMs, longestTimerMs) };
  } catch (error) {
    throw new Error(`\`request_timeout\`: ${messageOf(error)}`);
  }
}

/** Tries again after a failure that may pass, with the jittered, doubling wait that the vendors ask for. */
export async function withTries<T>(patience: Patience, signal: AbortSignal, task: Try<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await untilSilent(patience.silenceMs, signal, task);
    } catch (error) {
      if (attempt >= patience.attempts || !mayPass(error)) throw error;
      const asked = error instanceof Refusal ? error.retryAfterMs : undefined;
      const delayMs = asked ?? firstDelayMs * 2 ** (attempt - 1) * (0.5 + Math.random() / 2);
      await sleep(Math.min(delayMs, longestDelayMs), undefined, { signal });
    }
  }
}

async function untilSilent<T>(silenceMs: number, signal: AbortSignal, task: Try<T>): Promise<T> {
  signal.throwIfAborted();
  const controller = new AbortController();
  const forward = (): void => controller.abort(signal.reason);
  signal.addEventListener('abort', forward);
  const timer = setTimeout(
    () => controller.abort(new Silence(`it timed out: the server sent nothing for ${silenceMs / 1000} s`)),
    silenceMs,
  );
  try {
    return await task(controller.signal, () => timer.refresh());
  } catch (error) {
    controller.signal.throwIfAborted();
    throw error;
  } finally {
    clearTimeout(timer);
    signal.removeEventListener('abort', forward);
  }
}

function mayPass(error: unknown): boolean {
  if (error instanceof Refusal) return error.isPassing;
  return error instanceof Silence || brokenConnection.test(codeOf(error));
}

/** Why a request failed, where Node itself would only say "aborted", or nothing. */
export function causeOf(error: unknown): string {
  if (/^(ECONNRESET|EPIPE|ERR_STREAM_PREMATURE_CLOSE)$/.test(codeOf(error)))
    return 'the connection was lost before the answer was complete';
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  return messageOf(error) || codeOf(error);
}

function codeOf(error: unknown): string {
  // Azure's SDK says so of a body that breaks off. Our own aborts have been told apart by now.
  if (error instanceof Error && error.name === 'AbortError') return 'ECONNRESET';
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}
