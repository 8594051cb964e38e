import { SluiceError } from '../../base/errors.ts';
import { pointAt } from '../pointer.ts';

export function expressionError(text: string, offset: number, problem: string): SluiceError {
  return new SluiceError('request', `time expression: ${problem}\n${pointAt(text, offset)}`);
}

/**
 * Reads tokens on demand, since what a character begins depends on where it stands:
 * `2024` is a year or a count, and `P` a duration, a period or the start of `Pacific/Auckland`.
 */
export class TimeScanner {
  readonly text: string;
  at = 0;
  /** Set once a token has been read that Rill takes for another. */
  misread = false;
  readonly mistakes: string[] = [];

  constructor(text: string) {
    this.text = text;
    this.#skipBlanks();
  }

  get done(): boolean {
    return this.at === this.text.length;
  }

  /** The text that a sticky pattern matches here. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    return pattern.exec(this.text)?.[0];
  }

  take(pattern: RegExp): string | undefined {
    const token = this.peek(pattern);
    this.at += token?.length ?? 0;
    this.#skipBlanks();
    return token;
  }

  /** Takes a word that ignores case and needs a space after it. */
  takeKeyword(keyword: 'to' | 'as' | 'of' | 'by' | 'tz'): boolean {
    const end = this.at + keyword.length;
    const next = this.text.charAt(end);
    if (this.text.slice(this.at, end).toLowerCase() !== keyword || /[a-z]/i.test(next)) return false;
    if (!/^[ \t]?$/.test(next)) throw this.error(`"${keyword}" needs a space after it`, end);
    this.at = end;
    this.#skipBlanks();
    return true;
  }

  error(problem: string, at = this.at): SluiceError {
    return expressionError(this.text, at, problem);
  }

  expected(what: string, hint = ''): SluiceError {
    const found = this.done ? 'the end' : JSON.stringify(this.peek(/\w{1,30}|[^]/uy));
    return this.error(`expected ${what}, found ${found}${hint}`);
  }

  #skipBlanks(): void {
    while (this.text[this.at] === ' ' || this.text[this.at] === '\t') this.at++;
  }
}
