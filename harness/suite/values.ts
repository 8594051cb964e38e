import { isScalar } from 'yaml';
import { isRecord, valueAt, type YamlFile } from '../../src/base/index.ts';
import { parseInstant } from '../../src/index.ts';
import { problemAt, type Keys, type SuiteFormat } from '../compare/index.ts';
import { parseTimeout } from './timeout.ts';

type Mapping = Record<string, unknown>;

/** Variables are text, as they were written: `007` and `1.10` keep their digits. */
export function readVariables(file: YamlFile, keys: Keys): Record<string, string> {
  return Object.fromEntries(file.keysAt(keys).map((name) => [name, file.textAt([...keys, name]).text]));
}

/** The reason for skipping. `no` is YAML's old word for false, and no reason. */
export function readSkip(skip: string | boolean | null | undefined, byDefault: string): string | undefined {
  if (skip === true) return byDefault;
  return !skip || /^(no|off|false|0)$/i.test(skip) ? undefined : skip;
}

export function readNow(file: YamlFile, keys: Keys): number | undefined {
  if (!file.nodeAt(keys)) return undefined;
  const { text } = file.textAt(keys);
  const now = parseInstant(text);
  if (now !== undefined) return now;
  throw problemAt(file, keys, `"now" must be an instant, such as 2024-03-01T00:00:00Z, not "${text}"`);
}

export function readTimeout(file: YamlFile, keys: Keys): number | undefined {
  if (!file.nodeAt(keys)) return undefined;
  const { text } = file.textAt(keys);
  const timeout = parseTimeout(text);
  if (timeout !== undefined) return timeout;
  throw problemAt(file, keys, `"timeout" must be seconds or a duration, such as 90s or 5m, not "${text}"`);
}

/**
 * Reads arguments or attributes. In Sluice's format every number is a float64, as it is in JSON. Rill's own
 * test harness passes a number written as an integer as an int.
 */
export function readCallerData(file: YamlFile, keys: Keys, format: SuiteFormat): Mapping {
  const data = valueAt(file.data, keys);
  if (!isRecord(data)) return {};
  return mapNumbers(data, keys, (number, at) => {
    if (format === 'sluice') return paddedDigits(file, at) ?? Number(number);
    const node = file.nodeAt(at);
    return isScalar(node) && typeof node.value === 'bigint' ? node.value : Number(number);
  });
}

/**
 * Rill's test harness reads an unquoted date or time as an instant. This writes out in full those among `names`,
 * since Rill would refuse the same short form as text.
 */
export function withFullTimes(file: YamlFile, keys: Keys, data: Mapping, names: readonly string[]): Mapping {
  const times = names.flatMap((name) => {
    const node = file.nodeAt([...keys, name]);
    const text = isScalar(node) && node.type === 'PLAIN' ? node.source : '';
    const [, date, time = '00:00:00'] = /^(\d{4}-\d\d-\d\d)(?: (\d\d:\d\d:[\d.]+))?$/.exec(text) ?? [];
    return date ? [[name, `${date}T${time}Z`] as const] : [];
  });
  return { ...data, ...Object.fromEntries(times) };
}

/** Returns the text of digits with a leading zero: `007` is a code, though YAML reads the number 7. */
export function paddedDigits(file: YamlFile, keys: Keys): string | undefined {
  const node = file.nodeAt(keys);
  return isScalar(node) && /^0\d+$/.test(node.source) ? node.source : undefined;
}

export function mapNumbers(
  data: Readonly<Mapping>,
  keys: Keys,
  convert: (number: number | bigint, keys: Keys) => unknown,
): Mapping {
  function mapped(value: unknown, at: Keys): unknown {
    if (typeof value === 'number' || typeof value === 'bigint') return convert(value, at);
    if (Array.isArray(value)) return value.map((item, index) => mapped(item, [...at, index]));
    return isRecord(value) ? mapNumbers(value, at, convert) : value;
  }
  return Object.fromEntries(Object.entries(data).map(([key, value]) => [key, mapped(value, [...keys, key])]));
}
