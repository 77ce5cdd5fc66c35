export default {
  printWidth: 120,
  singleQuote: true,
  // Text in a template literal is often a file that a test compares line by line.
  embeddedLanguageFormatting: 'off',
  // The examples are read on a web page.
  overrides: [{ files: 'examples/**', options: { printWidth: 100 } }],
};
