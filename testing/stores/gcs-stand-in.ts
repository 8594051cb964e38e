// What the emulator lacks, from Cloud Storage's reference: bearer tokens, and the pages of objects.list.
import { createServer, type ServerResponse } from 'node:http';
import { json, text } from 'node:stream/consumers';
import { listen, passOn, relayReply } from './front.ts';

export const refreshToken = 'google-test-refresh-token';

function reply(response: ServerResponse, status: number, body: object): void {
  response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
}

/** A bucket whose name starts with `public` is open to all. */
export function serveBeforeEmulator(emulatorPort: number) {
  const server = createServer((request, response) => {
    const { pathname, searchParams: query } = new URL(request.url!, 'http://stand-in');
    if (pathname === '/token') {
      return void text(request).then((form) =>
        form.includes(refreshToken)
          ? reply(response, 200, { access_token: 'granted', expires_in: 3600 })
          : reply(response, 400, { error: 'invalid_grant', error_description: 'Token has been revoked.' }),
      );
    }
    if (request.headers.authorization !== 'Bearer granted' && !pathname.includes('/b/public'))
      return reply(response, 401, {
        error: { code: 401, message: 'Anonymous caller does not have access.' },
      });

    passOn(request, emulatorPort, (answer) => {
      const isListing = request.method === 'GET' && pathname.endsWith('/o') && answer.statusCode === 200;
      if (!isListing) return relayReply(answer, response);
      void json(answer).then((listing) => {
        const all = (listing as { items: { name: string }[] }).items.sort((a, b) =>
          a.name < b.name ? -1 : 1,
        );
        const from = Number(query.get('pageToken') ?? 0);
        const to = from + Number(query.get('maxResults') ?? 1000);
        const items = all.slice(from, to);
        reply(response, 200, {
          kind: 'storage#objects',
          items: items.length > 0 ? items : undefined,
          nextPageToken: to < all.length ? String(to) : undefined,
        });
      });
    });
  });
  return listen(server);
}
