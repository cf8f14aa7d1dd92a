/** A certificate for an origin that speaks TLS. */
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Certificate } from 'tollfree-tools/stage/origin';

/** Makes an authority in `folder`, and a certificate from it for 127.0.0.1. */
export function makeCertificate(folder: string): Certificate {
  const issue = (name: string, ...args: string[]): unknown =>
    execFileSync(
      'openssl',
      [
        ...['req', '-x509', '-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:P-256', '-nodes'],
        ...['-days', '2', '-subj', `/CN=${name}`, '-keyout', `${name}.key`, '-out', `${name}.pem`],
        ...args,
      ],
      { cwd: folder, stdio: 'pipe' },
    );
  issue('ca');
  issue(
    'origin',
    ...['-CA', 'ca.pem', '-CAkey', 'ca.key'],
    ...['-addext', 'subjectAltName=IP:127.0.0.1', '-addext', 'basicConstraints=CA:FALSE'],
  );
  return {
    key: readFileSync(join(folder, 'origin.key')),
    cert: readFileSync(join(folder, 'origin.pem')),
    caFile: join(folder, 'ca.pem'),
  };
}
