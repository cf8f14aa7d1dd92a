/** The demo's step in which real programs judge two agents, and a newcomer graduates. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ApiPromise } from '@polkadot/api';
import { key } from 'tollfree';
import { padding, startCheat } from '../stage/cheats.js';
import type { DevNode } from '../stage/node.js';
import { file, startOrigin } from '../stage/origin.js';
import { Actor, actor, withCleanup } from '../stage/programs.js';
import { scratchFolder } from '../stage/setup.js';
import { EXITS } from '../stage/tunnels.js';

/** The port of the origin that the dev chain lists. */
const ORIGIN_PORT = 8088;

const FILE_SIZE = 200 * 1024;

interface Quota {
  group: string;
  quota: { transactions: number };
}

/** Tells the story on a dev chain whose voters are running. Throws if an outcome is not as told. */
export function tellRolesStory(
  node: DevNode,
  api: ApiPromise,
  say: (line: string) => void,
): Promise<void> {
  return withCleanup(async (own) => {
    const [body, folder] = [randomBytes(FILE_SIZE), scratchFolder()];
    const url = (await own(startOrigin(ORIGIN_PORT))).serve('/file', file(body));
    const [honest, padder] = await Promise.all([
      own(actor(node, '//Agent1').agent()),
      own(startCheat(api, key('//Agent2'), padding)),
    ]);
    say(`${url} has ${FILE_SIZE} bytes. Four \`tollfree witness\` programs are running.`);
    say('Agent1 is a `tollfree agent`. Agent2 is a cheat that pads each response by one byte.');

    const [client, newcomer] = [new Actor(node), new Actor(node)];
    const enrol = async (who: Actor): Promise<void> => {
      await who.json('key', 'new');
      await who.json('join');
    };
    await Promise.all([enrol(client), enrol(newcomer)]);
    const before = await newcomer.json<Quota>('quota');
    assert.equal(before.group, 'newcomers');
    const witness = await own(newcomer.witness());
    say('Two strangers with no tokens run `tollfree join`. One will fetch, and one witnesses.');
    say(`Each may send ${before.quota.transactions} free transactions in a window.`);

    say('The client fetches through Agent1 with `--check witnessed`...');
    const kept = join(folder, 'kept');
    const passed = await client.fetch(url, [honest], '--check', 'witnessed', '--output', kept);
    assert.equal(passed.verdict, 'passed', passed.stderr);
    assert.ok(readFileSync(kept).equals(body));
    say(
      `Verdict: passed. Agent1 billed ${passed.receipts[0].billed} bytes, and the file is saved.`,
    );

    say('It does the same through Agent2...');
    const refused = join(folder, 'refused');
    const caught = await client.fetch(url, [padder], '--check', 'witnessed', '--output', refused);
    assert.equal(caught.verdict, 'tampered', caught.stderr);
    assert.ok(!existsSync(refused));
    say(
      `Verdict: tampered. Agent2 billed ${caught.receipts[0].billed} bytes, and nothing is saved.`,
    );

    const { entries } = await client.json<{ entries: { address: string; status: string }[] }>(
      'ranking',
    );
    const exits = EXITS.map((suri) => key(suri).address);
    const [first] = entries.filter(({ address }) => !exits.includes(address));
    assert.deepEqual([first.address, first.status], [honest.address, 'vetted']);
    if (first !== entries[0])
      say('Above Agent1 are exits of the next story: audits outweigh checks.');
    for (const role of ['agent', 'witness']) {
      const { stdout } = await client.run('ranking', '--role', role);
      for (const line of stdout.trimEnd().split('\n')) say(line);
    }

    const after = await newcomer.json<Quota>('quota');
    assert.equal(after.group, 'graduates');
    assert.ok(after.quota.transactions > before.quota.transactions);
    const { progress } = await witness.until({ event: 'standing', graduated: true });
    say(
      `The other stranger sat on both checks and proved ${(progress as { bytes: number }).bytes} bytes.`,
    );
    say(
      `It has graduated, and may send ${after.quota.transactions} free transactions in a window.`,
    );
  });
}
