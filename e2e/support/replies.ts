/** The ways for an origin to reply, most of which are ways to misbehave. */
import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { file, type Handler, notFound } from 'tollfree-tools/stage/origin';

export { file, notFound };

/** Serves all of `body` without announcing its length, whatever range is asked for. */
export function chunked(body: Uint8Array): Handler {
  return (_, response) => {
    for (let at = 0; at < body.length; at += 1000) response.write(body.subarray(at, at + 1000));
    response.end();
  };
}

/** Adds `headers` to the reply of `handler`. */
export function withHeaders(headers: Record<string, string>, handler: Handler): Handler {
  return (request, response) => {
    for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
    handler(request, response);
  };
}

/** Serves `body` with neither a length nor chunks, so that only the connection's end ends it. */
export function unframed(body: Uint8Array): Handler {
  return (_, response) => {
    response.removeHeader('transfer-encoding');
    response.writeHead(200, { connection: 'close' }).end(body);
  };
}

/** No test needs more of a body, so a reader that takes this much is cut off. */
export const MOST_GENERATED = 64 << 20;

/** Announces `length` zeros, and makes them as they are read. Reports how many each reader got. */
export function generated(length: number, report: (sent: number) => void = () => {}): Handler {
  const piece = Buffer.alloc(64 << 10);
  return (_, response) => {
    let sent = 0;
    const pour = (): void => {
      while (sent < MOST_GENERATED) {
        sent += piece.length;
        if (!response.write(piece)) return;
      }
      response.destroy();
    };
    response.writeHead(200, { 'content-length': length });
    response.on('drain', pour).once('close', () => report(sent));
    pour();
  };
}

/** Gives every requester other bytes. */
export const shifting: Handler = (request, response) => file(randomBytes(5000))(request, response);

/** Redirects to the path that was asked for. */
export const redirecting: Handler = (request, response) =>
  response.writeHead(302, { location: request.url }).end();

/** Compresses `body`, whatever the request says. */
export function compressed(body: Uint8Array): Handler {
  return (_, response) =>
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync(body));
}

/** Announces all of `body`, sends half and hangs up. */
export function short(body: Uint8Array): Handler {
  return (_, response) =>
    response
      .writeHead(200, { 'content-length': body.length })
      .write(body.subarray(0, body.length / 2), () => response.destroy());
}

/** Announces all of `body`, sends half and goes silent. */
export function stalling(body: Uint8Array): Handler {
  return (_, response) =>
    response
      .writeHead(200, { 'content-length': body.length })
      .write(body.subarray(0, body.length / 2));
}

/** Sends one byte a second, for ever. */
export const dripping: Handler = (_, response) => {
  const timer = setInterval(() => response.write('.'), 1000);
  response.once('close', () => clearInterval(timer));
};

/** Gives each request to the next handler. The last takes all that remain. */
export function inTurn(...handlers: Handler[]): Handler {
  let turn = 0;
  return (request, response) => handlers[Math.min(turn++, handlers.length - 1)](request, response);
}
