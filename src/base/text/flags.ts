/** Whether Rill reads this text of a variable or a setting as true. */
export function isTrueText(text: string | undefined): boolean {
  return /^(true|t|1)$/i.test(text ?? '');
}
