// Finds the programs in a page. The first line of a `ts` block says what it is:
//
//   // tsmpi run -n 2 --check a.ts    a program and its command, which may also begin with `node`
//   // a.ts                           a program or module that others can name; it runs on 4 ranks
//   // Continued                      more of the program before it
//   anything else                     a program for 4 ranks
//
// A `text` block right after a program is what it prints, in any order of lines.
import { tokensOf } from './pages.js';

function commandOf(code, line) {
  const command = /^\/\/ ((?:tsmpi run|node) .*\.ts)\n/.exec(code)?.[1];
  const name = /^\/\/ (\S+\.ts)\n/.exec(code)?.[1] ?? `line-${line}.ts`;
  return (command ?? `tsmpi run -n 4 ${name}`).split(' ');
}

export function programsOf(page) {
  const programs = [];
  const tokens = tokensOf(page);
  for (const [index, { info, content, map }] of tokens.entries()) {
    if (info !== 'ts' && info !== 'typescript') continue;
    const line = map[0] + 2;
    if (!content.startsWith('// Continued\n')) {
      const command = commandOf(content, line);
      programs.push({ page, command, name: command.at(-1), code: '', aligned: '' });
    }
    const program = programs.at(-1);
    if (program === undefined) throw new Error(`${page}:${line} has no program to continue.`);
    program.code += content;
    // The same code on the lines that it has in the page, so that the compiler's errors point there.
    program.aligned += '\n'.repeat(line - program.aligned.split('\n').length) + content;
    if (tokens[index + 1]?.info === 'text') program.output = tokens[index + 1].content;
  }
  return programs;
}
