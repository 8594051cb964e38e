import { once } from 'node:events';
import {
  createServer,
  request,
  type IncomingMessage,
  type RequestListener,
  type ServerResponse,
} from 'node:http';
import { connect, type AddressInfo, type Server } from 'node:net';
import { onTestFinished } from 'vitest';

/** `cut` and `stall` let the first bytes of the body through. */
export type Fault = 'busy' | 'silent' | 'cut' | 'stall';

export async function listen(server: Server & { closeAllConnections(): void }) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { port: (server.address() as AddressInfo).port, close };
}

/** A server on loopback that lasts for the current test. Gives its port. */
export async function serve(listener: RequestListener): Promise<number> {
  const { port, close } = await listen(createServer(listener));
  onTestFinished(close);
  return port;
}

/** Passes a request on as it is, so that its signature holds. */
export function passOn(
  incoming: IncomingMessage,
  port: number,
  answer: (reply: IncomingMessage) => void,
): void {
  const { method, url: path, headers } = incoming;
  const onward = request({ host: '127.0.0.1', port, method, path, headers, agent: false }, answer);
  incoming.pipe(onward.on('error', () => incoming.destroy()));
}

export function relayReply(reply: IncomingMessage, response: ServerResponse): void {
  reply.pipe(response.writeHead(reply.statusCode!, reply.headers));
}

/** Stands before a server, notes each request, and spoils the next ones with `faults`. */
export async function startFront(serverPort: number) {
  const faults: (Fault | undefined)[] = [];
  const requests: string[] = [];
  const port = await serve((incoming, response) => {
    requests.push(`${incoming.method} ${incoming.url}`);
    const fault = faults.shift();
    if (fault === 'silent') return;
    if (fault === 'busy') return void response.writeHead(503).end();
    passOn(incoming, serverPort, (reply) => {
      if (!fault) return relayReply(reply, response);
      response.writeHead(reply.statusCode!, reply.headers);
      reply.once('data', (bytes: Buffer) => {
        reply.destroy();
        // Up to a line's end, so that what has arrived could pass for a whole file.
        const start = bytes.subarray(0, bytes.subarray(0, 100).lastIndexOf('\n') + 1 || 10);
        response.write(start, () => fault === 'cut' && response.destroy());
      });
    });
  });
  return { port, faults, requests };
}

/** The near end of an open connection: nothing listens there, and nothing else can take the port meanwhile. */
export async function closedPort(): Promise<number> {
  const socket = connect({ host: '127.0.0.1', port: await serve(() => {}), localAddress: '127.0.0.1' });
  await once(socket, 'connect');
  onTestFinished(() => void socket.destroy());
  return socket.localPort!;
}
