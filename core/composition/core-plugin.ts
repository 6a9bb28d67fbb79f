import { definePlugin, type Plugin } from '../contracts/plugin.js';
import { setting, type SettingValues } from '../settings/setting.js';

const settings = {
  spinMicroseconds: setting.integer({
    help: 'The longest that a waiting rank polls before it sleeps. Ranks that outnumber the cores do not spin.',
    default: 2000,
    min: 0,
    max: 10_000_000,
  }),
  yield: setting.boolean({
    help: 'Give up the core when waiting, as ranks that outnumber the cores do.',
    default: false,
    aliases: ['MPICH_CPU_YIELD'],
  }),
  asyncProgress: setting.choice(['auto', 'on', 'off'], {
    help: 'Interrupt a rank that computes, so that its operations advance. With auto, in jobs that use a network.',
    default: 'auto',
  }),
  asyncProgressPercent: setting.integer({
    help: 'The part of its time that a computing rank may lose to those interrupts, besides moving data.',
    default: 2,
    min: 1,
    max: 100,
  }),
  bsendLimit: setting.bytes({
    help: 'Room for the copies that buffered sends keep, until bufferAttach sets another amount.',
    default: 256 * 2 ** 20,
    min: 0,
    max: 2 ** 40,
  }),
  selfLimit: setting.bytes({
    help: 'Room for the messages that a rank has sent to itself and not yet received.',
    default: 64 * 2 ** 20,
    min: 0,
    max: 2 ** 40,
  }),
};

/** The values of the core's own settings. */
export type CoreSettings = SettingValues<typeof settings>;

/** Declares the core's settings, in the way that any plugin does. */
export function corePlugin(): Plugin {
  return definePlugin({
    kind: 'service',
    name: 'core',
    description: 'Waiting, buffered sends and messages to self',
    settings,
    create: (values) => values,
  });
}
