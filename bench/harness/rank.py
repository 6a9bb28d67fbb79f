"""mpi4py's side of the benchmark. It takes and prints the same as rank.c. A kernel returns (step, check)."""

import math
import sys
from array import array

from mpi4py import MPI

world = MPI.COMM_WORLD
rank = world.rank
partner = 1 - rank


def pingpong(size):
    count = int(size) // 8
    outgoing, expected = (array('d', (owner * 2**24 + i + 1 for i in range(count))) for owner in (rank, partner))
    incoming = array('d', bytes(8 * count))

    def step(_):
        if rank == 0:
            world.Send(outgoing, 1, 0)
        world.Recv(incoming, partner, 0)
        if rank == 1:
            world.Send(outgoing, 0, 0)

    def check():
        right = memoryview(incoming) == memoryview(expected)
        incoming[:] = array('d', bytes(8 * count))
        return right

    return step, check


def small_object(_):
    wrong = 0

    def step(iteration):
        nonlocal wrong
        task = {'id': iteration, 'name': 'resize', 'weight': 0.75, 'shape': [640, 480, 3]}
        if rank == 0:
            world.send(task, 1, 0)
        got = world.recv(None, partner, 0)
        if rank == 1:
            world.send(task, 0, 0)
        if got['id'] != iteration or (iteration == 0 and got != task):
            wrong += 1

    return step, lambda: wrong == 0


KERNELS = {'pingpong': pingpong, 'small_object': small_object}


def measure(request, warm_up_seconds, sample_seconds, samples):
    name, _, argument = request.partition(':')
    step, check = KERNELS[name](argument)

    def sample(iterations):
        world.Barrier()
        start = MPI.Wtime()
        for iteration in range(iterations):
            step(iteration)
        seconds = world.allreduce(MPI.Wtime() - start, MPI.MAX)
        if not check():
            sys.exit(f'{request}: wrong data on rank {rank}')
        return seconds

    iterations, spent = 2, 0
    sample(iterations)
    while spent < warm_up_seconds:
        seconds = sample(iterations)
        spent += seconds
        iterations = 2 * math.ceil(iterations * min(8, sample_seconds / seconds) / 2)
    times = [sample(iterations) / iterations for _ in range(samples)]
    if rank == 0:
        print('samples', *times, flush=True)


for request in sys.argv[4:]:
    measure(request, float(sys.argv[1]), float(sys.argv[2]), int(sys.argv[3]))
