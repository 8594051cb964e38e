import { templateTokens } from '../../../src/index.ts';

/** Offsets into a text. `end` is exclusive. */
export interface TextRange {
  readonly start: number;
  readonly end: number;
}

/** An `if`, `with` or `range`, from its opening action to the end of its `end`. */
export interface TemplateBlock extends TextRange {
  readonly keyword: 'if' | 'with' | 'range';
  readonly condition: TextRange;
  /** The condition reads only the environment, so all tests of a suite take the same branch. */
  readonly environmentOnly: boolean;
}

/** The text that a block renders when its condition is true (`then`) or false (`else`). */
export interface BlockBranch extends TextRange {
  readonly block: TemplateBlock;
  readonly outcome: 'then' | 'else';
}

export interface TemplateOutline {
  readonly blocks: readonly TemplateBlock[];
  /** An outer branch comes before those inside it. */
  readonly branches: readonly BlockBranch[];
  /** The template for an SQL tokenizer, with offsets unchanged: a value becomes a word, other actions blanks. */
  readonly sql: string;
}

/** Stands for `{{ else }}` in `sql`, since the text after it does not continue the text before. */
export const elsePlaceholder = '\u0001';

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

interface Action extends TextRange {
  readonly words: readonly { readonly text: string; readonly at: number }[];
}

/** A template that does not parse is outlined as plain text. */
export function outlineOf(text: string): TemplateOutline {
  const blocks: TemplateBlock[] = [];
  const branches: BlockBranch[] = [];
  // Each entry holds what one `end` will close. The blocks of an `else if` chain share a single `end`.
  const pending: { blocks: Mutable<TemplateBlock>[]; branches: Mutable<BlockBranch>[] }[] = [];
  let sql = '';

  function enter(block: TemplateBlock | undefined, outcome: BlockBranch['outcome'], start: number): void {
    const branch = block && { block, outcome, start, end: Infinity };
    if (branch) for (const list of [branches, pending.at(-1)?.branches]) list?.push(branch);
  }

  for (const part of partsOf(text)) {
    sql = sql.padEnd(part.start) + standIn(part, text);
    if (!('words' in part)) continue;
    const first = part.words[0]?.text ?? '';
    if (['if', 'with', 'range', 'define', 'block'].includes(first))
      pending.push({ blocks: [], branches: [] });
    const chain = pending.at(-1);
    if (first === 'else') {
      const last = chain?.branches.at(-1);
      if (last) last.end = part.start;
      enter(chain?.blocks.at(-1), 'else', part.start);
    }
    const block = blockAt(part, part.words.slice(first === 'else' ? 1 : 0));
    if (block) for (const list of [blocks, chain?.blocks]) list?.push(block);
    enter(block, 'then', part.end);
    if (first !== 'end') continue;
    for (const each of chain?.blocks ?? []) each.end = part.end;
    for (const branch of chain?.branches ?? []) branch.end = Math.min(branch.end, part.start);
    pending.pop();
  }
  return { blocks, branches, sql: sql.padEnd(text.length) };
}

/** The branches that contain the offset, outermost first. */
export function branchesAround({ branches }: TemplateOutline, offset: number): BlockBranch[] {
  return branches.filter(({ start, end }) => start <= offset && offset < end);
}

/** Whether some choice of branches renders the range as nothing but blanks. */
export function canBeBlank(
  outline: TemplateOutline,
  range: TextRange = { start: 0, end: outline.sql.length },
): boolean {
  const block = outline.blocks.find(({ start }) => start >= range.start && start < range.end);
  if (!isBlank(outline, { start: range.start, end: block?.start ?? range.end })) return false;
  if (!block) return true;
  const branches = outline.branches.filter((branch) => branch.block === block);
  const passes = branches.length < 2 || branches.some((branch) => canBeBlank(outline, branch));
  return passes && canBeBlank(outline, { start: block.end, end: range.end });
}

export function isBlank({ sql }: TemplateOutline, { start, end }: TextRange): boolean {
  return sql.slice(start, end).replaceAll(elsePlaceholder, '').replace(/--.*/g, '').trim() === '';
}

/** The text in the range, with each run of blanks as one space. */
export function oneLine(text: string, { start, end }: TextRange): string {
  return text.slice(start, end).replace(/\s+/g, ' ');
}

function partsOf(text: string): (TextRange | Action)[] {
  const parts: (TextRange | Action)[] = [];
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

const printsNothing = /^(if|with|range|end|define|block|break|continue|configure|dependency)$/;

function standIn(part: TextRange | Action, text: string): string {
  if (!('words' in part)) return text.slice(part.start, part.end);
  const [first = '', second] = part.words.map((word) => word.text);
  if (first === 'else') return elsePlaceholder;
  return printsNothing.test(first) || second === ':=' || second === '='
    ? ''
    : 'x'.repeat(part.end - part.start);
}

function blockAt(
  { start }: TextRange,
  [head, ...words]: Action['words'],
): Mutable<TemplateBlock> | undefined {
  const keyword = (['if', 'with', 'range'] as const).find((each) => each === head?.text);
  const [first, last] = [words[0], words.at(-1)];
  if (!keyword || !first || !last) return undefined;
  const asked = words.filter(({ text }) => !/^([()"]|(not|and|or|eq|ne)$)/.test(text));
  return {
    keyword,
    start,
    end: Infinity,
    condition: { start: first.at, end: last.at + last.text.length },
    environmentOnly: asked.every(({ text }) => ['dev', 'prod', '.environment'].includes(text)),
  };
}
