import { messageOf } from '../../../../base/errors.ts';
import { fail, orElse, checkLimit } from '../../../origin/failure.ts';
import { fromBytes, toBytes } from '../../values/bytes.ts';
import { toGoValue } from '../../values/convert.ts';
import { hex } from '../../values/print.ts';
import { stringOf } from '../../../origin/text.ts';
import { GoMap, integerOf, isGoList, nilList, Struct, unwrap, type GoValue } from '../../values/value.ts';
import { anything, define, string, type FunctionTable } from '../signature.ts';

/** A byte that is not UTF-8 is written as an escaped U+FFFD. */
function encodeString(text: string): string {
  const parts = fromBytes(toBytes(text)).split(/\p{Cs}/u);
  return `"${parts.map((part) => JSON.stringify(part).slice(1, -1)).join('\\ufffd')}"`;
}

/** `margin` is the indentation of the current line; without it, the JSON is compact. */
function encode(value: GoValue, margin?: string): string {
  const plain = unwrap(value);
  if (plain == null || plain === nilList) return 'null';
  if (typeof plain === 'string') return encodeString(plain);
  if (plain instanceof Struct) return JSON.stringify(plain.toJSON());
  if (typeof plain === 'number' && !Number.isFinite(plain)) fail('JSON has no NaN or infinity');
  if (typeof plain === 'number' || typeof plain === 'boolean')
    return Object.is(plain, -0) ? '-0' : String(plain);
  if (!isGoList(plain) && !(plain instanceof GoMap)) return String(integerOf(plain));

  const inner = margin === undefined ? undefined : `${margin}  `;
  const members = isGoList(plain)
    ? plain.map((item) => encode(item, inner))
    : plain
        .sorted()
        .map(([key, item]) => `${encode(stringOf(key))}:${inner ? ' ' : ''}${encode(item, inner)}`);
  checkLimit(
    'characters',
    members.reduce((length, member) => length + member.length + (inner?.length ?? 0), 0),
  );
  const body =
    inner && members.length > 0 ? `\n${inner}${members.join(`,\n${inner}`)}\n${margin}` : members.join(',');
  return isGoList(plain) ? `[${body}]` : `{${body}}`;
}

function escaping(json: string, unsafe: RegExp): string {
  return json.replace(unsafe, (character) => `\\u${hex(character.charCodeAt(0), 4)}`);
}

const compact = (value: GoValue): string => escaping(encode(value), /[<>&\u2028\u2029]/g);
const pretty = (value: GoValue): string => escaping(encode(value, ''), /[<>&\u2028\u2029]/g);
const raw = define([anything], ([value]) => escaping(encode(value), /[\u2028\u2029]/g));

function decode(json: string): GoValue {
  let data: unknown;
  try {
    data = JSON.parse(json);
  } catch (error) {
    fail(messageOf(error));
  }
  return toGoValue(data);
}

export const jsonFunctions: FunctionTable = {
  toJson: define([anything], ([value]) => orElse(() => compact(value), '')),
  mustToJson: define([anything], ([value]) => compact(value)),
  toPrettyJson: define([anything], ([value]) => orElse(() => pretty(value), '')),
  mustToPrettyJson: define([anything], ([value]) => pretty(value)),
  toRawJson: raw,
  mustToRawJson: raw,
  fromJson: define([string], ([json]) => orElse(() => decode(json), null)),
  mustFromJson: define([string], ([json]) => decode(json)),
};
