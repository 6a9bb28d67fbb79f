// The example reads its class from the arguments, and a benchmark program is given none.
process.argv[2] = 'A';
await import('../../examples/nas/cg.js');

export {};
