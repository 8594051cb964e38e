import { setTimeout as sleep } from 'node:timers/promises';
import { onAbort } from '../../base/async/abort.ts';
import { messageOf } from '../../base/errors.ts';
import { parseGoDuration } from '../../time/duration.ts';
import type { ConnectorSettings } from '../config/settings.ts';
import { StoreStatusError } from './vendor.ts';

export interface StoreRetryPolicy {
  readonly attempts: number;
  /** How long a server may send nothing. */
  readonly idleTimeoutMs: number;
}

/** One attempt at a request. It calls `onProgress` whenever bytes arrive, which restarts the idle timeout. */
export type RequestAttempt<T> = (signal: AbortSignal, onProgress: () => void) => Promise<T>;

const firstDelayMs = 250;
const longestDelayMs = 30_000;
const longestTimerMs = 2 ** 31 - 1;
const brokenConnection =
  /^(ECONN\w+|EPIPE|ETIMEDOUT|EAI_AGAIN|ERR_STREAM_PREMATURE_CLOSE|REQUEST_SEND_ERROR)$/;

class IdleTimeout extends Error {}

export function retryPolicyOf(settings: ConnectorSettings): StoreRetryPolicy {
  const attempts = Math.max(1, settings.count('max_attempts') ?? 5);
  try {
    // A bare number counts seconds, and zero turns the timeout off.
    const idleTimeoutMs = parseGoDuration((settings.text('request_timeout') ?? '1m').replace(/^\d+$/, '$&s'));
    if (idleTimeoutMs < 0) throw new Error('a duration cannot be negative');
    return { attempts, idleTimeoutMs: Math.min(idleTimeoutMs || Infinity, longestTimerMs) };
  } catch (error) {
    throw new Error(`\`request_timeout\`: ${messageOf(error)}`);
  }
}

/** Retries after a temporary failure, with the jittered, doubling wait that the vendors ask for. */
export async function withRetries<T>(
  policy: StoreRetryPolicy,
  signal: AbortSignal,
  task: RequestAttempt<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await withIdleTimeout(policy.idleTimeoutMs, signal, task);
    } catch (error) {
      if (attempt >= policy.attempts || !isRetryable(error)) throw error;
      const asked = error instanceof StoreStatusError ? error.retryAfterMs : undefined;
      const delayMs = asked ?? firstDelayMs * 2 ** (attempt - 1) * (0.5 + Math.random() / 2);
      await sleep(Math.min(delayMs, longestDelayMs), undefined, { signal });
    }
  }
}

async function withIdleTimeout<T>(
  idleTimeoutMs: number,
  signal: AbortSignal,
  task: RequestAttempt<T>,
): Promise<T> {
  signal.throwIfAborted();
  const controller = new AbortController();
  const stopListening = onAbort(signal, () => controller.abort(signal.reason));
  const message = `it timed out: the server sent nothing for ${idleTimeoutMs / 1000} s`;
  const timer = setTimeout(() => controller.abort(new IdleTimeout(message)), idleTimeoutMs);
  try {
    return await task(controller.signal, () => timer.refresh());
  } catch (error) {
    controller.signal.throwIfAborted();
    throw error;
  } finally {
    clearTimeout(timer);
    stopListening();
  }
}

function isRetryable(error: unknown): boolean {
  if (error instanceof StoreStatusError) return error.isRetryable;
  return error instanceof IdleTimeout || brokenConnection.test(codeOf(error));
}

/** Why a request failed, where Node itself would only say "aborted", or nothing. */
export function describeStoreFailure(error: unknown): string {
  if (/^(ECONNRESET|EPIPE|ERR_STREAM_PREMATURE_CLOSE)$/.test(codeOf(error)))
    return 'the connection was lost before the answer was complete';
  if (error instanceof AggregateError && !error.message) return error.errors.map(messageOf).join('; ');
  return messageOf(error) || codeOf(error);
}

function codeOf(error: unknown): string {
  // Azure's SDK throws AbortError for a body that breaks off. Our own aborts never get this far.
  if (error instanceof Error && error.name === 'AbortError') return 'ECONNRESET';
  return error instanceof Error && 'code' in error ? String(error.code) : '';
}
