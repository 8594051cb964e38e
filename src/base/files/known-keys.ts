import type { core } from 'zod';
import { valueAt, type Keys } from './positioned.ts';

/** The keys that `schema` allows in the mapping at `keys`, which zod leaves out of its issues. */
export function knownKeys(schema: core.$ZodType, keys: Keys): string[] {
  const { def } = (schema as core.$ZodTypes)._zod;
  const [key, ...rest] = keys;
  switch (def.type) {
    case 'object': {
      if (key === undefined) return Object.keys(def.shape);
      const member = (valueAt(def.shape, [key]) as core.$ZodType | undefined) ?? def.catchall;
      return member ? knownKeys(member, rest) : [];
    }
    case 'array':
      return key === undefined ? [] : knownKeys(def.element, rest);
    case 'record':
      if (key !== undefined) return knownKeys(def.valueType, rest);
      return [...(def.keyType._zod.values ?? [])].map(String);
    case 'union':
      return def.options.flatMap((option) => knownKeys(option, keys));
    case 'intersection':
      return [...knownKeys(def.left, keys), ...knownKeys(def.right, keys)];
    case 'pipe':
      return [...knownKeys(def.in, keys), ...knownKeys(def.out, keys)];
    case 'lazy':
      return knownKeys(def.getter(), keys);
    default:
      return 'innerType' in def ? knownKeys(def.innerType, keys) : [];
  }
}
