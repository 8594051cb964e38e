// A parameter is the caller's argument, with the methods of Squirrels' parameter objects.
import { fromCaller, toData } from '../templates/jinja/values/convert.ts';
import { plainText, represent, textOf } from '../templates/jinja/values/print.ts';
import {
  fail,
  isNumber,
  signature,
  type Callable,
  type JinjaValue,
} from '../templates/jinja/values/value.ts';
import { joinText, piecesOf, Traced, type Text } from '../templates/origin/text.ts';

/** SQL that passes through the context file, and still knows which parts the author wrote. */
export class SqlFragment extends Traced {
  override toString(): string {
    return this.text;
  }
}

const listOf = (value: JinjaValue): JinjaValue[] =>
  Array.isArray(value) ? value : value == null ? [] : [value];
const quoted = (value: JinjaValue): Text => represent(textOf(value), 0);

function numberOf(value: JinjaValue): JinjaValue {
  if (isNumber(value)) return value;
  const text = plainText(value);
  if (/^-?\d{1,40}$/.test(text)) return BigInt(text);
  return /^-?\d*\.\d+$/.test(text)
    ? Number(text)
    : fail(`the parameter is not a number: ${JSON.stringify(text)}`);
}

/** A range is a list of its two ends, or both as text with a comma between. */
function endOf(value: JinjaValue, index: 0 | 1): JinjaValue {
  const ends = Array.isArray(value) ? value : listOf(fromCaller(plainText(value).split(',')));
  return ends.length === 2 ? ends[index] : fail('the parameter is not a range of two values');
}

const valueMethods: Readonly<Record<string, (value: JinjaValue) => JinjaValue>> = {
  get_selected: (value) => value,
  get_selected_id: (value) => value,
  get_selected_date: (value) => value,
  get_selected_start_date: (value) => endOf(value, 0),
  get_selected_end_date: (value) => endOf(value, 1),
  get_selected_value: numberOf,
  get_selected_lower_value: (value) => numberOf(endOf(value, 0)),
  get_selected_upper_value: (value) => numberOf(endOf(value, 1)),
  get_selected_list: listOf,
  get_selected_ids_as_list: listOf,
  has_non_empty_selection: (value) => listOf(value).length > 0,
};

const sqlMethods: Readonly<Record<string, (value: JinjaValue) => Text>> = {
  get_selected_id_quoted: quoted,
  get_selected_date_quoted: quoted,
  get_selected_start_date_quoted: (value) => quoted(endOf(value, 0)),
  get_selected_end_date_quoted: (value) => quoted(endOf(value, 1)),
  get_selected_ids_joined: (value) => joinText(listOf(value).map(textOf), ', '),
  get_selected_ids_quoted_joined: (value) => joinText(listOf(value).map(quoted), ', '),
};

const textMethods: Readonly<Record<string, (value: JinjaValue) => Text>> = {
  get_entered_text: textOf,
  apply_percent_wrap: (value) => joinText(['%', textOf(value), '%']),
};

export const parameterMethods: ReadonlyMap<string, Callable> = new Map(
  Object.entries({ ...valueMethods, ...sqlMethods, ...textMethods }).map(([name, method]) => [
    name,
    signature('parameter', method),
  ]),
);

/** Wraps a parameter for the context file. Stored whole in `ctx` or a placeholder, it stands for its value. */
export function parameterObject(data: unknown): object {
  const value = fromCaller(data);
  const bound = <Given>(
    methods: Readonly<Record<string, (value: JinjaValue) => Given>>,
    give: (given: Given) => unknown,
  ) => Object.entries(methods).map(([name, method]) => [name, () => give(method(value))] as const);
  return {
    ...Object.fromEntries([
      ...bound(valueMethods, (given) => toData(given)),
      ...bound(sqlMethods, (text) => new SqlFragment(piecesOf(text))),
      ...bound(textMethods, (text) => parameterObject(plainText(text))),
    ]),
    value: data,
    toJSON: () => data,
    toString: () => plainText(value),
  };
}
