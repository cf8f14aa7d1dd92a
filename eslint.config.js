import js from '@eslint/js';
import typescript from 'typescript-eslint';

export default [
  // Everything but the TypeScript folders, so that eslint never walks the build folder.
  {
    ignores: [
      '*',
      '!{js,tools,e2e,web,scripts}/',
      '!*.config.js',
      'scripts/*',
      '!scripts/{src,e2e}/',
    ],
  },
  js.configs.recommended,
  ...typescript.configs.recommended,
  {
    files: ['*/src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
];
