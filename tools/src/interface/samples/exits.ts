/** Samples of `exits`, `relay`, `agent --tunnel` and `proxy`, and work for an auditing witness. */
import { until } from 'tollfree';
import { curl } from '../../stage/curl.js';
import { actor, type Program } from '../../stage/programs.js';
import { startRelay } from '../../stage/relay.js';
import {
  BLOCKS_TO_RANK,
  EXITS,
  listExits,
  OPEN_EXIT,
  RELAY,
  RELAYS,
  startHop,
  startProxy,
  stranger,
  type Hop,
} from '../../stage/tunnels.js';
import type { Sampler, Stage } from './sampler.js';

/** It needs tokens, for a relay's bond. */
export const BONDER = '//Bonder';

/** Lists a relay and two exits, and uses them. `auditor` is a voter that audits with `url`. */
export async function sampleExits(
  stage: Stage,
  sampler: Sampler,
  url: string,
  auditor: Promise<Program>,
): Promise<void> {
  const { node, api, own } = stage;
  const reader = actor(node, BONDER);
  const start = (suri: string, ...flags: string[]): Promise<Hop> =>
    own(startHop(actor(node, suri), ...flags));
  const hops = await Promise.all([
    start(EXITS[0], ...OPEN_EXIT),
    // It does not serve the port of `url`, so its audits fail.
    start(EXITS[1], '--allow-private'),
    start(RELAYS[0], ...RELAY),
  ]);
  const [open, narrow] = hops;
  hops.flatMap(({ lines }) => lines).forEach((line) => sampler.add(['agent'], line));
  await sampler.ok(reader, 'exits');
  await sampler.ok(reader, 'relay', 'list');

  // The two commands print one type, and only the second fills all of it.
  await sampler.ok(reader, 'relay', 'bond');
  sampler.add(['relay', 'bond'], await sampler.ok(reader, 'relay', 'unbond'));

  const link = await own(startRelay(node));
  const flags = ['--allow-private', '--exit', open.address, '--metrics', '127.0.0.1:0'];
  const proxy = await own(startProxy(await stranger(link), ...flags));
  link.cut();
  await proxy.until({ event: 'disconnected' });
  link.mend();
  await proxy.until({ event: 'reconnected' });
  const fetch = (): Promise<unknown> => curl('--proxy', `socks5h://${proxy.address}`, url);
  // The second is no request for a proxy, so it is refused without a destination.
  await Promise.all([fetch(), curl(`http://${proxy.address}`)]);

  const voter = await auditor;
  await voter.until({ event: 'audited', exit: open.address, outcome: 'success' });
  await voter.until({ event: 'audited', exit: narrow.address, outcome: 'failure' });
  await voter.until({ event: 'audit_reported' });
  const isCounted = async (): Promise<boolean> =>
    (await listExits(node)).some(({ samples }) => samples > 0);
  await until(api, 'a sample to count', isCounted, BLOCKS_TO_RANK);
  await sampler.ok(reader, 'exits');

  await open.kill();
  await fetch();
  await proxy.until({ event: 'refused', at: 'exit' });
  proxy.lines.forEach((line) => sampler.add(['proxy'], line));
}
