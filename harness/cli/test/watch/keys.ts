import { createInterface, emitKeypressEvents, type Key } from 'node:readline';

export const keysHelp = `
  a, Enter  clear the filters, and rerun every test
  r         rerun the tests that match the filters
  f         rerun the suites that failed
  u         update the suites that failed
  p         filter by a suite's path
  t         filter by a test's title
  q         quit
`;

/** The keys that are pressed on the terminal, one by one. */
export class Keyboard {
  readonly #output: NodeJS.WriteStream;
  readonly #onInterrupt: () => void;
  #isAsking = false;

  constructor(output: NodeJS.WriteStream, onKey: (name: string) => void, onInterrupt: () => void) {
    this.#output = output;
    this.#onInterrupt = onInterrupt;
    emitKeypressEvents(process.stdin);
    process.stdin.on('keypress', (_, { name = '', ctrl }: Key) => {
      if (this.#isAsking) return;
      // A terminal that sends single keys sends no signals.
      if (name === 'escape' || (ctrl && name === 'c')) onInterrupt();
      else if (ctrl && name === 'z') this.#suspend();
      else onKey(name);
    });
    this.#listen();
  }

  /** Reads a line, or gives undefined if the user cancels with Ctrl-D. */
  ask(question: string): Promise<string | undefined> {
    this.#isAsking = true;
    const lines = createInterface({ input: process.stdin, output: this.#output, prompt: question });
    lines.prompt();
    return new Promise<string | undefined>((resolve) => {
      lines.once('line', resolve).once('close', () => resolve(undefined));
      lines.once('SIGINT', this.#onInterrupt);
    }).finally(() => {
      lines.close();
      this.#isAsking = false;
      this.#listen();
    });
  }

  #listen(): void {
    process.stdin.setRawMode(true).resume();
  }

  #suspend(): void {
    if (process.platform === 'win32') return;
    process.stdin.setRawMode(false);
    process.once('SIGCONT', () => this.#listen());
    // The whole process group stops, so that the shell also gets the terminal back from npm.
    process.kill(0, 'SIGTSTP');
  }
}
