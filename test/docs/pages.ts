import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import MarkdownIt from 'markdown-it';
import { root } from '../launcher/support.js';

const pagesIn = (folder) =>
  readdirSync(join(root, folder), { recursive: true })
    .filter((path) => path.endsWith('.md') && !/^api\/|node_modules/.test(path))
    .map((path) => join(folder, path));

/** The manual's pages, as paths from the root. */
export const pages = ['README.md', ...pagesIn('docs'), ...pagesIn('examples')];

export const tokensOf = (page) => new MarkdownIt({ html: true }).parse(readFileSync(join(root, page), 'utf8'), {});
