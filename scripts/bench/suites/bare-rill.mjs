// The least that a script can do: start Rill on a fresh copy of a project, wait for it, send each request, and stop it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

const { rill, project, requests } = JSON.parse(readFileSync(process.argv[2], 'utf8'));
const home = mkdtempSync(`${project}-`);
cpSync(project, join(home, 'project'), { recursive: true });
mkdirSync(join(home, '.rill'));
writeFileSync(join(home, '.rill/config.yaml'), 'analytics_enabled: "false"\n');

const servers = [createServer(), createServer()];
await Promise.all(servers.map((server) => once(server.listen(0, '127.0.0.1'), 'listening')));
const [port, grpcPort] = servers.map((server) => server.address().port);
await Promise.all(servers.map((server) => once(server.close(), 'close')));

const args = `start . --no-ui --no-open --pull-env=false --environment test --port ${port} --port-grpc ${grpcPort}`;
const env = { PATH: process.env.PATH, HOME: home, AWS_EC2_METADATA_DISABLED: 'true' };
const child = spawn(rill, args.split(' '), { cwd: join(home, 'project'), env, stdio: 'ignore' });
const url = `http://127.0.0.1:${port}/v1/instances/default`;
try {
  const isBuilt = ({ metricsView, meta }) =>
    metricsView && (metricsView.state?.validSpec || meta.reconcileError);
  const list = async () => (await (await fetch(`${url}/resources`)).json()).resources;
  for (let all = []; !all.some(isBuilt); all = await list().catch(() => [])) {
    if (child.exitCode !== null) throw new Error('Rill has ended');
    await sleep(15);
  }
  for (const { resolver, properties, claims } of requests) {
    const parts = [{ alg: 'none' }, { attr: claims.attributes }];
    const token = `${parts.map((part) => Buffer.from(JSON.stringify(part)).toString('base64url')).join('.')}.`;
    const response = await fetch(`${url}/query/resolver`, {
      method: 'POST',
      headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
      body: JSON.stringify({ resolver, resolverProperties: properties }),
    });
    const { data, message } = await response.json();
    if (!data) throw new Error(message);
  }
} finally {
  if (child.kill('SIGKILL')) await once(child, 'exit');
  rmSync(home, { recursive: true });
}
