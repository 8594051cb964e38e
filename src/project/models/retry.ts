import { z } from 'zod';
import { checkRegex } from '../files/patterns.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { RetryPolicy } from '../model.ts';
import { readPlainDuration } from '../values/duration.ts';

const transientErrors = ['.*OvercommitTracker.*', '.*Bad Gateway.*', '.*Timeout.*', '.*Connection refused.*'];

export function readRetry(model: YamlSection): RetryPolicy {
  const block = model.mapping('retry') ?? model.at('retry');
  // Rill accepts a pattern that does not compile, and it matches nothing.
  const patterns = block
    .get('if_error_matches', z.array(z.string()))
    ?.flatMap(
      (_, index) => block.at('if_error_matches').onlyWarning().parsed(String(index), checkRegex) ?? [],
    );
  const retry = {
    attempts: block.get('attempts', z.int().min(0)) ?? 3,
    delayMs: readPlainDuration(block, 'delay') ?? 5000,
    exponentialBackoff: block.flag('exponential_backoff') ?? true,
    ifErrorMatches: patterns ?? transientErrors,
  };
  block.close();
  return retry;
}
