import { untilAborted } from '../../base/async/abort.ts';
import { ConnectorSettings } from '../config/settings.ts';
import type { DriverContext } from '../driver.ts';
import { retryPolicyOf, withRetries, type RequestAttempt } from './retries.ts';
import { StoreStatusError, type StoreClient, type StoreVendor } from './vendor.ts';

/** A vendor's client under one set of settings, with the retries around its calls. */
export interface StoreConnection {
  readonly client: StoreClient;
  /** Retries a call that only waits. If the SDK cannot stop the call, it is left behind when the signal fires. */
  request<T>(signal: AbortSignal, call: (signal: AbortSignal) => Promise<T>): Promise<T>;
  /** Retries a task that stops by itself when its signal fires, such as a download. */
  retry<T>(signal: AbortSignal, task: RequestAttempt<T>): Promise<T>;
}

export async function openStoreConnection(
  vendor: StoreVendor,
  context: DriverContext,
  overrides: Readonly<Record<string, unknown>>,
): Promise<StoreConnection> {
  const settings = new ConnectorSettings(context.settings, context).with(overrides);
  const policy = retryPolicyOf(settings);
  const retry: StoreConnection['retry'] = (signal, task) =>
    withRetries(policy, signal, (each, onProgress) =>
      task(each, onProgress).catch((error: unknown) => {
        throw error instanceof StoreStatusError ? error : (vendor.statusErrorIn?.(error) ?? error);
      }),
    );
  return {
    client: await vendor.client(settings, [context.settings, overrides]),
    request: (signal, call) => retry(signal, (each) => untilAborted(call(each), each)),
    retry,
  };
}
