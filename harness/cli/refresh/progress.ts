import { formatPlace, messageOf, type Place } from '../../../src/base/index.ts';
import type { RefreshProgress } from '../../../src/index.ts';
import { clip } from '../../compare/diff/format-cell.ts';
import { count, visible } from '../../text/wording.ts';
import { printable } from '../../text/printable.ts';
import { indent } from '../../text/display.ts';

interface Output {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

interface Running {
  readonly mode: string;
  readonly partitions?: { readonly done: number; readonly total: number };
}

const clearLine = '\r\u001b[2K';

/** Prints a line for each finished model and each problem. A terminal also shows what is running. */
export class RefreshDisplay {
  readonly #output: Output;
  readonly #errors: Output;
  readonly #told = new Set<string>();
  readonly #running = new Map<string, Running>();
  #refreshed = 0;
  #failed = 0;

  constructor(output: Output, errors = output) {
    this.#output = output;
    this.#errors = errors;
  }

  show(progress: RefreshProgress): void {
    const failure =
      progress.type === 'finished' && progress.error !== undefined
        ? detail(progress.error, progress.place)
        : undefined;
    this.#print(this.#note(progress), failure);
  }

  /** Whether this error has been printed under its model. */
  hasTold(error: unknown): boolean {
    return this.#told.has(messageOf(error));
  }

  end(withError: boolean): void {
    this.#running.clear();
    // An error that came before any model ran speaks for itself.
    if (withError && this.#refreshed + this.#failed === 0) return this.#print(undefined);
    this.#print(
      `${count(this.#refreshed, 'model')} refreshed${this.#failed ? `, ${this.#failed} failed` : ''}`,
    );
  }

  /** Records an event, and returns the line to print for it, if it has one. */
  #note(progress: RefreshProgress): string | undefined {
    const model = visible(progress.model);
    const { mode = 'full', partitions } = this.#running.get(model) ?? {};
    switch (progress.type) {
      case 'started':
        this.#running.set(model, { mode: progress.mode });
        return undefined;
      case 'partition':
        this.#running.set(model, { mode, partitions: progress });
        return (
          progress.error &&
          `! ${model}: partition ${visible(progress.label)} failed\n${detail(progress.error)}`
        );
      case 'retry':
        return `! ${model}: trying again in ${seconds(progress.delayMs)}\n${detail(progress.error)}`;
      case 'warning':
        return `! ${model}: warning\n${detail(progress.message, progress.place)}`;
      case 'finished': {
        this.#running.delete(model);
        const facts = [
          mode,
          partitions && count(partitions.done, 'partition'),
          seconds(progress.milliseconds),
        ];
        const line = `${model} (${facts.filter(Boolean).join(', ')})`;
        if (progress.error === undefined) {
          this.#refreshed++;
          return `✓ ${line}`;
        }
        this.#failed++;
        this.#told.add(progress.error);
        return `✗ ${line}`;
      }
    }
  }

  #print(line: string | undefined, error?: string): void {
    const { isTTY } = this.#output;
    this.#output.write((isTTY ? clearLine : '') + (line ? `${printable(line)}\n` : ''));
    if (error) this.#errors.write(`${printable(error)}\n`);
    if (!isTTY) return;
    const running = [...this.#running].map(([model, { partitions }]) =>
      partitions ? `${model} ${partitions.done}/${partitions.total}` : model,
    );
    // A line that wraps could not be cleared.
    const status =
      running.length > 0 ? clip(`… ${running.join(', ')}`, (this.#output.columns || 80) - 1) : '';
    this.#output.write(status);
  }
}

function detail(message: string, place?: Place): string {
  const text = place ? `${formatPlace(place)}: ${message}` : message;
  return indent(text.split('\n').map(visible).join('\n'));
}

function seconds(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(1)}s`;
}
