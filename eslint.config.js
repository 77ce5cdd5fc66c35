import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';
import imports from './scripts/lint-imports.js';

const SHARED = ['protocol', 'process', 'text'];
/** In each folder, imports point down these chains. */
const CHAINS = {
  src: [
    ['watch', 'cli', 'coordinator', 'report', ...SHARED],
    ['worker.ts', 'worker', 'frontend', 'ros', 'testing', 'launch', ...SHARED],
    ['worker.ts', 'index.ts', 'frontend', 'ros', 'testing', 'launch', ...SHARED],
  ],
  'src/launch': [
    ['actions', 'ready', 'events', 'substitutions', 'model', 'processes', 'output', 'input'],
    ['engine', 'model', 'processes', 'output', 'input'],
  ],
  'src/ros': [
    ['public.ts', 'augmentations.ts', 'test-node', 'nodes', 'parameters', 'workspace'],
    ['public.ts', 'augmentations.ts', 'test-node', 'transforms', 'messages', 'middleware', 'workspace'],
    ['editor', 'messages', 'workspace'],
    ['evidence', 'test-node', 'nodes'],
    ['evidence', 'comparing', 'sensors', 'messages'],
    ['public.ts', 'comparing', 'sensors', 'messages'],
    ['public.ts', 'augmentations.ts', 'test-node', 'bags', 'messages', 'workspace'],
    ['public.ts', 'comparing', 'bags', 'messages'],
  ],
  'src/ros/test-node': [['ready-made', 'fixture', 'actions', 'replay', 'network', 'driver']],
};

const CLAUSES = 'LogicalExpression[operator!="??"]';
/** What a formatter lets through, though it puts several thoughts on one line. */
const ONE_THOUGHT = {
  'max-len': ['error', { code: 120, ignoreRegExpLiterals: true, ignorePattern: 'eslint-' }],
  'no-nested-ternary': 'error',
  'no-sequences': ['error', { allowInParentheses: false }],
  'no-restricted-syntax': [
    'error',
    {
      selector: `${CLAUSES} > ${CLAUSES} > ${CLAUSES}, ${CLAUSES}[left.type="LogicalExpression"][right.type="LogicalExpression"]`,
      message: 'Name the parts of a condition with four clauses.',
    },
    {
      selector: 'UnaryExpression[operator="void"] > :not(CallExpression)',
      message: 'Call a method that says what it does, or write a statement.',
    },
    {
      selector: ':not(ExpressionStatement, ForStatement, ArrowFunctionExpression) > AssignmentExpression[operator="="]',
      message: 'Assign in a statement of its own.',
    },
  ],
};

export default typescript.config(
  { ignores: ['dist', '**/build', '**/install', '**/log'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      curly: ['error', 'multi-line'],
      // Prettier decides where lines break.
      'no-unexpected-multiline': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  { files: ['src/**/*.ts', 'scripts/**/*.js', 'bench/*.js'], rules: ONE_THOUGHT },
  {
    files: ['src/**/*.ts'],
    plugins: { imports },
    rules: {
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      'imports/direction': ['error', CHAINS],
      'imports/no-circle': 'error',
    },
  },
  { files: ['examples/**'], rules: { 'max-len': ['error', { code: 100 }] } },
  {
    files: ['bin/*.js'],
    languageOptions: { sourceType: 'commonjs' },
    rules: { '@typescript-eslint/no-require-imports': 'off' },
  },
);
