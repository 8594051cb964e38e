/** HTML that is safe to embed. Only the `markup` tag makes it, so data is never taken for markup. */
class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type { Markup };

export type MarkupContent = Markup | string | number | false | undefined | readonly MarkupContent[];

/** A template whose values are shown as text, also in a quoted attribute. `false` and `undefined` show nothing. */
export function markup(parts: readonly string[], ...values: readonly MarkupContent[]): Markup {
  return new Markup(parts.map((part, index) => part + textOf(values[index])).join(''));
}

function textOf(content: MarkupContent): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(textOf).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
