import type { Place, SourceText } from '../../../base/errors.ts';
import { templateLimits } from '../../origin/failure.ts';
import { lexJinja, syntaxError, type JinjaToken } from './lexer.ts';
import type { Template } from './tree.ts';

/** The parser's position in a template's tokens, with the branches and calls that it has met. */
export class JinjaCursor {
  readonly branches: Place[] = [];
  readonly calls: Template['calls'][number][] = [];
  readonly #source: SourceText;
  readonly #tokens: readonly JinjaToken[];
  #at = 0;
  #depth = 0;

  constructor(source: SourceText) {
    this.#source = source;
    this.#tokens = lexJinja(source);
  }

  peek(ahead = 0): JinjaToken {
    return this.#tokens[this.#at + ahead] ?? { kind: 'end', text: '', offset: this.#source.text.length };
  }

  next(): JinjaToken {
    this.#at++;
    return this.peek(-1);
  }

  /** Whether the next token is one of these names or symbols. */
  sees(...texts: readonly string[]): boolean {
    const { kind, text } = this.peek();
    return (kind === 'name' || kind === 'symbol') && texts.includes(text);
  }

  take(...texts: readonly string[]): string | undefined {
    return this.sees(...texts) ? this.next().text : undefined;
  }

  expect(text: string): void {
    if (!this.take(text)) this.expected(`"${text}"`);
  }

  name(): string {
    return this.peek().kind === 'name' ? this.next().text : this.expected('a name');
  }

  close(): void {
    if (this.peek().kind !== 'close') this.expected('the end of the tag');
    this.next();
  }

  /** Reads items with commas between them, up to and including `end`. */
  listUntil<Item>(end: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.take(end)) {
      items.push(item());
      if (!this.sees(end) && !this.take(',')) this.expected(`"," or "${end}"`);
    }
    return items;
  }

  nested<Node>(parse: () => Node): Node {
    if (++this.#depth > templateLimits.depth / 3) this.fail('it is nested too deeply');
    const node = parse();
    this.#depth--;
    return node;
  }

  /** The names that have been read since `start`. */
  namesSince(start: JinjaToken): string[] {
    const since = this.#tokens.slice(this.#tokens.lastIndexOf(start, this.#at), this.#at);
    return since.filter(({ kind }) => kind === 'name').map(({ text }) => text);
  }

  place(token = this.peek()): Place {
    return this.#source.placeAt(token.offset);
  }

  expected(what: string): never {
    return this.fail(`expected ${what}, but found ${this.peek().text || 'the end'}`);
  }

  fail(message: string, token = this.peek()): never {
    throw syntaxError(this.#source, token.offset, message);
  }
}
