import { templateTokens } from '../../../src/index.ts';

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** An `if`, `with` or `range`, from its opening action to the end of its `end`. */
export interface Block extends Span {
  readonly keyword: 'if' | 'with' | 'range';
  readonly condition: Span;
  /** It asks only for the environment, so within a suite it always goes one way. */
  readonly fixed: boolean;
}

/** The text that a block gives when it goes one way. */
export interface Arm extends Span {
  readonly block: Block;
  readonly outcome: 'then' | 'else';
}

export interface Outline {
  readonly blocks: readonly Block[];
  /** Outer ones first. */
  readonly arms: readonly Arm[];
  /** As long as the template, and fit for an SQL tokenizer: a word for each value, and blanks for other actions. */
  readonly sql: string;
}

/** Stands for `{{ else }}` in `sql`, since the text after it does not continue the text before. */
export const elseMark = '\u0001';

type Open<T> = { -readonly [Key in keyof T]: T[Key] };

interface Action extends Span {
  readonly words: readonly { readonly text: string; readonly at: number }[];
}

/** Where a template's blocks lie. One that does not parse is taken as plain text. */
export function outlineOf(text: string): Outline {
  const blocks: Block[] = [];
  const arms: Arm[] = [];
  // What each pending `end` closes: an `else if` chain has one for all its blocks.
  const pending: { blocks: Open<Block>[]; arms: Open<Arm>[] }[] = [];
  let sql = '';

  function enter(block: Block | undefined, outcome: Arm['outcome'], start: number): void {
    const arm = block && { block, outcome, start, end: Infinity };
    if (arm) for (const list of [arms, pending.at(-1)?.arms]) list?.push(arm);
  }

  for (const part of partsOf(text)) {
    sql = sql.padEnd(part.start) + standIn(part, text);
    if (!('words' in part)) continue;
    const first = part.words[0]?.text ?? '';
    if (['if', 'with', 'range', 'define', 'block'].includes(first)) pending.push({ blocks: [], arms: [] });
    const chain = pending.at(-1);
    if (first === 'else') {
      const last = chain?.arms.at(-1);
      if (last) last.end = part.start;
      enter(chain?.blocks.at(-1), 'else', part.start);
    }
    const block = blockAt(part, part.words.slice(first === 'else' ? 1 : 0));
    if (block) for (const list of [blocks, chain?.blocks]) list?.push(block);
    enter(block, 'then', part.end);
    if (first !== 'end') continue;
    for (const each of chain?.blocks ?? []) each.end = part.end;
    for (const arm of chain?.arms ?? []) arm.end = Math.min(arm.end, part.start);
    pending.pop();
  }
  return { blocks, arms, sql: sql.padEnd(text.length) };
}

/** Outer ones first. */
export function armsAround({ arms }: Outline, offset: number): Arm[] {
  return arms.filter(({ start, end }) => start <= offset && offset < end);
}

/** Whether some way through the span gives nothing but blanks. */
export function canBeBlank(outline: Outline, span: Span = { start: 0, end: outline.sql.length }): boolean {
  const block = outline.blocks.find(({ start }) => start >= span.start && start < span.end);
  if (!isBlank(outline, { start: span.start, end: block?.start ?? span.end })) return false;
  if (!block) return true;
  const arms = outline.arms.filter((arm) => arm.block === block);
  const passes = arms.length < 2 || arms.some((arm) => canBeBlank(outline, arm));
  return passes && canBeBlank(outline, { start: block.end, end: span.end });
}

export function isBlank({ sql }: Outline, { start, end }: Span): boolean {
  return sql.slice(start, end).replaceAll(elseMark, '').replace(/--.*/g, '').trim() === '';
}

function partsOf(text: string): (Span | Action)[] {
  const parts: (Span | Action)[] = [];
  let action = { start: 0, words: [] as Action['words'][number][] };
  try {
    for (const token of templateTokens(text)) {
      if (token.kind === 'text') parts.push({ start: token.at, end: token.at + token.text.length });
      else if (token.kind === 'open') action = { start: token.at, words: [] };
      else if (token.kind === 'close') parts.push({ ...action, end: text.indexOf('}}', token.at) + 2 });
      else action.words.push(token);
    }
    return parts;
  } catch {
    return [{ start: 0, end: text.length }];
  }
}

const silent = /^(if|with|range|end|define|block|break|continue|configure|dependency)$/;

function standIn(part: Span | Action, text: string): string {
  if (!('words' in part)) return text.slice(part.start, part.end);
  const [first = '', second] = part.words.map((word) => word.text);
  if (first === 'else') return elseMark;
  return silent.test(first) || second === ':=' || second === '=' ? '' : 'x'.repeat(part.end - part.start);
}

function blockAt({ start }: Span, [head, ...words]: Action['words']): Open<Block> | undefined {
  const keyword = (['if', 'with', 'range'] as const).find((each) => each === head?.text);
  const [first, last] = [words[0], words.at(-1)];
  if (!keyword || !first || !last) return undefined;
  const asked = words.filter(({ text }) => !/^([()"]|(not|and|or|eq|ne)$)/.test(text));
  return {
    keyword,
    start,
    end: Infinity,
    condition: { start: first.at, end: last.at + last.text.length },
    fixed: asked.every(({ text }) => ['dev', 'prod', '.environment'].includes(text)),
  };
}
