/** A long line in front of a loopback server. It delays, and neither loses nor limits. */
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

export interface Line {
  /** Host and port. */
  address: string;
  /** The server's port. */
  target: number;
  stop(): Promise<void>;
}

/** Adds `roundTripMs` to every connection. Set its `target` before the first one. */
export async function startLongLine(roundTripMs: number): Promise<Line> {
  const sockets = new Set<Socket>();
  const delay = (from: Socket, to: Socket): void => {
    sockets.add(from);
    from.on('data', (bytes) => setTimeout(() => to.write(bytes), roundTripMs / 2));
    from.on('error', () => {}).once('close', () => to.destroy());
  };
  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: line.target, host: '127.0.0.1', noDelay: true });
    delay(near, far);
    delay(far, near);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  const line: Line = {
    address: `127.0.0.1:${(server.address() as AddressInfo).port}`,
    target: 0,
    stop: async () => {
      sockets.forEach((socket) => socket.destroy());
      await once(server.close(), 'close');
    },
  };
  return line;
}
