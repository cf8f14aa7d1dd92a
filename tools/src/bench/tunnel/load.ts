/** What the benchmark asks of a proxy: downloads, first bytes, and connections that stall. */
import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { curl } from '../../stage/curl.js';
import { MIB, type Site } from './site.js';

/**
 * What a stalled connection's sender offers. It fills the tunnel's buffers. With more, the sender's
 * own sockets would take gigabytes, and the kernel would drop packets on every connection.
 */
const OFFERED = MIB;
const UPLOAD = Buffer.alloc(OFFERED);

/** Connections have stalled when no mebibyte has moved for this long. */
const STILL_MS = 1500;

/** The MiB a second with which curl gets `count` files of `length` at once, by SOCKS5. */
export async function download(
  proxy: number,
  site: Site,
  count: number,
  length: number,
): Promise<number> {
  const file = ['--output', '/dev/null', `http://127.0.0.1:${site.port}/${length}`];
  const flags = [
    ...['--socks5-hostname', `127.0.0.1:${proxy}`, '--write-out', '%{size_download} '],
    ...['--parallel', '--parallel-immediate', '--parallel-max', `${count}`],
  ];
  const start = performance.now();
  const { code, body, stderr } = await curl(...flags, ...Array(count).fill(file).flat());
  const seconds = (performance.now() - start) / 1000;
  if (code !== 0 || body.toString() !== `${length} `.repeat(count)) {
    throw new Error(`curl ended with ${code}, and got ${body.toString()}bytes: ${stderr}`);
  }
  return (count * length) / MIB / seconds;
}

async function dial(port: number): Promise<Socket> {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true });
  await once(socket, 'connect');
  return socket;
}

async function exchange(socket: Socket, request: Uint8Array | string): Promise<Buffer> {
  socket.write(request);
  return (await once(socket, 'data', { signal: AbortSignal.timeout(60_000) }))[0];
}

async function socks(proxy: number, site: Site): Promise<Socket> {
  const socket = await dial(proxy);
  await exchange(socket, Uint8Array.of(5, 1, 0));
  const request = Uint8Array.of(5, 1, 0, 1, 127, 0, 0, 1, site.port >> 8, site.port & 255);
  const [, code] = await exchange(socket, request);
  if (code !== 0) throw new Error(`The proxy refused with SOCKS code ${code}`);
  return socket;
}

/** The milliseconds from dialling the proxy to the first byte of the origin's reply. */
export async function firstByte(proxy: number, site: Site): Promise<number> {
  const start = performance.now();
  const socket = await socks(proxy, site);
  await exchange(socket, 'GET /0 HTTP/1.1\r\n\r\n');
  const time = performance.now() - start;
  await once(socket, 'close');
  return time;
}

/** The same, as curl times it. */
export async function firstByteOfCurl(proxy: number, site: Site): Promise<number> {
  const flags = ['--socks5-hostname', `127.0.0.1:${proxy}`, '--write-out', '%{time_starttransfer}'];
  const { code, body, stderr } = await curl(...flags, `http://127.0.0.1:${site.port}/0`);
  if (code !== 0) throw new Error(`curl ended with ${code}: ${stderr}`);
  return 1000 * Number(body.toString());
}

/** The ways to open a connection whose reader then stalls. */
export const STALLS = {
  'downloads by SOCKS5': async (proxy: number, site: Site) => {
    const socket = (await socks(proxy, site)).pause();
    socket.write(`GET /${OFFERED} HTTP/1.1\r\n\r\n`);
    return socket;
  },
  'uploads by SOCKS5': async (proxy: number, site: Site) => {
    const socket = await socks(proxy, site);
    socket.write(UPLOAD);
    return socket;
  },
  'downloads by plain HTTP': async (proxy: number, site: Site) => {
    const socket = (await dial(proxy)).pause();
    socket.write(`GET http://127.0.0.1:${site.port}/${OFFERED} HTTP/1.1\r\n\r\n`);
    return socket;
  },
};

/** Runs `work` while `count` connections are open and stalled. */
export async function whileStalled<T>(
  count: number,
  site: Site,
  open: () => Promise<Socket>,
  work: () => Promise<T>,
): Promise<T> {
  const sockets: Socket[] = [];
  try {
    while (sockets.length < count) sockets.push((await open()).on('error', () => {}));
    const moved = (): number =>
      sockets.reduce((sum, socket) => sum - socket.writableLength, site.written() + site.open());
    for (let before = -1; before !== moved(); await sleep(STILL_MS)) before = moved();
    const alive = Math.min(site.open(), sockets.filter((it) => !it.destroyed).length);
    if (alive !== count) throw new Error(`${alive} of ${count} connections are open`);
    return await work();
  } finally {
    sockets.forEach((socket) => socket.resetAndDestroy());
  }
}
