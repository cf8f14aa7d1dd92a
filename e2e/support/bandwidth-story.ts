/** Four witnesses judge one honest receipt and one padded one. */
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { ApiPromise } from '@polkadot/api';
import { u8aConcat } from '@polkadot/util';
import {
  attend,
  issueReceipt,
  key,
  openChecks,
  ranking,
  type Request,
  sudo,
  untilVerdict,
} from 'tollfree';

/** The port of the dev chain's origin. */
const DEV_PORT = 8088;
const PADDING = 4096;

async function serve(file: Uint8Array, port: number): Promise<Server> {
  const server = createServer((_, response) => response.end(file)).listen(port, '127.0.0.1');
  await once(server, 'listening').catch((cause: Error) => {
    throw new Error(`The origin cannot listen on 127.0.0.1:${port}: ${cause.message}`);
  });
  return server;
}

async function download({ url }: Request): Promise<Uint8Array> {
  const response = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(30_000) });
  if (response.status !== 200) throw new Error(`${url} answered ${response.status}`);
  return new Uint8Array(await response.arrayBuffer());
}

function expect(holds: boolean, what: string): void {
  if (!holds) throw new Error(`The chain did not do as told: ${what}`);
}

async function judge(api: ApiPromise, say: (line: string) => void, url: string): Promise<void> {
  const [bob, honest, cheat] = ['//Bob', '//Agent1', '//Agent2'].map(key);
  const witnesses = [1, 2, 3, 4].map((number) => key(`//Witness${number}`));
  const names = new Map([
    [bob.address, 'Bob'],
    [honest.address, 'Agent1'],
    [cheat.address, 'Agent2'],
    ...witnesses.map(({ address }, at): [string, string] => [address, `Witness${at + 1}`]),
  ]);

  const request = { url, range: null };
  const body = await download(request);
  const padded = u8aConcat(await download(request), new Uint8Array(PADDING));
  say(`Bob fetches ${url} through two agents, and each signs a receipt.`);
  say(`Agent1 delivers ${body.length} bytes. Agent2 pads the file and bills ${padded.length}.`);
  const checks = await openChecks(api, bob, [
    await issueReceipt(api, honest, bob, request, body),
    await issueReceipt(api, cheat, bob, request, padded),
  ]);
  say(`Bob opens checks ${checks.join(' and ')}. The next blocks' randomness draws the seats.`);

  const [verdicts, answers] = await Promise.all([
    Promise.all(checks.map((check) => untilVerdict(api, check))),
    Promise.all(
      witnesses.map(async (witness) => {
        const sent = await attend(api, witness, checks, download);
        const fees = sent.reduce((sum, { fee }) => sum + fee, 0n);
        return { name: names.get(witness.address), count: sent.length, fees };
      }),
    ),
  ]);
  for (const { name, count, fees } of answers) {
    expect(count === 4 && fees === 0n, `${name} sent ${count} answers for a fee of ${fees}`);
    say(`${name} downloaded the file, committed and proved for both checks, and paid nothing.`);
  }
  for (const { check, agent, verdict, bytes, provenBytes } of verdicts) {
    say(
      `Check ${check}, ${names.get(agent)}: ${verdict} (billed ${bytes}, proven ${provenBytes}).`,
    );
    expect(verdict === (agent === honest.address ? 'Passed' : 'Tampered'), `it found ${verdict}`);
    expect(provenBytes === body.length, `the witnesses proved ${provenBytes} bytes`);
  }

  for (const role of ['Agent', 'Client', 'Witness'] as const) {
    const entries = await ranking(api, role);
    say(`${role} ranking:`);
    for (const [at, { account, score, status }] of entries.entries()) {
      const name = (names.get(account) ?? account).padEnd(9);
      say(`  ${at + 1}. ${name} ${`${score}`.padStart(4)}  ${status ?? ''}`.trimEnd());
    }
    if (role !== 'Agent') continue;
    const [good, bad] = [honest, cheat].map((it) => entries.find((e) => e.account === it.address));
    expect(good?.status === 'Vetted' && good.score > 0, 'Agent1 is not vetted');
    expect(bad?.status === 'Caught' && bad.score === 0, 'Agent2 is not caught');
  }
}

/**
 * Tells the story on a dev chain, and throws if an outcome is not as told. The file is served on
 * `port`, or on a free one if that is 0; any but the dev origin's is added by sudo.
 */
export async function tellBandwidthStory(
  api: ApiPromise,
  say: (line: string) => void,
  port = DEV_PORT,
): Promise<void> {
  const server = await serve(await readFile(new URL('../../Cargo.lock', import.meta.url)), port);
  try {
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    if (port !== DEV_PORT) await sudo(api, api.tx.reputation.addOrigin(origin));
    await judge(api, say, `${origin}/Cargo.lock`);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
