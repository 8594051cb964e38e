type Attributes = Readonly<Record<string, unknown>>;

export function emailOf({ email }: Attributes): string {
  return typeof email === 'string' ? email : '';
}

/** Adds the attributes that Rill gives to everyone who signs in. */
export function signedIn(attributes: Attributes): Attributes {
  const domain = /@([^@]+)$/.exec(emailOf(attributes))?.[1];
  return { ...(domain === undefined ? {} : { domain }), admin: false, groups: [], ...attributes };
}
