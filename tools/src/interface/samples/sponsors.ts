/** Samples of `plan`, `sponsor`, `invite` and `join --invite`. */
import { join } from 'node:path';
import { key } from 'tollfree';
import { actor, type Line } from '../../stage/programs.js';
import { scratchFolder } from '../../stage/setup.js';
import type { Sampler, Stage } from './sampler.js';

/** It needs tokens, for its stake. */
export const SPONSOR = '//Sponsor';

interface Sheet extends Line {
  invitations: { code: string }[];
}

/** Follows a group from its creation to its end. */
export async function sampleSponsors({ node }: Stage, sampler: Sampler): Promise<void> {
  const [sponsor, invitee] = [actor(node, SPONSOR), actor(node, '//Invitee')];
  const ok = (line: string): Promise<Sheet> => sampler.ok<Sheet>(sponsor, ...line.split(' '));
  const enact = (line: string): Promise<void> => sampler.enact(sponsor, ...line.split(' '));
  const look = async (): Promise<void> => {
    await ok('sponsor show chess');
    await ok('sponsor list');
  };

  await enact('sponsor create chess --plan basic --places 4');
  await look();
  const file = join(scratchFolder(), 'codes.csv');
  const { invitations } = await ok('invite create --group chess --count 2');
  await ok(`invite create --group chess --output ${file}`);
  await ok(`invite list --group chess --output ${file}`);
  await ok('invite create --group chess --print-call');
  // Its data folder has none of the codes.
  await sampler.ok(invitee, 'invite', 'list', '--group', 'chess');

  // `join` promises an expiry, and with `--invite` there need be none. Both print one type.
  sampler.keep('join --invite', await invitee.json('join', '--invite', invitations[0].code));
  sampler.keep('join --invite', await actor(node, '//Uninvited').json('join'));
  await enact(`invite revoke ${invitations[1].code}`);
  await enact(`sponsor narrow chess --recipients ${key(SPONSOR).address}`);
  await enact(`sponsor dismiss chess ${key('//Invitee').address}`);
  await enact('sponsor resize chess --places 2');
  await look();
  await enact('sponsor close chess');
}

/** It signs with the sudo key, so nothing else may at the same time. */
export async function samplePlans({ node }: Stage, sampler: Sampler): Promise<void> {
  const alice = actor(node, '//Alice');
  const enact = (line: string): Promise<void> => sampler.enact(alice, ...line.split(' '));
  await enact(`plan set notes --stake 1000 --penalty none --recipients ${key(SPONSOR).address}`);
  await sampler.ok(alice, 'plan', 'list');
  await enact('plan withdraw notes');
  await enact('plan share 60');
}
