/** Something that the connector tests talk to. A new one is a file in servers/ and a row in servers.ts. */
export interface Server {
  /** Installs what is missing. No two runs install the same server at once. */
  install(): void;
  /** Starts it on the given loopback port. Gives the URL, with credentials, by which tests reach it. */
  start(site: Site): Promise<string>;
}

/** What a server is given, and what is cleared away after it. */
export interface Site {
  readonly port: number;
  /** Empty, and removed at the end. */
  readonly folder: string;
  /** Starts the server's process, and waits until the port answers, or until `ready` stops failing. */
  readonly launch: (command: string, args: readonly string[], options?: LaunchOptions) => Promise<void>;
  /** Takes the way to stop a server that was started without `launch`. */
  readonly atEnd: (stop: () => Promise<void>) => void;
}

export interface LaunchOptions {
  readonly env?: Readonly<Record<string, string>>;
  readonly uid?: number;
  readonly gid?: number;
  readonly stopSignal?: NodeJS.Signals;
  readonly ready?: () => Promise<unknown>;
}
