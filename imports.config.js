/** Which TypeScript may import which. dependency-cruiser holds the code to it in `npm run lint`. */

/** Each folder with TypeScript, and the others that it may import. */
const MAY_IMPORT = {
  js: [],
  web: ['js'],
  tools: ['js'],
  e2e: ['js', 'tools'],
  'scripts/src': ['js', 'tools'],
  'scripts/e2e': ['e2e'],
};

const FOLDERS = Object.keys(MAY_IMPORT);
const within = (folders) => `^(${folders.join('|')})/`;

const directions = Object.entries(MAY_IMPORT).map(([folder, allowed]) => ({
  name: 'wrong-way',
  comment: `Of our other folders, ${folder}/ may import ${allowed.join(' and ') || 'none'}.`,
  from: { path: within([folder]) },
  to: { path: within(FOLDERS), pathNot: within([folder, ...allowed]) },
}));

const rules = [
  ...directions,
  {
    name: 'circle',
    comment: 'Move what these modules share into one that imports none of them.',
    from: {},
    to: { circular: true },
  },
  {
    name: 'unresolved',
    comment:
      'An import that leads nowhere cannot be checked. Is it in the `exports` of its package?',
    from: {},
    to: { couldNotResolve: true },
  },
  {
    name: 'not-by-name',
    comment: "Import the library as 'tollfree', as its users do.",
    from: { pathNot: within(['js']) },
    to: { path: within(['js']), dependencyTypes: ['local'], dependencyTypesNot: ['aliased'] },
  },
  {
    name: 'library-starts-process',
    comment: 'Starting programs belongs in tools/src/stage/.',
    from: { path: within(['js']) },
    to: { path: '^(node:)?child_process$' },
  },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    // Counts imports of types alone too.
    tsPreCompilationDeps: true,
    // Reads no other folder, and so never walks the build folder.
    doNotFollow: { path: [`^(?!(${FOLDERS.join('|')})(/|$)|scripts$)`, 'node_modules'] },
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default'],
    },
  },
};
