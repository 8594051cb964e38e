import type { AthenaClientConfig } from '@aws-sdk/client-athena';
import type { ConnectorSettings } from './settings.ts';
import { loadSdk } from './load-sdk.ts';

type AwsConfig = Pick<AthenaClientConfig, 'credentials' | 'maxAttempts'> & {
  readonly region: string;
  readonly endpoint: string | undefined;
  readonly requestHandler: { readonly connectionTimeout: number; readonly socketTimeout: number };
};

/** The configuration of an AWS client. The SDK retries throttling and broken connections by itself. */
export function awsConfig(settings: ConnectorSettings): AwsConfig {
  return {
    region: settings.text('region') ?? 'us-east-1',
    endpoint: settings.text('endpoint'),
    credentials: ownCredentials(settings),
    maxAttempts: 5,
    requestHandler: { connectionTimeout: 10_000, socketTimeout: 120_000 },
  };
}

/** With undefined, the SDK looks for credentials in the environment, ~/.aws and the machine's role. */
function ownCredentials(settings: ConnectorSettings): AwsConfig['credentials'] {
  if (!settings.text('aws_access_key_id') && settings.flag('allow_host_access')) return undefined;
  const wanted = '`aws_access_key_id` and `aws_secret_access_key`, or `allow_host_access: true`';
  return {
    accessKeyId: settings.required('aws_access_key_id', wanted),
    secretAccessKey: settings.required('aws_secret_access_key'),
    sessionToken: settings.text('aws_access_token'),
  };
}

/** The config with the credentials of `role_arn`, if that is set. The SDK asks again before they expire. */
export async function withAssumedRole(config: AwsConfig, settings: ConnectorSettings): Promise<AwsConfig> {
  const role = settings.text('role_arn');
  if (role === undefined) return config;
  const sts = await loadSdk('@aws-sdk/client-sts', () => import('@aws-sdk/client-sts'));
  const command = new sts.AssumeRoleCommand({
    RoleArn: role,
    RoleSessionName: settings.text('role_session_name') ?? 'sluice',
    ExternalId: settings.text('external_id'),
  });
  return {
    ...config,
    async credentials() {
      const client = new sts.STSClient({
        ...config,
        endpoint: settings.text('sts_endpoint') ?? config.endpoint,
      });
      const { Credentials: granted } = await client.send(command).finally(() => client.destroy());
      const { AccessKeyId = '', SecretAccessKey = '', SessionToken = '', Expiration } = granted ?? {};
      for (const secret of [SecretAccessKey, SessionToken]) settings.redaction.hide(secret);
      return {
        accessKeyId: AccessKeyId,
        secretAccessKey: SecretAccessKey,
        sessionToken: SessionToken,
        expiration: Expiration,
      };
    },
  };
}
