// Takes the place of the `rill` program, and replays what a real one answered to the same project and requests.
//   stand-in.mjs replay <scenario> <recording.json> start …
//   stand-in.mjs record <scenario> <exchanges.jsonl> <real rill> start …
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname } from 'node:path';
import { text } from 'node:stream/consumers';

const [mode, scenario, path, ...args] = process.argv.slice(2);
const portAt = args.indexOf('--port') + 1;
const port = Number(args[portAt]);

/** Takes out what differs from run to run. */
const stable = (content) =>
  content
    .replaceAll(dirname(process.cwd()), '')
    .replace(/127\.0\.0\.1:\d+|sluice_[0-9a-f]{32}|\/[^\s']*\.db/g, '…');

function projectFiles() {
  const paths = readdirSync('.', { recursive: true }).filter((each) =>
    /^(?!tmp\/).*\.(yaml|sql)$/.test(each),
  );
  return paths.sort().map((each) => [each, stable(readFileSync(each, 'utf8'))]);
}

/** An answer is replayed only for the files, the flags and the triggers that the real Rill had seen. */
const history = [args.slice(args.indexOf('--environment')), projectFiles()];

async function nameOf(request) {
  const body = await text(request);
  if (request.url.endsWith('/trigger')) history.push(body, projectFiles());
  const hash = createHash('sha256').update(JSON.stringify([history, body, request.headers.authorization]));
  return {
    body,
    name: `${request.url.replace('/v1/instances/default', '')} ${hash.digest('hex').slice(0, 8)}`,
  };
}

function replayer() {
  const exchanges = JSON.parse(readFileSync(path, 'utf8'))[scenario] ?? {};
  return (request, { name }) => {
    const replies = exchanges[name] ?? [`501 ${name} is not in the recording`];
    if (!exchanges[name]) console.error(`${name} was not recorded; see "npm run test:rill -- --record"`);
    return replies.length > 1 ? replies.shift() : replies[0];
  };
}

async function recorder() {
  const free = createServer();
  await once(free.listen(0, '127.0.0.1'), 'listening');
  const realPort = free.address().port;
  await once(free.close(), 'close');
  spawn(args[0], args.with(portAt, String(realPort)).slice(1), { stdio: 'inherit' });
  return async ({ url, method, headers }, { name, body }) => {
    const response = await fetch(`http://127.0.0.1:${realPort}${url}`, {
      method,
      headers,
      body: body || undefined,
    });
    const reply = `${response.status} ${await response.text()}`;
    appendFileSync(path, `${JSON.stringify([scenario, name, reply])}\n`);
    return reply;
  };
}

const answer = mode === 'record' ? await recorder() : replayer();
createServer((request, response) => {
  nameOf(request)
    .then((exchange) => answer(request, exchange))
    .then(
      (reply) => response.writeHead(Number(reply.slice(0, 3))).end(reply.slice(4)),
      () => response.destroy(),
    );
}).listen(port, '127.0.0.1');
