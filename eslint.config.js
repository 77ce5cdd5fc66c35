import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Imports point down these chains, which share only `protocol` and `process`.
const SHARED = ['protocol', 'process'];
const CHAINS = [
  ['cli', 'coordinator', 'report', ...SHARED],
  ['worker', 'frontend', 'ros', 'testing', 'launch', ...SHARED],
];
const LAYERS = [...new Set(CHAINS.flat())];

const importRules = LAYERS.map((layer) => {
  const allowed = CHAINS.flatMap((chain) => (chain.includes(layer) ? chain.slice(chain.indexOf(layer)) : []));
  const forbidden = `^(\\.\\.\\u002F)+((${LAYERS.filter((other) => !allowed.includes(other)).join('|')})\\u002F|index\\.js)`;
  const message = `${layer} may import only from ${[...new Set(allowed)].join(', ')}.`;
  const imports =
    ':matches(ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration, TSImportType)';
  return {
    files: [`src/${layer}/**`],
    rules: { 'no-restricted-syntax': ['error', { selector: `${imports}[source.value=/${forbidden}/]`, message }] },
  };
});

export default typescript.config(
  { ignores: ['dist', '**/build', '**/install', '**/log'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      'no-unexpected-multiline': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['src/**/*.ts'], rules: { '@typescript-eslint/explicit-module-boundary-types': 'error' } },
  {
    files: ['bin/*.js'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
  importRules,
);
