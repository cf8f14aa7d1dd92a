/** The demo's last step, in which voters rank three exits and curl goes out through the proxy. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import type { ApiPromise } from '@polkadot/api';
import { User } from '../stage/command.js';
import { curl } from '../stage/curl.js';
import type { DevNode } from '../stage/node.js';
import { file, startOrigin, type Origin } from '../stage/origin.js';
import { actor, type Own } from '../stage/programs.js';
import { startVoters } from '../stage/setup.js';
import {
  auditing,
  EXITS,
  stranger,
  OPEN_EXIT,
  RELAY,
  RELAYS,
  startAlteringExit,
  startHop,
  startProxy,
  startSlowExit,
  untilRanked,
  type Hop,
} from '../stage/tunnels.js';

const FILE_SIZE = 512 * 1024;

/** The slow exit's line, in bytes a second. */
const SLOW = 250_000;

/** What runs behind the other stories, since audits take a few rounds. */
export interface Audited {
  origin: Origin;
  exits: [honest: Hop, slow: Hop, altering: Hop];
}

/** Starts two relays and three exits, and then the four voters, who audit and also witness. */
export async function startAudits(node: DevNode, own: Own): Promise<Audited> {
  const [origin, honest, slow, altering] = await Promise.all([
    own(startOrigin()),
    own(startHop(actor(node, EXITS[0]), ...OPEN_EXIT)),
    startSlowExit(actor(node, EXITS[1]), own, SLOW),
    own(startAlteringExit(node, EXITS[2])),
    ...RELAYS.map((suri) => own(startHop(actor(node, suri), ...RELAY))),
  ]);
  await startVoters(node, own, ...auditing(origin.serve('/audit', file(randomBytes(FILE_SIZE)))));
  return { origin, exits: [honest, slow, altering] };
}

/** Tells the story on a dev chain, and throws if an outcome is not as told. */
export async function tellExitsStory(
  node: DevNode,
  api: ApiPromise,
  own: Own,
  { origin, exits }: Audited,
  say: (line: string) => void,
): Promise<void> {
  const [honest, slow, altering] = exits;
  say('Two relays and three exits have been running since the demo began:');
  say(`  ${honest.address} is honest.`);
  say(`  ${slow.address} is honest, behind a line of ${SLOW / 1000} kB/s.`);
  say(`  ${altering.address} alters one byte in 1,024.`);
  say('The four voters audit them in secret: each fetches a file through an exit, and directly.');

  const [ranking, user] = await Promise.all([untilRanked(node, api, exits), stranger(node)]);
  assert.deepEqual(
    ranking.map(({ address, drawable }) => [address, drawable]),
    exits.map((exit) => [exit.address, exit !== altering]),
  );
  say('$ tollfree exits');
  for (const line of (await new User(node.url).run('exits')).stdout.trimEnd().split('\n'))
    say(line);

  const proxy = await own(startProxy(user, '--allow-private'));
  say('A stranger with no tokens runs `tollfree proxy`, which joins and logs in by itself.');
  const body = randomBytes(FILE_SIZE);
  const words = ['--proxy', `socks5h://${proxy.address}`, origin.serve('/file', file(body))];
  say(`$ curl ${words.join(' ')}`);
  const fetched = await curl(...words);
  assert.ok(fetched.body.equals(body), fetched.stderr);
  const paths = proxy.find({ event: 'path_opened' });
  assert.ok(paths.length > 0 && paths.every(({ exit }) => exit !== altering.address));
  say(`All ${FILE_SIZE} bytes arrived unchanged, through a relay and an exit.`);
  say('The proxy draws exits by their scores, so it never takes the one that alters bytes.');
}
