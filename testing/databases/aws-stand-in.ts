import { serveStandIn, type StandInCall, type StandInReply } from './stand-in.ts';

const keyIds = ['AKIATEST', 'ASIAASSUMED'];

export function awsError(type: string, message: string, more: object = {}): StandInReply {
  return [400, { __type: type, Message: message, ...more }];
}

export function operationOf({ headers }: StandInCall): string {
  return String(headers['x-amz-target']).split('.').at(-1)!;
}

const assumedRole = `<AssumeRoleResponse xmlns="https://sts.amazonaws.com/doc/2011-06-15/"><AssumeRoleResult>
  <Credentials><AccessKeyId>ASIAASSUMED</AccessKeyId><SecretAccessKey>assumed-secret</SecretAccessKey>
  <SessionToken>assumed-token</SessionToken><Expiration>2100-01-01T00:00:00Z</Expiration></Credentials>
</AssumeRoleResult></AssumeRoleResponse>`;

/** AWS's JSON protocol, and STS's AssumeRole. It knows keys by their id, and checks no signature. */
export function serveAws(operations: Record<string, (input: never) => StandInReply>) {
  const standIn = serveStandIn((call) => {
    if (!keyIds.some((id) => call.headers.authorization?.includes(`Credential=${id}/`))) {
      return awsError(
        'UnrecognizedClientException',
        'The security token included in the request is invalid.',
      );
    }
    if (call.text.includes('Action=AssumeRole')) return [200, assumedRole, { 'content-type': 'text/xml' }];
    return operations[operationOf(call)]!(JSON.parse(call.text) as never);
  });
  const settings = (port = standIn.port) => ({
    endpoint: `http://127.0.0.1:${port}`,
    aws_access_key_id: 'AKIATEST',
    aws_secret_access_key: 'aws-test-secret',
  });
  return {
    standIn,
    settings,
    inputsOf: (operation: string) =>
      standIn.calls.filter((call) => operationOf(call) === operation).map((call) => JSON.parse(call.text)),
    network: (more: object = {}) => ({
      port: () => standIn.port,
      wrongSettings: (secret: string) => ({
        ...settings(),
        ...more,
        aws_access_key_id: 'AKIAWRONG',
        aws_secret_access_key: secret,
      }),
      refusal: /security token/,
      resumes: true,
    }),
  };
}
