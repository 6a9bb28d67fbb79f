export type Kernels = never;
