import { randomUUID } from 'node:crypto';
import { messageOf } from '../../../src/base/index.ts';

/** The release that chdb embeds, so that a suite gives one answer either way. A test holds the two together. */
export const clickHouseImage = 'clickhouse/clickhouse-server:26.7';

/** Testcontainers removes the container once this process has ended, however it ends. */
export async function startContainer(): Promise<{ url: string } | { fault: string }> {
  const library = await import('@testcontainers/clickhouse').catch(() => undefined);
  if (!library) return { fault: 'the package @testcontainers/clickhouse is not installed' };
  try {
    // Docker publishes the port to the network, so the library's well-known password would not do.
    const container = await new library.ClickHouseContainer(clickHouseImage)
      .withPassword(randomUUID())
      .start();
    const url = new URL(container.getHttpUrl());
    url.username = container.getUsername();
    url.password = container.getPassword();
    return { url: url.href };
  } catch (error) {
    const noDocker = /container runtime strategy/.test(messageOf(error));
    return { fault: noDocker ? 'no Docker engine is running' : `its container failed (${messageOf(error)})` };
  }
}
