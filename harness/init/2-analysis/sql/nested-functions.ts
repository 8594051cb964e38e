// The functions that reach into a cell: JSON, lists, and text that is split.
import type { KindHint } from '../source-table.ts';
import {
  anyOf,
  compare,
  constant,
  constantOf,
  elementOf,
  partOf,
  ofKind,
  unknown,
  usedAs,
  type TracedValue,
} from './traced-value.ts';

export interface TracedCall {
  /** The function's name, in lower case. */
  readonly name: string;
  readonly args: readonly TracedValue[];
  readonly first: TracedValue;
  readonly second: TracedValue;
  readonly now: number;
}

/** For the functions whose names match, notes how the arguments are used and traces the result. */
export type TracingRule = readonly [names: RegExp, give: (call: TracedCall) => TracedValue];

export const nestedRules: readonly TracingRule[] = [
  [/^(->>?|json_extract\w*|json_value|(simple)?jsonextract\w*|jsonhas|visitparamextract\w+)$/, fromJson],
  [/^(list_value|array_value|array)$/, ({ args }) => ({ ...unknown, element: () => anyOf(args) })],
  [/^(unnest|arrayjoin)$/, ({ first }) => elementOf(first)],
  [
    /^(list_extract|list_element|array_extract|arrayelement|struct_extract|tupleelement|map_extract_value)$/,
    ({ first, second }) => subscript(first, second),
  ],
  [
    /^(list_contains|list_has|array_contains|array_has|has)$/,
    ({ first, second }) => compare(elementOf(first), 'in', second),
  ],
  [
    /^((list|array)_has_(any|all)|has(any|all)|&&|@>)$/,
    ({ first, second }) => compare(elementOf(first), 'in', elementOf(second)),
  ],
  [/^contains$/, contains],
  [/^split_part$/, ({ first, second, args }) => piece(first, second, Number(constantOf(args[2])))],
  [/^(string_split|str_split|split|string_to_array)$/, ({ first, second }) => pieces(first, second)],
  [/^splitby(char|string)$/, ({ first, second }) => pieces(second, first)],
  [/^(list|array_agg|group(uniq)?array)$/, ({ first }) => listOfValue(first)],
  [
    /^(list_|array_?)(filter|sort|distinct|reverse|slice|concat)$/,
    ({ first }) => listOfValue(elementOf(first)),
  ],
  [/^(list_|array_?)(sum|avg)$/, ({ first }) => ({ ...usedAs(elementOf(first), 'number'), hint: 'number' })],
  [/^(list_|array|cardinality$)/, ({ first }) => listOfValue({ ...elementOf(first), fields: [] })],
];

function listOfValue(element: TracedValue): TracedValue {
  return { ...unknown, element: () => element };
}

/** Traces `x[1]`, `x['key']` and `x.key`. */
export function subscript(
  value: TracedValue,
  index: TracedValue,
  form: 'struct' | 'map' = 'struct',
): TracedValue {
  const key = constantOf(index);
  if (typeof key !== 'string') return elementOf(value, typeof key === 'number' ? key : 1);
  return partOf(value, { form }, key, key);
}

function fromJson({ name, first, args }: TracedCall): TracedValue {
  const path = args.slice(1).map(constantOf);
  // ClickHouse's JSONExtract ends with the type that it gives.
  const type = name === 'jsonextract' ? String(path.pop()).toLowerCase() : name;
  const keys = path.flatMap((step) => {
    if (typeof step !== 'string') return 0;
    if (!/^[$/]/.test(step)) return step;
    const steps = [...step.matchAll(/\[[^\]]*\]|"([^"]*)"|[^$./[]+/g)];
    return steps.map(([text, quoted]) => quoted ?? (text.startsWith('[') ? 0 : text));
  });
  const field = keys.reduce<TracedValue>(
    (value, key) =>
      typeof key === 'string'
        ? partOf(value, { form: 'json' }, key, key)
        : partOf(value, { form: 'json' }, '[]'),
    first,
  );
  const hints: readonly (readonly [RegExp, KindHint])[] = [
    [/int\d*$/, 'integer'],
    [/float/, 'float'],
    [/bool/, 'boolean'],
  ];
  if (type.startsWith('array')) return field;
  return { ...usedAs(field, hints.find(([names]) => names.test(type))?.[1]), isConverted: true };
}

/** DuckDB's `contains` takes a list or text, and a list is usually named in the plural. */
function contains({ first, second }: TracedCall): TracedValue {
  const isList =
    first.element ?? first.fields.some((field) => field.shape?.form === 'list' || /[^su]s$/.test(field.name));
  if (isList) return compare(elementOf(first), 'in', second);
  return compare(first, 'like', constantOf(second) == null ? unknown : constant(`%${constantOf(second)}%`));
}

function pieces(text: TracedValue, separator: TracedValue): TracedValue {
  const [whole, between] = [constantOf(usedAs(text, 'string')), constantOf(separator)];
  if (typeof whole === 'string' && typeof between === 'string')
    return listOfValue(anyOf(whole.split(between).map((each) => constant(each))));
  return { ...unknown, element: (position) => piece(text, separator, position) };
}

function piece(text: TracedValue, separator: TracedValue, position: number): TracedValue {
  const between = constantOf(separator);
  usedAs(text, 'string');
  if (typeof between !== 'string' || !Number.isInteger(position)) return ofKind('string');
  const name = between === '@' && position !== 1 ? 'domain' : `${text.fields[0]?.name ?? ''}_part`;
  const key = String(position < 1 ? 2 : Math.min(position, 9));
  const part = partOf(text, { form: 'split', separator: between }, key, name);
  return { ...part, isConverted: true };
}
