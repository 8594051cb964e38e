const atom = /(\((?:\?(?:P?<\w+>|:))?|\)|\||\[(?:\\.|[^\]\\])+\]|\\.|.)(?:([*+?])|\{(\d+),?\d*\})?\??/gsy;

/**
 * Makes a text that a regular expression matches, and another for each `index`. It follows the first
 * alternative of each choice, and gives undefined where that is not enough.
 */
export function textMatching(pattern: string, index: number): string | undefined {
  const source = pattern.replace(/^\(\?\w+\)/, '').replaceAll('(?P<', '(?<');
  // Letters come first, so that only what must be a number is one.
  const alphabet =
    `${rotated('abcdefgh', index)}${rotated('123456789', index)}${rotated('ABCDEFGH', index)} _-./:,=#@0`.split(
      '',
    );
  try {
    const groups = [{ text: '', isDone: false }];
    for (const [, token = '', repeat, times] of source.matchAll(atom)) {
      if (token.startsWith('(')) groups.push({ text: '', isDone: false });
      const inner = token === ')' ? groups.pop()?.text : undefined;
      const group = groups.at(-1);
      if (!group || group.isDone || /^([(^$]|\\b)/.test(token)) continue;
      group.isDone = token === '|';
      const isClass = /^(\[|\.$|\\[a-z])/i.test(token);
      const one =
        inner ?? (isClass ? alphabet.find((letter) => new RegExp(token).test(letter)) : token.at(-1));
      if (!group.isDone) group.text += (one ?? '').repeat(repeat ? 1 : Number(times ?? 1));
    }
    const text = groups[0]?.text;
    return text && new RegExp(source).test(text) ? text : undefined;
  } catch (error) {
    // The engines have syntax that JavaScript lacks.
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

function rotated(letters: string, by: number): string {
  return letters.slice(by % letters.length) + letters.slice(0, by % letters.length);
}
