// Asks libfabric for reliable, ordered datagrams, and chooses among its offers.
import { MpiError } from '../../../core/index.js';
import { addressBytes, isLoopback } from '../common/sockets/addresses.js';
import { FI, LAYOUT, VERSION } from './layout.js';
import { Struct, type Library } from './library.js';
import type { OfiSettings } from './settings.js';

const { fi_info: INFO, fi_domain_attr: DOMAIN } = LAYOUT;
const AF_INET = 2;

function hintsFor(library: Library, provider: string): Struct {
  const hints = new Struct(library.copyInfo(null));
  hints.at(INFO.caps).writeBigUInt64LE(FI.MSG);
  hints.at(INFO.mode).writeBigUInt64LE(FI.CONTEXT | FI.CONTEXT2);
  hints.follow(INFO.ep_attr).at(LAYOUT.fi_ep_attr.type).writeInt32LE(FI.EP_RDM);
  hints.follow(INFO.tx_attr).at(LAYOUT.fi_tx_attr.msg_order).writeBigUInt64LE(FI.ORDER_SAS);
  hints.follow(INFO.rx_attr).at(LAYOUT.fi_rx_attr.msg_order).writeBigUInt64LE(FI.ORDER_SAS);
  const domain = hints.follow(INFO.domain_attr);
  domain.at(DOMAIN.threading).writeInt32LE(FI.THREAD_DOMAIN);
  domain.at(DOMAIN.resource_mgmt).writeInt32LE(FI.RM_ENABLED);
  domain
    .at(DOMAIN.mr_mode)
    .writeInt32LE(FI.MR_LOCAL | FI.MR_VIRT_ADDR | FI.MR_ALLOCATED | FI.MR_PROV_KEY | FI.MR_ENDPOINT);
  // libfabric frees the name with the hints.
  const name = hints.follow(INFO.fabric_attr).at(LAYOUT.fi_fabric_attr.prov_name);
  if (provider !== '') name.writeBigUInt64LE(library.copyText(provider));
  return hints;
}

/** The IP address that an offer would listen on, if it has one. */
function ipOf(offer: Struct): Buffer | undefined {
  const format = offer.at(INFO.addr_format).readUInt32LE();
  const source = offer.follow(INFO.src_addr);
  if (format < FI.SOCKADDR || format > FI.SOCKADDR_IN6 || source.address === 0n) return undefined;
  return source.at(0).readUInt16LE() === AF_INET ? source.at(4, 4) : source.at(8, 16);
}

/** Gives an `fi_info`, which the caller frees. `host` is the address on which this rank listens for lifelines. */
export function chooseProvider(library: Library, settings: OfiSettings, host: string): Struct {
  const oneMachine = isLoopback(host);
  // Left to itself, libfabric might pick a provider that listens on the network.
  const provider = settings.provider || (oneMachine ? 'tcp' : '');
  const hints = hintsFor(library, provider);
  const list = new BigUint64Array(1);
  library.getInfo(VERSION, null, null, 0, hints.address, list);
  library.freeInfo(hints.address);

  const offers: Struct[] = [];
  for (let offer = new Struct(list[0]); offer.address !== 0n; offer = offer.follow(INFO.next)) offers.push(offer);
  const providerOf = (offer: Struct): string =>
    library.text(offer.follow(INFO.fabric_attr).follow(LAYOUT.fi_fabric_attr.prov_name));
  const domainOf = (offer: Struct): string => library.text(offer.follow(INFO.domain_attr).follow(DOMAIN.name));
  const isOnHost = (offer: Struct): boolean => ipOf(offer)?.equals(addressBytes(host)!) === true;
  const usable = offers
    .filter((offer) => settings.domain === '' || domainOf(offer) === settings.domain)
    .filter((offer) => (oneMachine ? isOnHost(offer) || ipOf(offer) === undefined : providerOf(offer) !== 'shm'));
  // libfabric lists its best provider first, once for each interface.
  const chosen = usable.find((offer) => providerOf(offer) === providerOf(usable[0]) && isOnHost(offer)) ?? usable.at(0);
  const info = chosen && new Struct(library.copyInfo(chosen.address));
  const names = new Set(offers.map((offer) => `${providerOf(offer)} on ${domainOf(offer)}`));
  if (list[0] !== 0n) library.freeInfo(list[0]);
  if (info !== undefined) return info;

  const problem =
    `libfabric has no reliable endpoint ${oneMachine ? 'that stays within this machine' : 'between machines'} ` +
    `for ofi.provider=${JSON.stringify(provider)} and ofi.domain=${JSON.stringify(settings.domain)}.`;
  const remedy = names.size > 0 ? `It offers ${[...names].join(', ')}.` : '"fi_info -t FI_EP_RDM" lists its providers.';
  throw new MpiError('MPI_ERR_ARG', problem, remedy, { call: 'init' });
}
