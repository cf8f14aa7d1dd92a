/** Prints results as Markdown, which reads well in a terminal and can be pasted into the manual. */

/** A target or a promise, and what a run showed of it. */
export interface Finding {
  what: string;
  figure: string;
  held: boolean;
}

/** Says what is going on, apart from the results. */
export function say(line: string): void {
  console.error(`==> ${line}`);
}

export function printTable(head: string[], rows: string[][]): void {
  const line = (cells: string[]): string => `| ${cells.join(' | ')} |`;
  console.log(['', line(head), `|${'---|'.repeat(head.length)}`, ...rows.map(line), ''].join('\n'));
}

/** Prints the findings under the heading `kind`, and says whether all of them held. */
export function printFindings(kind: string, findings: Finding[]): boolean {
  printTable(
    [kind, 'Measured', 'Held'],
    findings.map(({ what, figure, held }) => [what, figure, held ? 'yes' : '**no**']),
  );
  return findings.every(({ held }) => held);
}
