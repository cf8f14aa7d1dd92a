/** What the tests of relays, exits and the proxy share. */
import assert from 'node:assert/strict';
import { curl, type Curled } from 'tollfree-tools/stage/curl';
import type { Program } from 'tollfree-tools/stage/programs';
import type { RunningProxy } from 'tollfree-tools/stage/tunnels';

export const METRICS = ['--metrics', '127.0.0.1:0'];

/** curl's flags for each way to use the proxy at `address`. An `https` URL makes the last CONNECT. */
export const WAYS = {
  SOCKS5: (address: string) => ['--proxy', `socks5h://${address}`],
  CONNECT: (address: string) => ['--proxy', `http://${address}`, '--proxytunnel'],
  'the HTTP proxy': (address: string) => ['--proxy', `http://${address}`],
};

/** Runs curl through the proxy's SOCKS5. */
export function through(proxy: RunningProxy, ...args: string[]): Promise<Curled> {
  return curl(...WAYS.SOCKS5(proxy.address), ...args);
}

export function assertBody({ code, body, stderr }: Curled, expected: Uint8Array): void {
  assert.equal(code, 0, stderr);
  assert.ok(body.equals(expected), `${body.length} other bytes: ${body.subarray(0, 200)}`);
}

/** Asserts that the proxy refuses `url` in every way, and names `cause` where HTTP lets it. */
export async function assertRefused(
  proxy: RunningProxy,
  url: string,
  { status, at, cause }: { status: number; at: string; cause: string },
): Promise<void> {
  const plain = await curl(...WAYS['the HTTP proxy'](proxy.address), '--include', url);
  const [head, text] = plain.body.toString().split('\r\n\r\n');
  assert.match(head, new RegExp(`^HTTP/1.1 ${status} `), text);
  assert.match(head, new RegExp(`^proxy-status: tollfree;.*"${at} ${cause}"`, 'im'));
  assert.match(text, new RegExp(`^${cause}: \\w`));

  const connect = await curl(...WAYS.CONNECT(proxy.address), url);
  assert.match(connect.stderr, new RegExp(`\\b${status}\\b`));
  assert.match((await through(proxy, url)).stderr, /SOCKS5/);
  await proxy.until({ event: 'refused', destination: new URL(url).host, at, cause });
}

/** Each series of a program that was started with `METRICS`, named without `tollfree_ROLE_`. */
export async function scrape(program: Program): Promise<Record<string, number>> {
  const { url } = await program.until({ event: 'metrics' });
  const text = await (await fetch(url as string)).text();
  const series = [...text.matchAll(/^tollfree_[a-z]+_(\S+) (\d+)$/gm)];
  return Object.fromEntries(series.map(([, name, value]) => [name, Number(value)]));
}
