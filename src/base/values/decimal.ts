/** A decimal number with every digit kept. Its text is canonical, so equal numbers have equal text. */
export class Decimal {
  readonly text: string;

  /** @param text plain digits with an optional sign and point, such as `-10.50` */
  constructor(text: string) {
    const match = /^([+-]?)(?=\.?\d)0*(\d*)(?:\.(\d*?)0*)?$/.exec(text);
    if (!match) throw new RangeError(`not a decimal number: ${text}`);
    const digits = (match[2] || '0') + (match[3] ? `.${match[3]}` : '');
    this.text = match[1] === '-' && digits !== '0' ? `-${digits}` : digits;
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}
