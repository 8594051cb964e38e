import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** Stands between a client and a server on loopback, to count what passes and to cut it. */
export async function startRelay(serverPort: number) {
  const sockets = new Set<Socket>();
  const listener = createServer((client) => {
    relay.connections++;
    const server = connect(serverPort, '127.0.0.1');
    for (const [from, to] of [
      [client, server],
      [server, client],
    ] as const) {
      sockets.add(from.setNoDelay());
      from
        .on('error', () => to.destroy())
        .on('close', () => sockets.delete(from) && to.end())
        .pipe(to);
    }
    server.on('data', (bytes) => {
      relay.bytesReceived += bytes.length;
      if (relay.bytesReceived < relay.cutAtBytes) return;
      relay.cutAtBytes = Infinity;
      relay.cut();
    });
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  const relay = {
    port: (listener.address() as AddressInfo).port,
    connections: 0,
    bytesReceived: 0,
    /** Cuts every connection, once, when the server has sent this much. */
    cutAtBytes: Infinity,
    cut: () => sockets.forEach((socket) => socket.destroy()),
    close() {
      listener.close();
      relay.cut();
    },
  };
  return relay;
}
