import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../launcher/support.js';
import { pages, tokensOf } from './pages.js';

/** The relative links and images of a page, each as a path from the root and perhaps an anchor. */
function linksOf(page) {
  return tokensOf(page)
    .flatMap((token) => token.children ?? [])
    .map((token) => token.attrGet('href') ?? token.attrGet('src'))
    .filter((link) => link !== null && !URL.canParse(link))
    .map((link) => {
      const [path, anchor] = decodeURI(link).split('#');
      return { link, path: path === '' ? page : join(dirname(page), path), anchor };
    });
}

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(page) {
  return tokensOf(page)
    .filter((_, index, tokens) => tokens[index - 1]?.type === 'heading_open')
    .map(({ children }) => children.map(({ content }) => content).join(''))
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\p{L}\p{N} _-]/gu, '')
        .replaceAll(' ', '-'),
    );
}

const resolves = ({ path, anchor }) =>
  existsSync(join(root, path)) && (anchor === undefined || anchorsOf(path).includes(anchor));

test.each(pages)('every link of %s resolves', (page) => {
  expect(linksOf(page).filter((link) => !resolves(link))).toEqual([]);
});

test('every page can be reached from the README', () => {
  const reached = new Set(['README.md']);
  for (const page of reached) {
    for (const { path } of linksOf(page)) if (pages.includes(path)) reached.add(path);
  }
  expect(pages.filter((page) => !reached.has(page))).toEqual([]);
});
