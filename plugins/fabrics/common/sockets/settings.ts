import { setting, type SettingValues } from '../../../../core/index.js';

/**
 * The settings of {@link tcp}, which {@link ofi} has too for its own TCP connections.
 * @group Stacks
 */
export interface TcpOptions {
  /**
   * The interfaces or subnets to use between machines, best first, as in `'ib0,10.1.0.0/16'`. By default, a subnet that
   * all machines are on. A job on one machine always uses loopback.
   * @default ''
   */
  readonly interface?: string;
  /**
   * The version of IP. `'any'` prefers IPv4.
   * @default 'any'
   */
  readonly family?: 'any' | 'ipv4' | 'ipv6';
  /**
   * The seconds for which a peer's machine may be silent before the job ends. A rank that computes is not silent.
   * @default 60
   */
  readonly timeout?: number;
}

export const tcpSettings = {
  interface: setting.text({
    help: 'The interfaces or subnets to use between machines, best first, as in ib0,10.1.0.0/16.',
    default: '',
  }),
  family: setting.choice(['any', 'ipv4', 'ipv6'], { help: 'The version of IP; any prefers IPv4.', default: 'any' }),
  timeout: setting.integer({
    help: "The seconds for which a peer's machine may be silent before the job ends.",
    default: 60,
    min: 4,
    max: 86_400,
  }),
};

export interface TcpSettings extends SettingValues<typeof tcpSettings> {
  /** The plugin that they belong to, for errors to name. */
  readonly fabric: string;
}
