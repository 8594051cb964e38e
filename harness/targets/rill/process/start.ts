// Starts `rill start` so that it knows nothing of this machine's user: no credentials, no analytics, no variables.
import { constants } from 'node:fs';
import { access, mkdir, writeFile } from 'node:fs/promises';
import { delimiter, join, resolve } from 'node:path';
import { SluiceError } from '../../../../src/base/index.ts';
import { freePorts, ServerProcess } from '../../../process/server-process.ts';

export interface StartOptions {
  /** A path, or a name on the PATH. */
  readonly program: string;
  readonly projectPath: string;
  readonly home: string;
  readonly environment: string;
  /** Rill's own settings, where a local Rill would otherwise override the project's. */
  readonly settings: Readonly<Record<string, string>>;
}

/** Without these, the cloud SDKs inside Rill would ask the machine's metadata service for credentials. */
const noMetadataService = {
  AWS_EC2_METADATA_DISABLED: 'true',
  GCE_METADATA_HOST: '127.0.0.1:0',
  AZURE_POD_IDENTITY_AUTHORITY_HOST: 'http://127.0.0.1:0',
};

export async function startRill(options: StartOptions): Promise<{ server: ServerProcess; url: string }> {
  const { projectPath, home, environment, settings } = options;
  const [program, { http: port, grpc: grpcPort }] = await Promise.all([
    findProgram(options.program),
    freePorts(['http', 'grpc']),
    prepareHome(home),
  ]);
  const args = [
    ['start', projectPath, '--no-ui', '--no-open', '--pull-env=false', '--log-format', 'json'],
    ['--port', String(port), '--port-grpc', String(grpcPort), '--environment', environment],
    Object.entries(settings).flatMap(([name, value]) => ['--env', `${name}=${value}`]),
  ].flat();
  const { PATH, SystemRoot } = process.env;
  const env = {
    PATH,
    SystemRoot,
    HOME: home,
    USERPROFILE: home,
    TMPDIR: home,
    TZ: 'UTC',
    ...noMetadataService,
  };
  return {
    server: new ServerProcess(program, args, { cwd: projectPath, env }),
    url: `http://127.0.0.1:${port}`,
  };
}

async function findProgram(program: string): Promise<string> {
  const isPath = /[\\/]/.test(program);
  const folders = isPath ? ['.'] : (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  for (const path of folders.map((folder) => resolve(folder, program))) {
    const canRun = await access(path, constants.X_OK).then(
      () => true,
      () => false,
    );
    if (canRun) return path;
  }
  throw new SluiceError(
    'unavailable',
    `there is no program "${program}"${isPath ? '' : ' on the PATH'}; install Rill, or name it with --rill or SLUICE_RILL`,
  );
}

async function prepareHome(home: string): Promise<void> {
  const folder = join(home, '.rill');
  await mkdir(folder, { recursive: true });
  await writeFile(join(folder, 'config.yaml'), 'analytics_enabled: "false"\n');
  // A release asks GitHub for the latest version, unless it has done so within a day.
  const state = `latest_version: 0.0.0\nlatest_version_checked_at: "${new Date().toISOString()}"\n`;
  await writeFile(join(folder, 'state.yaml'), state);
}
