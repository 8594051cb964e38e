import { SluiceError } from '../../base/errors.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { blockOf, readNames } from './common-keys.ts';

/** Checks `notify` and the older `email`, and counts the recipients in both. */
export function checkRecipients(
  section: YamlSection,
  olderEmail: YamlSection,
  slackUsersAreAddresses: boolean,
): number {
  const notify = blockOf(section, 'notify');
  const [email, slack] = [blockOf(notify, 'email'), blockOf(notify, 'slack')];
  const count = (block: YamlSection, key: string, areAddresses: boolean) => {
    const recipients = readNames(block, key);
    for (const { name, place } of areAddresses ? recipients : [])
      if (!isAddress(name))
        section.findings.errors.push(new SluiceError('project', notAnAddress(name), { place }));
    return recipients.length;
  };
  const [older, newer] = [count(olderEmail, 'recipients', true), count(email, 'recipients', true)];
  if (older > 0 && newer > 0)
    section.fail('recipients go under "notify.email" or "email", not both', 'email');
  const onSlack = ['users', 'channels', 'webhooks'].map((key) =>
    count(slack, key, key === 'users' && slackUsersAreAddresses && older === 0),
  );
  for (const block of [email, slack, notify]) block.close();
  return onSlack.reduce((sum, each) => sum + each, older + newer);
}

const atoms = String.raw`[^\s"(),.:;<>@[\\\]]+(?:\.[^\s"(),.:;<>@[\\\]]+)*`;
const mailbox = String.raw`(?:${atoms}|"[^"]+")@(?:${atoms}|\[[^\]]+\])`;
const address = new RegExp(
  String.raw`^(?:${mailbox}|(?:"[^"]*"|[^"<>@,;:])*<${mailbox}>)(?:\s*\([^()]*\))?$`,
);

/** An address is `a@b` or `Name <a@b>`. */
export const isAddress = (text: string) => address.test(text.trim());
export const notAnAddress = (text: string) => `"${text}" is not an email address`;
