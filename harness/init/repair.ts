// Reading SQL tells much, but the engine has the last word: what it refuses is changed until it does not.
import { escapeRegExp } from '../text/display.ts';
import { kindOf } from './rows/kinds.ts';
import type { Kind, Table } from './usage/table.ts';

export interface Attempt {
  /** The message of each test that could not be asked. */
  readonly failures: readonly string[];
}

/** Makes a change, and gives the way to take it back. */
type Change = () => () => void;

type Offer = readonly [key: string, change: Change];

const maxAttempts = 40;
const missingColumn =
  /column "?([^"\s]+)"? (?:was )?not found|column (?:with name|named) "?([^"\s!]+)|has no column "([^"]+)"|Column "([^"]+)" (?:referenced|in \w+ list not found)|(?:expression(?: or function)? identifier|Missing columns:|Identifier) [`'](?:\w+\.)?([^`']+)/gi;
const alternatives: readonly Kind[] = ['float', 'timestamp', 'string', 'integer', 'boolean', 'date'];

/** `attempt` makes rows for the tables as they now are, and tries them. */
export async function repair<Result extends Attempt>(
  tables: readonly Table[],
  attempt: (withStrays: boolean) => Promise<Result>,
): Promise<Result> {
  const state = { withStrays: true };
  const dropStrays: Change = () => {
    state.withStrays = false;
    return () => (state.withStrays = true);
  };
  const tried = new Set<string>();
  let best = await attempt(true);
  while (best.failures.length > 0 && tried.size < maxAttempts) {
    const changes = best.failures.flatMap((failure) => {
      const offer =
        (adds: boolean) =>
        ([key, change]: Offer) => ({ key: `${gist(failure)} ${key}`, change, failure, adds });
      const others: Offer[] = [['strays', dropStrays], ...otherKinds(failure, tables)];
      return [...newColumns(failure, tables).map(offer(true)), ...others.map(offer(false))];
    });
    const next = changes.find(({ key }) => !tried.has(key));
    if (!next) break;
    tried.add(next.key);
    const undo = next.change();
    const result = await attempt(state.withStrays);
    const isMended = !result.failures.some((failure) => gist(failure) === gist(next.failure));
    // A column that was missing may have hidden other failures. Any other change must not cause new ones.
    if (isMended && (next.adds || result.failures.length <= best.failures.length)) best = result;
    else undo();
  }
  return best;
}

/** A failure less the types and values in it, which change with every try. */
function gist(failure: string): string {
  return (failure.split('\n')[0] ?? '').replace(
    /\b[A-Z][A-Za-z]*[A-Z\d]\w*(\([^)]*\))?|Nullable\([^)]*\)+|Maybe you meant.*|; did you mean.*|'[^']*'(?= to )/g,
    '',
  );
}

function newColumns(failure: string, tables: readonly Table[]): Offer[] {
  const names = [...failure.matchAll(missingColumn)].flatMap((match) => match.slice(1).find(Boolean) ?? []);
  return names.flatMap((name) =>
    tables
      .filter(({ slots }) => !slots.has(name.toLowerCase()))
      .map((table): Offer => [
        `${table.name}.${name}`,
        () => {
          table.slot(name);
          return () => table.slots.delete(name.toLowerCase());
        },
      ]),
  );
}

function otherKinds(failure: string, tables: readonly Table[]): Offer[] {
  if (!/type|conver|cast|parse|function matches/i.test(failure)) return [];
  const guessed = tables
    .flatMap(({ slots }) => [...slots.values()].flatMap((slot) => slot.withParts()))
    .filter((slot) => !slot.shape && kindOf(slot).guess !== 'none');
  const named = guessed.filter(({ name }) =>
    new RegExp(`(?<![a-z\\d])${escapeRegExp(name)}(?![a-z\\d])`, 'i').test(failure),
  );
  const suspects = [...new Set([...named, ...guessed.filter((slot) => kindOf(slot).guess === 'all')])];
  const pairs = [named, suspects].flatMap((slots) =>
    alternatives.flatMap((kind) => slots.map((slot) => ({ slot, kind }))),
  );
  return pairs
    .filter(({ slot, kind }) => kind !== kindOf(slot).kind)
    .map(({ slot, kind }) => [
      `${slot.table.name}.${slot.name} ${kind}`,
      () => {
        const before = slot.kind;
        slot.kind = kind;
        return () => (slot.kind = before);
      },
    ]);
}
