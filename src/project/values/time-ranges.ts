import { isRecord } from '../../base/values/result.ts';
import { checkTimeExpression } from '../../time/expression/index.ts';
import type { YamlSection } from '../files/yaml-section.ts';

/** The forms from before time expressions: an ISO 8601 duration, `inf`, or a name such as `rill-PP`. */
const olderForm = /^(P[\dYMWDTHS]+|inf|rill-([WMQY]?TD|PP|P[DWMQY]C?))$/;

/** Reads a time expression that a dashboard offers. It is parsed, and never evaluated. */
export function readTimeRange(section: YamlSection, key: string): string | undefined {
  return section.parsed(key, (text) => {
    checkTimeExpression(text);
    return text;
  });
}

/** Checks a dashboard's list of time ranges. An entry is a range, or has `range` and `comparison_offsets`. */
export function checkTimeRanges(section: YamlSection, key: string): void {
  for (const [index, entry] of section.list(key).entries()) {
    if (entry === '') section.fail('a time range must not be empty', key, index);
    if (!isRecord(entry)) {
      readTimeRange(section.at(key), String(index));
      continue;
    }
    const item = section.at(key, index);
    if (item.has('range')) readTimeRange(item, 'range');
    else item.fail('a time range needs "range"');
    for (const [at, offset] of item.list('comparison_offsets').entries()) {
      if (isRecord(offset)) checkComparison(item.at('comparison_offsets', at));
      else item.at('comparison_offsets').parsed(String(at), checkOffset);
    }
  }
}

function checkComparison(entry: YamlSection): void {
  const range = readTimeRange(entry, 'range');
  entry.parsed('offset', checkOffset);
  if (range !== undefined && entry.has('offset') && !olderForm.test(range))
    entry.fail('"offset" goes only with a "range" that is an ISO 8601 duration', 'offset');
}

function checkOffset(text: string): void {
  if (!olderForm.test(text) || /^P.*S$/.test(text))
    throw new Error(`"${text}" is not an offset, such as P1W or rill-PP`);
}
