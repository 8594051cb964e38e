const secretName = /password|passwd|secret|token|credential|dsn|(?:api|access|private|account|storage)_?key/i;
const passwordInUrl = /(\b[a-z][a-z\d+]*:\/\/[^\s:/@']*:)[^\s/@']+@/gi;
const passwordInDsn = /(\bpassword=)[^\s&;']+/gi;
const secretInQuery =
  /([?&](?:sig|key|code|auth|[\w-]*(?:signature|token|secret|credential|(?:api|access)[_-]?key(?:id)?))=)[^\s&'"]+/gi;

/** Shorter texts would match by chance, and blot out the message around them. */
const shortestSecret = 4;

/** A secret such as `test` or `1234` also occurs inside other words, so it is hidden only where it stands alone. */
const commonWord = /^([a-z]{1,12}|\d{1,8})$/i;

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
      .reduce((text, [hidden, shown]) => text.replaceAll(patternOf(hidden), () => shown), rewritten)
      .replace(passwordInUrl, '$1***@')
      .replace(secretInQuery, '$1***')
      .replace(passwordInDsn, '$1***');
  }
}

/** An escape before the word, such as `%3D` or `\n`, does not make it part of another. */
function patternOf(hidden: string): string | RegExp {
  if (!commonWord.test(hidden)) return hidden;
  return new RegExp(String.raw`(?<=^|\W|%[\dA-Fa-f]{2}|\\\w)${hidden}(?!\w)`, 'g');
}

export function isSecretName(name: string): boolean {
  return secretName.test(name);
}
