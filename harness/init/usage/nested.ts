// The functions that reach into a cell: JSON, lists, and text that is split.
import type { Hint } from './table.ts';
import {
  anyOf,
  compare,
  constant,
  constantOf,
  elementOf,
  partOf,
  unknown,
  usedAs,
  type Value,
} from './value.ts';

export interface Call {
  /** In lower case. */
  readonly name: string;
  readonly args: readonly Value[];
  readonly first: Value;
  readonly second: Value;
  readonly now: number;
}

export type Rule = readonly [names: RegExp, give: (call: Call) => Value];

export const nestedRules: readonly Rule[] = [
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
  [/^(list|array_agg|group(uniq)?array)$/, ({ first }) => ({ ...unknown, element: () => first })],
  [
    /^(list_|array_?)(filter|sort|distinct|reverse|slice|concat)$/,
    ({ first }) => ({ ...unknown, element: same(elementOf(first)) }),
  ],
  [/^(list_|array_?)(sum|avg)$/, ({ first }) => ({ ...usedAs(elementOf(first), 'number'), hint: 'number' })],
  [
    /^(list_|array|cardinality$)/,
    ({ first }) => ({ ...unknown, element: same({ ...elementOf(first), slots: [] }) }),
  ],
];

function same(value: Value): () => Value {
  return () => value;
}

/** `x[1]`, `x['key']` and `x.key`. */
export function subscript(value: Value, index: Value, form: 'struct' | 'map' = 'struct'): Value {
  const key = constantOf(index);
  if (typeof key !== 'string') return elementOf(value, typeof key === 'number' ? key : 1);
  return partOf(value, { form }, key, key);
}

function fromJson({ name, first, args }: Call): Value {
  const path = args.slice(1).map(constantOf);
  // ClickHouse's JSONExtract ends with the type that it gives.
  const type = name === 'jsonextract' ? String(path.pop()).toLowerCase() : name;
  const keys = path.flatMap((step) => {
    if (typeof step !== 'string') return 0;
    if (!/^[$/]/.test(step)) return step;
    const steps = [...step.matchAll(/\[[^\]]*\]|"([^"]*)"|[^$./[]+/g)];
    return steps.map(([text, quoted]) => quoted ?? (text.startsWith('[') ? 0 : text));
  });
  const field = keys.reduce<Value>(
    (value, key) =>
      typeof key === 'string'
        ? partOf(value, { form: 'json' }, key, key)
        : partOf(value, { form: 'json' }, '[]'),
    first,
  );
  const hints: readonly (readonly [RegExp, Hint])[] = [
    [/int\d*$/, 'integer'],
    [/float/, 'float'],
    [/bool/, 'boolean'],
  ];
  if (type.startsWith('array')) return field;
  return { ...usedAs(field, hints.find(([names]) => names.test(type))?.[1]), isConverted: true };
}

/** DuckDB's `contains` takes a list or text, and a list is usually named in the plural. */
function contains({ first, second }: Call): Value {
  const isList =
    first.element ?? first.slots.some((slot) => slot.shape?.form === 'list' || /[^su]s$/.test(slot.name));
  if (isList) return compare(elementOf(first), 'in', second);
  return compare(first, 'like', constantOf(second) == null ? unknown : constant(`%${constantOf(second)}%`));
}

function pieces(text: Value, separator: Value): Value {
  const [whole, between] = [constantOf(usedAs(text, 'string')), constantOf(separator)];
  if (typeof whole === 'string' && typeof between === 'string')
    return { ...unknown, element: same(anyOf(whole.split(between).map((each) => constant(each)))) };
  return { ...unknown, element: (position) => piece(text, separator, position) };
}

function piece(text: Value, separator: Value, position: number): Value {
  const between = constantOf(separator);
  usedAs(text, 'string');
  if (typeof between !== 'string' || !Number.isInteger(position)) return { ...unknown, hint: 'string' };
  const name = between === '@' && position !== 1 ? 'domain' : `${text.slots[0]?.name ?? ''}_part`;
  const part = partOf(
    text,
    { form: 'split', separator: between },
    String(position < 1 ? 2 : Math.min(position, 9)),
    name,
  );
  return { ...part, isConverted: true };
}
