/* The C side of point-to-point.ts. */
#include "../harness/bench.h"

enum { CACHE_LINE = 64 };

static int count;
static double *outgoing, *incoming;

static void allocate(long bytes) {
  count = bytes / 8;
  outgoing = new_pattern(count);
  incoming = row_alloc(bytes);
}

static bool check_incoming(void) { return check_and_wipe(incoming, count, from_partner); }

static void pingpong_step(long iteration) { round_trip(outgoing, incoming, count, MPI_DOUBLE); }

KERNEL(pingpong) {
  allocate(atol(argument));
  return (Kernel){pingpong_step, check_incoming};
}

static long sent;
static int differences;

static void fresh_step(long iteration) {
  int bytes = count * 8;
  for (int sender = 0; sender < 2; sender++) {
    int stamp = sent++ % 255 + 1;
    if (sender == rank) {
      memset(outgoing, stamp, bytes);
      MPI_Send(outgoing, bytes, MPI_BYTE, 1 - sender, 0, MPI_COMM_WORLD);
    } else {
      MPI_Recv(incoming, bytes, MPI_BYTE, sender, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      int seen = 0;
      for (int at = 0; at < bytes; at += CACHE_LINE) seen |= ((unsigned char *)incoming)[at] ^ stamp;
      differences |= seen;
    }
  }
}

static bool fresh_check(void) { return differences == 0; }

KERNEL(fresh) {
  allocate(atol(argument));
  return (Kernel){fresh_step, fresh_check};
}

static void exchange_step(long iteration) {
  MPI_Sendrecv(outgoing, count, MPI_DOUBLE, 1 - rank, 0, incoming, count, MPI_DOUBLE, 1 - rank, 0, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
}

KERNEL(exchange) {
  allocate(atol(argument));
  return (Kernel){exchange_step, check_incoming};
}

static MPI_Request *requests;

static void rate_step(long iteration) {
  for (int slot = 0; slot < count; slot++) {
    if (rank == 0) MPI_Isend(&outgoing[slot], 1, MPI_DOUBLE, 1, 0, MPI_COMM_WORLD, &requests[slot]);
    else MPI_Irecv(&incoming[slot], 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD, &requests[slot]);
  }
  MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
  if (rank == 0) MPI_Recv(NULL, 0, MPI_BYTE, 1, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  else MPI_Send(NULL, 0, MPI_BYTE, 0, 1, MPI_COMM_WORLD);
}

static bool rate_check(void) { return rank == 0 || check_incoming(); }

KERNEL(rate) {
  allocate(8 * atol(argument));
  requests = row_alloc(count * sizeof(MPI_Request));
  return (Kernel){rate_step, rate_check};
}
