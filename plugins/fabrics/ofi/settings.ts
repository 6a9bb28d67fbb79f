import { setting, type SettingValues } from '../../../core/index.js';
import { tcpSettings, type TcpOptions } from '../common/sockets/settings.js';

/**
 * The settings of {@link ofi}.
 * @group Stacks
 */
export interface OfiOptions extends TcpOptions {
  /**
   * libfabric's provider, such as `'verbs'`, `'efa'`, `'cxi'` or `'tcp'`. Naming one makes this the fabric between
   * ranks that share no memory. By default, libfabric's first choice, or `'tcp'` for a job on one machine.
   * @default ''
   */
  readonly provider?: string;
  /**
   * The provider's domain, which is usually a network card, as `fi_info` names it.
   * @default ''
   */
  readonly domain?: string;
  /**
   * The name or path of the library.
   * @default 'libfabric.so.1'
   */
  readonly library?: string;
}

export const settings = {
  provider: setting.text({
    help: "libfabric's provider, such as verbs, efa, cxi or tcp. Naming one puts ofi in the place of the fabric tcp.",
    default: '',
  }),
  domain: setting.text({ help: "The provider's domain, usually a network card, as fi_info names it.", default: '' }),
  library: setting.text({ help: 'The name or path of libfabric.', default: 'libfabric.so.1' }),
  ...tcpSettings,
};

export type OfiSettings = SettingValues<typeof settings>;
