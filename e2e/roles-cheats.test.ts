/** Cheating agents against the real `tollfree fetch` and real witnesses. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import { connect, key, sendOk } from 'tollfree';
import { startCheat, type Cheat } from 'tollfree-tools/stage/cheats';
import { startNode, type DevNode } from 'tollfree-tools/stage/node';
import { file, startOrigin, type Origin } from 'tollfree-tools/stage/origin';
import { actor, Owner, type RunningAgent } from 'tollfree-tools/stage/programs';
import { govern, scratchFolder, startVoters } from 'tollfree-tools/stage/setup';
import { behindTrueReceipt, CHEATS, oneIn } from './support/cheats.js';
import { pastEvents, standingOf } from './support/reputation.js';

const BODY = randomBytes(50_000);
const KNOWN = randomBytes(3000);

/** Each case has a client `//Client/NAME` and an agent `//Agent/NAME` of its own. */
const CASES = [...Object.keys(CHEATS), 'hiding', 'rare', 'conflict', 'agreeing', 'stale', 'quiet'];

describe('a cheating agent', { concurrency: true }, () => {
  const owner = new Owner();
  const folder = scratchFolder();
  let node: DevNode, api: ApiPromise, origin: Origin, honest: RunningAgent;
  let url: string, knownUrl: string;

  before(async () => {
    const { own } = owner;
    node = await own(startNode());
    api = await connect(node.url);
    origin = await own(startOrigin());
    [url, knownUrl] = [origin.serve('/file', file(BODY)), origin.serve('/known', file(KNOWN))];
    const funded = CASES.flatMap((name) => [`//Client/${name}`, `//Agent/${name}`]);
    [honest] = await Promise.all([
      own(actor(node, '//Agent1').agent()),
      startVoters(node, own),
      govern(api, [origin], [...funded, '//Reborn']),
    ]);
    const register = (name: string) =>
      sendOk(api, api.tx.reputation.registerAgent(), key(`//Agent/${name}`));
    await Promise.all(CASES.map(register));
  });

  after(async () => {
    await api?.disconnect();
    await owner.stop();
  });

  /** The client, the agent and the output file of one case. */
  async function stage(name: string, cheat: Cheat) {
    const agent = await owner.own(startCheat(api, key(`//Agent/${name}`), cheat));
    const output = join(folder, randomBytes(8).toString('hex'));
    return { client: actor(node, `//Client/${name}`), agent, output };
  }

  const statusOf = async (suri: string) => (await standingOf(api, suri)).agent?.status;
  const checksOf = (name: string) =>
    pastEvents(api, 'CheckOpened', { client: key(`//Client/${name}`).address });

  /** A decoy list that says that the known URL has `bytes`. */
  function decoyList(name: string, bytes: Buffer): string {
    writeFileSync(join(folder, `${name} copy`), bytes);
    writeFileSync(join(folder, name), `# Known files\n\n${knownUrl}  ${name} copy\r\n`);
    return join(folder, name);
  }

  for (const [name, cheat] of Object.entries(CHEATS)) {
    it(`is found by a verdict to have tampered: ${name}`, async () => {
      const { client, agent, output } = await stage(name, cheat);
      const fetched = await client.fetch(url, [agent], '--check', 'witnessed', '--output', output);
      assert.deepEqual([fetched.code, fetched.verdict], [12, 'tampered'], fetched.stderr);
      assert.equal(fetched.receipts[0].matches, name !== 'overbilling');
      assert.ok(!existsSync(output));
      assert.equal(await statusOf(`//Agent/${name}`), 'Caught');
    });

    it(`is rejected at once when its receipt does not match: ${name}`, async () => {
      const mismatched = name === 'overbilling' ? cheat : behindTrueReceipt(cheat);
      const { client, agent, output } = await stage('quiet', mismatched);
      const { code, error, verdict } = await client.fetch(url, [agent], '--output', output);
      assert.deepEqual([code, error?.cause, verdict], [12, 'body_mismatch', null]);
      assert.ok(!existsSync(output));
      assert.deepEqual(await checksOf('quiet'), []);
    });
  }

  it('gets no body accepted by hiding it behind a true receipt that passes', async () => {
    const { client, agent, output } = await stage('hiding', behindTrueReceipt(CHEATS.changing));
    const fetched = await client.fetch(url, [agent], '--check', 'witnessed', '--output', output);
    assert.deepEqual([fetched.code, fetched.error?.cause], [12, 'body_mismatch']);
    assert.equal(fetched.verdict, 'passed');
    assert.ok(!existsSync(output));
  });

  it('gains nothing by signing with a key that is not registered', async () => {
    const { client, agent, output } = await stage('unregistered', CHEATS.padding);
    const { code, error } = await client.fetch(url, [agent], '--output', output);
    assert.deepEqual([code, error?.cause], [12, 'bad_receipt']);
    assert.ok(!existsSync(output));
  });

  it('is caught by decoys though it alters one response in ten, and cannot spot them', async () => {
    const { client, agent, output } = await stage('rare', oneIn(10, CHEATS.changing));
    // Two of the 20 responses are altered, and at most one of those is not a decoy.
    const flags = ['--decoys', decoyList('rare', KNOWN), '--decoy-rate', '19', '--output', output];
    const fetched = await client.fetch(url, [agent], ...flags);
    assert.deepEqual([fetched.code, fetched.verdict], [12, 'tampered'], fetched.stderr);
    assert.deepEqual([fetched.decoys, agent.orders.length], [19, 20]);
    assert.ok(!existsSync(output));
    assert.deepEqual(
      (await checksOf('rare')).map(({ cause }) => cause),
      ['Decoy'],
    );
    assert.equal(await statusOf('//Agent/rare'), 'Caught');

    const looks = agent.orders.map(({ headers, order }) =>
      JSON.stringify([
        { ...headers, 'content-length': Number(headers['content-length']) - order.url.length },
        { ...order, url: '', nonce: '' },
      ]),
    );
    assert.equal(new Set(looks).size, 1);
    assert.equal(new Set(agent.orders.map(({ order }) => order.nonce)).size, 20);
  });

  it('is not what decoys find in an honest agent, so no check opens', async () => {
    const [client, list] = [actor(node, '//Client/quiet'), join(folder, 'by-root')];
    const { length, root } = await client.fetch(knownUrl, [honest]);
    writeFileSync(list, `${knownUrl} ${length} ${root}\n`);
    const fetched = await client.fetch(url, [honest], '--decoys', list, '--decoy-rate', '3');
    assert.deepEqual([fetched.code, fetched.verdict, fetched.decoys], [0, null, 3]);
    assert.deepEqual(await checksOf('quiet'), []);
  });

  it('cannot be made of an honest agent by a wrong decoy list', async () => {
    const flags = ['--decoys', decoyList('stale', BODY), '--decoy-rate', '1'];
    const fetched = await actor(node, '//Client/stale').fetch(url, [honest], ...flags);
    assert.deepEqual([fetched.code, fetched.verdict], [0, null], fetched.stderr);
    assert.equal(fetched.receipts.find(({ decoy }) => decoy)?.verdict, 'passed');
    assert.match(fetched.stderr, /decoy list is wrong/);
  });

  it('takes all the blame for a duplicate conflict', async () => {
    const { client, agent, output } = await stage('conflict', CHEATS.changing);
    const unjudged = await client.fetch(url, [agent, honest], '--output', output);
    assert.deepEqual([unjudged.code, unjudged.error?.cause], [11, 'conflict']);
    assert.ok(!existsSync(output));

    const flags = ['--check', 'duplicate', '--output', output];
    const fetched = await client.fetch(url, [agent, honest], ...flags);
    assert.deepEqual([fetched.code, fetched.verdict], [12, 'tampered'], fetched.stderr);
    assert.deepEqual(
      fetched.receipts.map(({ verdict }) => verdict),
      ['tampered', 'passed'],
    );
    assert.ok(readFileSync(output).equals(BODY));
    assert.equal(await statusOf('//Agent/conflict'), 'Caught');
    assert.equal(await statusOf('//Agent1'), 'Vetted');
  });

  it('keeps the other of two agents from being trusted without a verdict', async () => {
    const { client, agent, output } = await stage('quiet', CHEATS.overbilling);
    assert.equal((await client.fetch(url, [honest, agent], '--output', output)).code, 12);
    assert.ok(!existsSync(output));
  });

  it('is not vetted by agreeing with another agent', async () => {
    const { client, agent } = await stage('agreeing', (body) => ({ sent: body }));
    const fetched = await client.fetch(url, [agent, honest], '--check', 'duplicate');
    assert.deepEqual([fetched.code, fetched.verdict], [0, 'passed'], fetched.stderr);
    assert.deepEqual(await checksOf('agreeing'), []);
    const standing = await standingOf(api, '//Agent/agreeing');
    assert.ok(standing.agentScore > 0);
    assert.equal(standing.agent?.status, 'Unvetted');
  });

  it('has to register again under a new key, and starts at zero', async () => {
    const reborn = actor(node, '//Reborn');
    const refused = await reborn.run('agent', '--listen', '127.0.0.1:0');
    assert.equal(refused.code, 6);
    assert.match(refused.stderr, /not a registered agent; add --register/);
    await owner.own(reborn.agent('--register'));
    const { agent, agentScore } = await standingOf(api, '//Reborn');
    assert.deepEqual([agent?.status, agentScore], ['Unvetted', 0]);
  });

  it('is never contacted when the arguments are wrong', async () => {
    const { client, agent } = await stage('quiet', CHEATS.padding);
    writeFileSync(join(folder, 'bad-list'), `# Known files\n${knownUrl} missing\n`);
    const cases: [string[], RegExp][] = [
      [['--check', 'duplicate'], /second --via/],
      [['--via', agent.url], /two different agents/],
      [['--output', folder], /not a regular file/],
      [['--output', `${folder}/new/`], /not a regular file/],
      [['--output', join(client.dataDir, 'format')], /holds a key or kept work/],
      [['--output', join(folder, 'missing', 'file')], /Cannot write/],
      [['--decoys', join(folder, 'bad-list')], /line 2: cannot read/],
      [['--decoys', join(folder, 'bad-list'), '--decoy-rate', 'NaN'], /from 0 to 100/],
      [['--range', '9-1'], /two offsets in order/],
      [['--max-bytes', '1TB'], /whole number of bytes/],
    ];
    for (const [flags, message] of cases) {
      const { code, stderr } = await client.run('fetch', url, '--via', agent.url, ...flags);
      assert.equal(code, 2, stderr);
      assert.match(stderr, message);
    }
    assert.deepEqual(agent.orders, []);
  });
});
