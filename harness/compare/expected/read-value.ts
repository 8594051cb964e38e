import { isNumberType, jsonType, type LogicalType, type Value } from '../../../src/base/index.ts';
import type { Written } from './expectation.ts';
import { looksLikeCode, parseDecimal } from '../match/numbers.ts';
import { parseTimestamp, withoutMidnight } from '../match/timestamps.ts';
import { parseBoolean, scalarKind, tryWrittenJson } from './written.ts';

/** Reads a written value as `type`. What the type cannot read stays text, and so matches no value of it. */
export function readExpectedValue(written: Written, type: LogicalType): Value {
  switch (written.kind) {
    case 'null':
      return null;
    case 'list':
      return written.items.map((item) => readExpectedValue(item, elementType(type)));
    case 'map':
      return Object.fromEntries(
        [...written.entries].map(([key, member]) => [key, readExpectedValue(member, memberType(type, key))]),
      );
    case 'scalar':
      if (type.kind !== 'json') return readExpectedText(written.text, type);
      if (scalarKind(written) === 'text') return written.text;
      return parseDecimal(written.text) ?? parseBoolean(written.text) ?? written.text;
  }
}

export function readExpectedText(text: string, type: LogicalType): Value {
  if (type.kind === 'string') return text;
  // A postcode or a phone number must not match the number that a wrong cast makes of it.
  if (isNumberType(type) && looksLikeCode(text.trim())) return text;
  return parse(text.trim(), type) ?? text;
}

export function elementType(type: LogicalType): LogicalType {
  return type.kind === 'list' ? type.element : jsonType;
}

export function memberType(type: LogicalType, key: string): LogicalType {
  if (type.kind === 'map') return type.value;
  if (type.kind !== 'struct') return jsonType;
  return type.fields.find((field) => field.name === key)?.type ?? jsonType;
}

function parse(text: string, type: LogicalType): Value | undefined {
  switch (type.kind) {
    case 'integer': {
      // A comparison on ClickHouse gives a UInt8.
      const truth = type.bits === 8 && !type.signed ? parseBoolean(text) : undefined;
      return truth === undefined ? parseDecimal(text) : Number(truth);
    }
    case 'decimal':
    case 'interval':
      return parseDecimal(text);
    case 'float': {
      const double = Number(parseDecimal(text)?.text);
      return Number.isFinite(double) ? double : undefined;
    }
    case 'boolean':
      return parseBoolean(text);
    case 'timestamp':
      return parseTimestamp(text);
    case 'date': {
      const timestamp = parseTimestamp(text);
      return timestamp && withoutMidnight(timestamp);
    }
    case 'time':
      return text.replace(/^\d\d:\d\d$/, '$&:00').replace(/(\.\d*[1-9])0+$|\.0+$/, '$1');
    case 'uuid':
      return text.toLowerCase();
    case 'list':
    case 'struct':
    case 'map':
    case 'json': {
      const json = tryWrittenJson(text);
      return json && readExpectedValue(json, type);
    }
    default:
      return undefined;
  }
}
