// libfabric's binary interface on 64-bit Linux. A test compares it with the headers.

/** Version 1.9 of the interface, which every later library serves with these layouts. */
export const VERSION = (1 << 16) | 9;
export const EAGAIN = -11;

/** Byte offsets in libfabric's structures, and their sizes where we allocate them. */
export const LAYOUT = {
  fi_info: {
    next: 0,
    caps: 8,
    mode: 16,
    addr_format: 24,
    src_addr: 48,
    tx_attr: 72,
    rx_attr: 80,
    ep_attr: 88,
    domain_attr: 96,
    fabric_attr: 104,
  },
  fi_tx_attr: { msg_order: 24, inject_size: 40 },
  fi_rx_attr: { msg_order: 24 },
  fi_ep_attr: { type: 0, max_msg_size: 16 },
  fi_domain_attr: { name: 8, threading: 16, resource_mgmt: 28, mr_mode: 36 },
  fi_fabric_attr: { prov_name: 16 },
  fi_cq_attr: { size: 0, format: 16, wait_obj: 20, sizeof: 40 },
  fi_av_attr: { count: 8, sizeof: 48 },
  fi_cq_msg_entry: { op_context: 0, len: 16, sizeof: 24 },
  fi_cq_err_entry: { op_context: 0, err: 56, sizeof: 80 },
  fi_context2: { sizeof: 64 },
  fid: { ops: 16 },
  fid_fabric: { ops: 24 },
  fid_domain: { ops: 24, mr: 32 },
  fid_av: { ops: 24 },
  fid_cq: { ops: 24 },
  fid_ep: { cm: 32, msg: 40 },
  fid_mr: { mem_desc: 24 },
  fi_ops: { close: 8, bind: 16, control: 24 },
  fi_ops_fabric: { domain: 8, trywait: 40 },
  fi_ops_domain: { av_open: 8, cq_open: 16, endpoint: 24 },
  fi_ops_mr: { reg: 8 },
  fi_ops_av: { insert: 8 },
  fi_ops_cq: { read: 8, readerr: 24 },
  fi_ops_cm: { getname: 16 },
  fi_ops_msg: { recv: 8, send: 32, inject: 56 },
} as const;

/** The constants of libfabric that we use, without their `FI_`. */
export const FI = {
  MSG: 2n,
  RECV: 1n << 10n,
  SEND: 1n << 11n,
  CONTEXT: 1n << 59n,
  CONTEXT2: 1n << 52n,
  ORDER_SAS: 1n << 8n,
  EP_RDM: 3,
  THREAD_DOMAIN: 3,
  RM_ENABLED: 2,
  MR_LOCAL: 1 << 2,
  MR_VIRT_ADDR: 1 << 4,
  MR_ALLOCATED: 1 << 5,
  MR_PROV_KEY: 1 << 6,
  MR_ENDPOINT: 1 << 9,
  SOCKADDR: 1,
  SOCKADDR_IN6: 3,
  CQ_FORMAT_MSG: 2,
  WAIT_NONE: 0,
  WAIT_FD: 3,
  GETWAIT: 5,
  ENABLE: 6,
  EAVAIL: 259,
} as const;
