const secretName = /password|passwd|secret|token|credential|dsn|(?:api|access|private|account|storage)_?key/i;
const passwordInUrl = /(\b[a-z][a-z\d+]*:\/\/[^\s:/@']*:)[^\s/@']+@/gi;
const passwordInDsn = /(\bpassword=)[^\s&;']+/gi;
const secretInQuery =
  /([?&](?:sig|key|code|auth|[\w-]*(?:signature|token|secret|credential|(?:api|access)[_-]?key(?:id)?))=)[^\s&'"]+/gi;

/** Shorter texts would match by chance, and blot out the message around them. */
const shortestSecret = 4;

/** Keeps secrets, and names that differ on every run, out of messages. */
export class Redaction {
  readonly #replacements = new Map<string, string>();
  readonly #rewrites = new Set<(message: string) => string>();

  replace(text: string, shown: string): void {
    if (text.length >= shortestSecret) this.#replacements.set(text, shown);
  }

  /** Applies `change` first to every message, until the returned function is called. It suits temporary paths. */
  rewrite(change: (message: string) => string): () => void {
    this.#rewrites.add(change);
    return () => this.#rewrites.delete(change);
  }

  hide(secret: string): void {
    this.replace(secret, '***');
  }

  hideSecretsIn(values: Readonly<Record<string, unknown>>): void {
    for (const [name, value] of Object.entries(values)) {
      if (typeof value === 'string' && secretName.test(name)) this.hide(value);
    }
  }

  apply(message: string): string {
    const longestFirst = [...this.#replacements].sort(([a], [b]) => b.length - a.length);
    const rewritten = [...this.#rewrites].reduce((text, change) => change(text), message);
    return longestFirst
      .reduce((text, [hidden, shown]) => text.replaceAll(hidden, () => shown), rewritten)
      .replace(passwordInUrl, '$1***@')
      .replace(secretInQuery, '$1***')
      .replace(passwordInDsn, '$1***');
  }
}
