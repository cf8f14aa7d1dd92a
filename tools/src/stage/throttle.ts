/** A slow line in front of a loopback server. */
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { pipeline } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';

export interface Throttle {
  /** Host and port. */
  address: string;
  /** Names the server's port. Connections that came earlier wait for this. */
  forwardTo(port: number): void;
  stop(): Promise<void>;
}

/** Small enough that a reply trickles, and does not arrive in bursts. */
const PIECE = 4096;

/** Passes on what the server sends at `bytesPerSecond` for each connection. */
export async function startThrottle(bytesPerSecond: number): Promise<Throttle> {
  async function* slowly(chunks: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
    for await (const chunk of chunks) {
      for (let at = 0; at < chunk.length; at += PIECE) {
        const piece = chunk.subarray(at, at + PIECE);
        await sleep((1000 * piece.length) / bytesPerSecond);
        yield piece;
      }
    }
  }

  let forwardTo: Throttle['forwardTo'] = () => {};
  const target = new Promise<number>((resolve) => (forwardTo = resolve));
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, async (socket) => {
    sockets.add(socket);
    socket.on('error', () => {}).once('close', () => sockets.delete(socket));
    const upstream = connect({ port: await target, host: '127.0.0.1', noDelay: true });
    pipeline(socket, upstream, slowly, socket, () => upstream.destroy());
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    forwardTo,
    stop: async () => {
      sockets.forEach((socket) => socket.destroy());
      await once(server.close(), 'close');
    },
  };
}
