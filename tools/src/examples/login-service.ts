/**
 * An example service that admits only an account's one logged-in client.
 *
 *     npx tsx tools/src/examples/login-service.ts [NODE_URL] [PORT]
 *
 *     GET  /challenge                                       a challenge, good once, for a minute
 *     POST /enter?account=…&challenge=…&signature=0x…       200, or 401 with the cause
 */
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hexToU8a, isHex } from '@polkadot/util';
import { decodeAddress } from '@polkadot/util-crypto';
import { connect, isAnswer } from 'tollfree';

const CHALLENGE_LIFETIME_MS = 60_000;
const MAX_CHALLENGES = 10_000;

const [nodeUrl = 'ws://127.0.0.1:9944', port = '8090'] = process.argv.slice(2);
const api = await connect(nodeUrl).catch(() => {
  console.error(`No node answers at ${nodeUrl}; start one with \`tollfree-node --dev\`.`);
  process.exit(1);
});
api.on('disconnected', () => {
  console.error('The node went away; start it and this service again.');
  process.exit(1);
});

const challenges = new Set<string>();

function isAccount(text: string): boolean {
  try {
    return decodeAddress(text).length === 32;
  } catch {
    return false;
  }
}

async function respond(request: IncomingMessage): Promise<[status: number, text: string]> {
  const { pathname, searchParams } = new URL(request.url ?? '/', service);
  const route = `${request.method} ${pathname}`;

  if (route === 'GET /challenge') {
    if (challenges.size >= MAX_CHALLENGES) return [503, 'Too many challenges are open.'];
    const challenge = randomUUID();
    challenges.add(challenge);
    setTimeout(() => challenges.delete(challenge), CHALLENGE_LIFETIME_MS);
    return [200, challenge];
  }

  if (route === 'POST /enter') {
    const field = (name: string): string => searchParams.get(name) ?? '';
    const [account, challenge, signature] = ['account', 'challenge', 'signature'].map(field);
    if (!isAccount(account) || !isHex(signature)) return [400, 'Bad account or signature.'];
    if (!challenges.delete(challenge)) return [401, 'The challenge is unknown, used or too old.'];
    const admitted = await isAnswer(api, { account, service, challenge }, hexToU8a(signature));
    return admitted ? [200, `Welcome, ${account}.`] : [401, 'That is not the live login key.'];
  }

  return [404, 'No such route.'];
}

const server = createServer((request, response) => {
  void respond(request)
    .catch(() => [500, 'The request could not be served.'] as const)
    .then(([status, text]) => response.writeHead(status).end(`${text}\n`));
}).listen(Number(port), '127.0.0.1');
await once(server, 'listening');
const service = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
console.log(`Listening at ${service}`);
