import { isRecord, valueAt, type SourceText, type YamlFile } from '../../../src/base/index.ts';
import type { Request } from '../../../src/index.ts';
import type { Keys, SuiteFormat } from '../../compare/index.ts';
import { mapNumbers, paddedDigits, readCallerData, withFullTimes } from '../values.ts';

/** Reads the request of the test at `keys`. Properties in `overrides` replace its own, and null removes one. */
export function readRequest(
  file: YamlFile,
  keys: Keys,
  format: SuiteFormat,
  overrides: readonly Keys[] = [],
): Request {
  const resolver = String(valueAt(file.data, [...keys, 'resolver']));
  const properties = new Map<string, unknown>();
  const texts = new Map<string, SourceText>();

  function read(at: Keys): void {
    const data = valueAt(file.data, at);
    if (!isRecord(data)) return;
    const meant =
      format === 'rill' ? data : mapNumbers(data, at, (number, to) => paddedDigits(file, to) ?? number);
    for (const [name, value] of Object.entries(meant)) {
      texts.delete(name);
      if (value === null) properties.delete(name);
      else if (resolver === 'metrics' && name === 'query' && isRecord(value)) read([...at, name]);
      else if (name === 'args' && isRecord(value))
        properties.set(name, readCallerData(file, [...at, name], format));
      else if (format === 'rill' && name.endsWith('time_range') && isRecord(value))
        properties.set(name, withFullTimes(file, [...at, name], value, ['start', 'end']));
      else properties.set(name, value);
      if (typeof value === 'string') texts.set(name, file.textAt([...at, name]));
    }
  }

  for (const layer of [keys, ...overrides]) read([...layer, 'properties']);
  return {
    resolver,
    properties: Object.fromEntries(properties),
    texts: Object.fromEntries(texts),
    place: file.placeOf([...keys, 'properties']),
  };
}
