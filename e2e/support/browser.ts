/** Headless Chromium, which can reach nothing but loopback, and that only through a proxy. */
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { scratchFolder } from 'tollfree-tools/stage/setup';

const TIMEOUT_MS = 180_000;

const QUIET = [
  ...['--headless', '--disable-gpu', '--disable-quic', '--no-first-run', '--disable-sync'],
  ...['--disable-background-networking', '--disable-component-update'],
];

/** Loads `url` through `proxy`, such as `socks5://127.0.0.1:1080`, and gives the page's HTML. */
export async function browse(url: string, proxy: string): Promise<string> {
  const home = scratchFolder();
  const flags = [
    ...QUIET,
    `--user-data-dir=${home}`,
    `--proxy-server=${proxy}`,
    // The later rule wins, so loopback alone takes the proxy. The browser's own requests go round
    // it, and end at a resolver that knows no name.
    '--proxy-bypass-list=*;<-loopback>',
    '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    // Its sandbox does not start as root.
    ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
  ];
  const options = { env: { PATH: process.env.PATH, HOME: home }, timeout: TIMEOUT_MS };
  try {
    return (await promisify(execFile)('chromium', [...flags, '--dump-dom', url], options)).stdout;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ENOENT') throw error;
    throw new Error('chromium is not installed. Run scripts/setup --tests first.');
  }
}
