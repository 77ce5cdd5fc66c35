// The pages of the manual, and the code in them.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './project.js';

export const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export const read = (page) => readFileSync(join(ROOT, page), 'utf8');

/** A page's blocks of code, in order. `path` is the file that the line above a block names, as in "`src/a.py`:". */
export const blocks = (page) =>
  [...read(page).matchAll(/^(?:`(\S+)`:\n\n)?```(\w*)\n([^]*?)^```/gm)].map(([, path, language, code]) => ({
    path,
    language,
    code,
  }));

export const samples = (page, language) =>
  blocks(page)
    .filter((block) => language === undefined || block.language === language)
    .map(({ code }) => code);
