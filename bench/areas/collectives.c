/* The C side of collectives.ts. */
#include "../harness/bench.h"

static const double LATE_SECONDS = 0.001;

static int block;
static double *outgoing, *incoming;

static void allocate(const char *block_bytes, int blocks) {
  block = atol(block_bytes) / 8;
  outgoing = new_pattern(block * blocks);
  incoming = row_alloc(block * blocks * sizeof(double));
}

static void barrier_step(long iteration) { MPI_Barrier(MPI_COMM_WORLD); }

static bool waits_for(int late) {
  if (rank == late) MPI_Recv(NULL, 0, MPI_BYTE, 1 - late, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  double start = MPI_Wtime();
  if (rank != late) MPI_Send(NULL, 0, MPI_BYTE, late, 0, MPI_COMM_WORLD);
  else while (MPI_Wtime() - start < LATE_SECONDS) continue;
  MPI_Barrier(MPI_COMM_WORLD);
  return MPI_Wtime() - start >= LATE_SECONDS;
}

static bool barrier_check(void) { return waits_for(0) && waits_for(1); }

KERNEL(barrier) { return (Kernel){barrier_step, barrier_check}; }

static void allreduce_step(long iteration) {
  MPI_Allreduce(outgoing, incoming, block, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static double sum_at(long index) { return size * (pattern_at(0, index) + pattern_at(size - 1, index)) / 2; }

static bool allreduce_check(void) { return check_and_wipe(incoming, block, sum_at); }

KERNEL(allreduce) {
  allocate(argument, 1);
  return (Kernel){allreduce_step, allreduce_check};
}

static void bcast_step(long iteration) {
  int root = iteration % 2;
  MPI_Bcast(root == rank ? outgoing : incoming, block, MPI_DOUBLE, root, MPI_COMM_WORLD);
}

static bool bcast_check(void) { return check_and_wipe(incoming, block, from_partner); }

KERNEL(bcast) {
  allocate(argument, 1);
  return (Kernel){bcast_step, bcast_check};
}

static void alltoall_step(long iteration) {
  MPI_Alltoall(outgoing, block, MPI_DOUBLE, incoming, block, MPI_DOUBLE, MPI_COMM_WORLD);
}

static double transposed_at(long index) { return pattern_at(index / block, rank * block + index % block); }

static bool alltoall_check(void) { return check_and_wipe(incoming, block * size, transposed_at); }

KERNEL(alltoall) {
  allocate(argument, size);
  return (Kernel){alltoall_step, alltoall_check};
}
