const escapes: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Controls, characters with no width, and spaces other than the plain one. Joiners inside an emoji may stay. */
const invisiblePattern =
  /(?! |(?<=[\p{Extended_Pictographic}\p{Emoji_Modifier}]\ufe0f?)\u200d(?=\p{Extended_Pictographic}))[\p{Cc}\p{Cf}\p{Cs}\p{Z}]/gu;

/** A number with its noun, such as `1 row` or `1,200 rows`. */
export function count(number: number, noun: string): string {
  return `${String(number).replace(/\B(?=(?:\d{3})+$)/g, ',')} ${noun}${number === 1 ? '' : 's'}`;
}

/** Escapes the characters that could move a terminal's cursor, or that a reader would not see. */
export function visible(text: string): string {
  return text.replace(invisiblePattern, (character) => escapes[character] ?? escapeUnits(character));
}

export function quote(text: string): string {
  return visible(JSON.stringify(text));
}

/** Escapes a character as UTF-16 units, the form that both JSON and YAML read. */
export function escapeUnits(character: string): string {
  const units = character.split('').map((unit) => unit.charCodeAt(0).toString(16).padStart(4, '0'));
  return units.map((unit) => `\\u${unit}`).join('');
}
