import type { Piece } from '../../../sql/splice/piece.ts';
import type { Place, SourceText } from '../../../base/errors.ts';
import { TemplateFailure, checkLimit } from '../../origin/failure.ts';
import type { TemplateContext } from '../context.ts';
import type { CallContext, TemplateFunction } from '../functions/signature.ts';
import type { BlockNode, GoTemplate } from '../syntax/tree.ts';
import { piecesOf, stringOf, type Text } from '../../origin/text.ts';
import type { GoValue } from '../values/value.ts';

/** Work that pauses only where a function must wait, so one evaluator serves both kinds of render. */
export type Evaluation<T> = Generator<Promise<GoValue>, T, GoValue>;

export interface Variable {
  readonly name: string;
  value: GoValue;
}

export class Render implements CallContext {
  readonly template: GoTemplate;
  readonly context: TemplateContext;
  readonly functionNamed: (name: string) => TemplateFunction;
  readonly output: Piece[] = [];
  variables: Variable[] = [];
  depth = 0;
  at = 0;
  readonly #source: SourceText;
  readonly #reached = new Set<string>();
  #steps = 0;
  #characters = 0;

  constructor(
    source: SourceText,
    template: GoTemplate,
    context: TemplateContext,
    functionNamed: (name: string) => TemplateFunction,
  ) {
    this.#source = source;
    this.template = template;
    this.context = context;
    this.functionNamed = functionNamed;
  }

  spend(steps: number): void {
    checkLimit('steps', (this.#steps += steps));
  }

  place(): Place {
    return this.#source.placeAt(this.at);
  }

  mentions(word: string): boolean {
    return this.#source.text.includes(word);
  }

  write(text: Text, at: number): void {
    checkLimit('characters', (this.#characters += stringOf(text).length));
    for (const piece of piecesOf(text)) {
      this.output.push(
        piece.origin === 'author' ? piece : { ...piece, locate: () => this.#source.placeAt(at) },
      );
    }
  }

  /** Tells the observer which branch of a block was taken, once for each branch. */
  reach(block: BlockNode, outcome: 'then' | 'else'): void {
    const { observer } = this.context;
    if (!observer || this.#reached.has(outcome + block.at)) return;
    this.#reached.add(outcome + block.at);
    observer({ type: 'reached', what: 'branch', place: this.#source.placeAt(block.at), outcome });
  }
}

/** Gives a failure the offset of the innermost node that it passes through. */
export function withOffset(error: unknown, offset: number): unknown {
  if (error instanceof TemplateFailure) error.offset ??= offset;
  return error;
}
