/** The Prometheus metrics of a real agent and real witnesses. */
import assert from 'node:assert/strict';
import { randomBytes } from 'node:crypto';
import { after, before, describe, it } from 'node:test';
import type { ApiPromise } from '@polkadot/api';
import { connect } from 'tollfree';
import { startNode, type DevNode } from 'tollfree-tools/stage/node';
import { file, startOrigin, type Origin } from 'tollfree-tools/stage/origin';
import { actor, Owner, type Program, type RunningAgent } from 'tollfree-tools/stage/programs';
import { govern, VOTERS } from 'tollfree-tools/stage/setup';
import { redirecting } from './support/replies.js';

const BODY = randomBytes(100 * 1024);
const METRICS = ['--metrics', '127.0.0.1:0'];

async function metricsUrl(program: Program): Promise<string> {
  return (await program.until({ event: 'metrics' })).url as string;
}

/** Each series, named without `tollfree_ROLE_`. */
async function scrape(program: Program): Promise<Record<string, number>> {
  const response = await fetch(await metricsUrl(program));
  assert.match(response.headers.get('content-type') ?? '', /^text\/plain; version=0\.0\.4/);
  const lines = (await response.text()).trimEnd().split('\n');
  const series = lines
    .filter((line) => !line.startsWith('#'))
    .map((line) => {
      const parts = /^tollfree_(?:agent|witness)_(\w+(?:\{cause="\w+"\})?) (\d+)$/.exec(line);
      assert.ok(parts, line);
      return [parts[1], Number(parts[2])];
    });
  return Object.fromEntries(series);
}

/** The counters that are above zero. */
async function counted(program: Program): Promise<Record<string, number>> {
  const series = Object.entries(await scrape(program));
  return Object.fromEntries(series.filter(([name, value]) => name.includes('_total') && value > 0));
}

describe('metrics', () => {
  const owner = new Owner();
  let node: DevNode, api: ApiPromise, origin: Origin;
  let agent: RunningAgent, witness: Program, abstainer: Program, plain: Program[];
  let seriesAtStart: string[][];

  const seriesNow = (): Promise<string[][]> =>
    Promise.all([agent, abstainer].map(async (it) => Object.keys(await scrape(it))));

  before(async () => {
    const { own } = owner;
    node = await own(startNode());
    api = await connect(node.url);
    origin = await own(startOrigin());
    [agent, witness, abstainer, plain] = await Promise.all([
      own(actor(node, '//Agent1').agent(...METRICS)),
      own(actor(node, VOTERS[0]).witness(...METRICS)),
      own(actor(node, VOTERS[1]).witness(...METRICS, '--max-bytes', '1KiB')),
      Promise.all(VOTERS.slice(2).map((suri) => own(actor(node, suri).witness()))),
      govern(api, [origin], ['//Client']),
    ]);
    seriesAtStart = await seriesNow();
  });

  after(async () => {
    await api?.disconnect();
    await owner.stop();
  });

  it('are there from the start, at zero', async () => {
    assert.deepEqual([await counted(agent), await counted(witness)], [{}, {}]);
    const [ofAgent, ofWitness] = [await scrape(agent), await scrape(witness)];
    assert.deepEqual([ofAgent.receipts_total, ofAgent.active_orders, ofAgent.node_up], [0, 0, 1]);
    assert.deepEqual([ofWitness.proofs_total, ofWitness.in_pool, ofWitness.node_up], [0, 1, 1]);
    assert.ok(ofAgent.best_block > 0);
  });

  it('are served only when asked for, on a listener of their own', async () => {
    assert.deepEqual(plain[0].find({ event: 'metrics' }), []);
    assert.equal((await fetch(`${agent.url}/metrics`)).status, 404);
    const url = new URL('/v1/status', await metricsUrl(agent));
    assert.equal((await fetch(url)).status, 404);

    const taken = await actor(node, '//Witness1').run('witness', '--metrics', url.host);
    assert.equal(taken.code, 2);
    assert.match(taken.stderr, /Cannot listen.*--metrics/);
  });

  it('count a fetch, a refusal and a check', async () => {
    const client = actor(node, '//Client');
    assert.equal((await client.fetch(origin.serve('/moved', redirecting), [agent])).code, 11);
    const url = origin.serve('/file', file(BODY));
    const { verdict, stderr } = await client.fetch(url, [agent], '--check', 'witnessed');
    assert.equal(verdict, 'passed', stderr);
    await Promise.all([
      witness.until({ event: 'proved' }),
      abstainer.until({ event: 'abstained' }),
    ]);

    assert.deepEqual(await counted(agent), {
      orders_total: 2,
      receipts_total: 1,
      billed_bytes_total: BODY.length,
      'failures_total{cause="redirect"}': 1,
    });
    assert.deepEqual(await counted(witness), {
      downloads_total: 1,
      downloaded_bytes_total: BODY.length,
      commitments_total: 1,
      proofs_total: 1,
    });
    assert.deepEqual(await counted(abstainer), { 'abstentions_total{cause="too_large"}': 1 });
    assert.deepEqual(await seriesNow(), seriesAtStart);
  });

  it('show that the node is gone', async () => {
    await api.disconnect();
    await node.stop();
    for (const program of [agent, witness]) {
      await program.until({ event: 'disconnected' });
      assert.equal((await scrape(program)).node_up, 0);
    }
  });
});
