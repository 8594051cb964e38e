import { isRecord, valueAt, type PropertyPath } from '../../../src/base/index.ts';
import type { Alert } from '../../../src/index.ts';
import type { MutantDraft, MutablePart, MutatorContext } from './draft.ts';

const comparison = /^(OPERATION_)?([GL]T)(E?)$/i;

/** Moves each threshold of an alert whose query is written as YAML, so that `gt` and `gte` swap. */
export function thresholdDrafts({ call }: Alert, part: MutablePart, context: MutatorContext): MutantDraft[] {
  const file = call.place && context.fileOf(call.place);
  const start = call.place && file?.keysOf(call.place);
  const yaml = file?.yaml;
  if (!file || !start || !yaml) return [];

  const draftsUnder = (keys: PropertyPath): MutantDraft[] => {
    const value = valueAt(yaml.data, keys);
    if (Array.isArray(value)) return value.flatMap((_, index) => draftsUnder([...keys, index]));
    if (isRecord(value)) return Object.keys(value).flatMap((key) => draftsUnder([...keys, key]));
    if (keys.at(-1) !== 'op' || typeof value !== 'string' || !comparison.test(value)) return [];
    const moved = /e$/i.test(value) ? value.slice(0, -1) : value + (value.endsWith('T') ? 'E' : 'e');
    const draft: MutantDraft = {
      ...part,
      kind: 'move_boundary',
      summary: `\`${value}\` becomes \`${moved}\``,
      missingRows: 'a value exactly at the threshold',
      place: yaml.placeOf(keys),
      text: file.withValue(keys, moved),
    };
    return [draft];
  };
  return draftsUnder(start);
}
