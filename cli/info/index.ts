// `tsmpi info`: the plugins of a stack and their settings, as a job started with the same flags would have them.
import type { Plugin } from '../../core/contracts/plugin.js';
import { variableOf, type ResolvedSetting } from '../../core/settings/resolve.js';
import { STACKS } from '../../plugins/stacks/index.js';
import { composeHere } from '../common/compose.js';
import { inColumns } from '../common/terminal.js';
import { refuse } from '../job/plan.js';
import { explain } from './explain.js';
import { CALL_FLAGS, type InfoFlags } from './flags.js';
import { settingsPage } from './settings-page.js';

const KIND_TITLES: Partial<Record<Plugin['kind'], string>> = {
  device: 'Devices',
  fabric: 'Fabrics',
  launcher: 'Launchers',
  algorithm: 'Collective algorithms',
  selection: 'Selection tables',
  driver: 'File-system drivers',
  exchange: 'Exchange kernels of two-phase I/O',
  tool: 'Tools',
  service: 'Services',
};

export async function info(flags: InfoFlags): Promise<void> {
  const composition = await composeHere(flags);
  if (flags.explain) return console.log(explain(composition, flags.explain, flags).join('\n'));
  const idle = CALL_FLAGS.find((name) => flags[name] !== undefined);
  if (idle) refuse(`--${idle} describes a call for --explain.`, 'Add --explain OPERATION, or leave it out.');
  const { stack, settings } = composition;
  const lines = flags.markdown
    ? settingsPage(stack.plugins, settings)
    : [
        `Stacks: ${Object.keys(STACKS).join(', ')}`,
        ...pluginList(stack.plugins),
        '',
        'Settings',
        ...settings.flatMap(settingLines),
      ];
  console.log(lines.join('\n'));
}

function pluginList(plugins: readonly Plugin[]): string[] {
  return Object.entries(KIND_TITLES).flatMap(([kind, title]) => {
    const own = plugins.filter((plugin) => plugin.kind === kind);
    const rows = own.map(({ name, description }) => ['', name, description]);
    return own.length === 0 ? [] : ['', title, ...inColumns(rows)];
  });
}

function settingLines({ name, setting, value, source }: ResolvedSetting): string[] {
  const origin = source === 'default' ? '' : `  (from ${source}; the default is ${setting.format(setting.default)})`;
  return [
    `  ${name} = ${setting.format(value)}${origin}`,
    `      ${setting.help}`,
    `      Takes ${setting.expects}. ${[variableOf(name), ...setting.aliases].join(' or ')}`,
  ];
}
