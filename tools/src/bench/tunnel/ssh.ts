/** OpenSSH as a two-hop SOCKS proxy on loopback: `ssh -D` with `-J`, through two `sshd`. */
import { execFileSync, spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen, notFound } from '../../stage/origin.js';
import type { Own } from '../../stage/programs.js';
import { scratchFolder } from '../../stage/setup.js';

/** The candidates for the fastest. Only the last one uses the MAC, which is the cheapest. */
export const CIPHERS = [
  'aes128-gcm@openssh.com',
  'aes256-gcm@openssh.com',
  'chacha20-poly1305@openssh.com',
  'aes128-ctr',
];
const MAC = 'umac-64-etm@openssh.com';

const LIFETIME = '15m';

const running = new Set<ChildProcess>();
process.once('exit', () => running.forEach((child) => child.kill()));

export interface Listener {
  port: number;
  stop(): Promise<unknown>;
}

/** The version, such as `OpenSSH_9.2p1`. */
export function sshVersion(): string {
  return spawnSync('ssh', ['-V'], { encoding: 'utf8' }).stderr.split(' ')[0];
}

/** Starts the two servers, and gives what starts a client with a cipher. */
export async function startSsh(own: Own): Promise<(cipher: string) => Promise<Listener>> {
  // Under root, sshd needs this folder, which its service would make.
  if (process.getuid?.() === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });
  const [home, servers] = [scratchFolder(), scratchFolder()];
  for (const key of [join(home, 'key'), join(servers, 'key')]) {
    execFileSync('ssh-keygen', ['-q', '-t', 'ed25519', '-N', '', '-f', key]);
  }
  copyFileSync(join(home, 'key.pub'), join(servers, 'authorized'));
  // They take this run's key alone, and give it no shell.
  const serverConfig = `
    HostKey ${servers}/key
    AuthorizedKeysFile ${servers}/authorized
    AuthenticationMethods publickey
    StrictModes no
    PidFile none
    MaxSessions 0
    AllowTcpForwarding local
    PermitOpen 127.0.0.1:*
    LogLevel ERROR
  `;
  writeFileSync(join(servers, 'config'), serverConfig);
  const server = (port: number): string[] => [
    ...['/usr/sbin/sshd', '-D', '-e', '-f', join(servers, 'config')],
    ...['-o', `ListenAddress=127.0.0.1:${port}`],
  ];
  const jump = await own(start(server));
  const target = await own(start(server));

  return (cipher) => {
    // The jump's ssh reads this file too, so both hops have the cipher.
    const config = join(home, cipher);
    const clientConfig = `
      User ${userInfo().username}
      IdentityFile ${home}/key
      IdentitiesOnly yes
      IdentityAgent none
      UserKnownHostsFile ${home}/known
      StrictHostKeyChecking accept-new
      BatchMode yes
      ExitOnForwardFailure yes
      Compression no
      Ciphers ${cipher}
      MACs ${MAC}
      LogLevel ERROR
    `;
    writeFileSync(config, clientConfig);
    return start((port) => [
      ...['ssh', '-F', config, '-N', '-D', `127.0.0.1:${port}`],
      ...['-J', `127.0.0.1:${jump.port}`, '-p', `${target.port}`, '127.0.0.1'],
    ]);
  };
}

/** Runs the `command` for a free port, and waits until it listens there. */
async function start(command: (port: number) => string[]): Promise<Listener> {
  const probe = await listen(notFound);
  await probe.stop();
  const { port } = probe;
  // `timeout` bounds the program's life even when this process is killed first.
  const child = spawn('timeout', ['--foreground', LIFETIME, ...command(port)], {
    env: { PATH: process.env.PATH },
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  running.add(child);
  const ended = once(child, 'exit').then(() => running.delete(child));
  let log = '';
  child.stderr.on('data', (text) => (log += text));

  while (!(await answers(port))) {
    if (child.exitCode !== null) throw new Error(`${command(port)[0]} ended at start: ${log}`);
    await sleep(20);
  }
  return { port, stop: () => (child.kill(), ended) };
}

async function answers(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
