/* files-peer write|read PATH: the external32 file of files.test.ts, by MPICH. Ranks take turns, two items at a time. */
#include <mpi.h>
#include <stdio.h>
#include <string.h>

#define ITEMS 12

static int rank, size, writing, wrong;

static void section(MPI_File file, MPI_Offset disp, MPI_Datatype type, const void *expected) {
  int width, whole = 2 * size, part = 2, first = 2 * rank;
  char found[8 * ITEMS] = {0};
  MPI_Datatype own;
  MPI_Type_size(type, &width);
  MPI_Type_create_subarray(1, &whole, &part, &first, MPI_ORDER_C, type, &own);
  MPI_Type_commit(&own);
  MPI_File_set_view(file, disp, type, own, "external32", MPI_INFO_NULL);
  if (writing) {
    MPI_File_write_all(file, expected, ITEMS, type, MPI_STATUS_IGNORE);
  } else {
    MPI_File_read_all(file, found, ITEMS, type, MPI_STATUS_IGNORE);
    if (memcmp(found, expected, width * ITEMS) != 0) wrong = printf("the section at %lld differs\n", (long long)disp);
  }
  MPI_Type_free(&own);
}

int main(int argc, char **argv) {
  short shorts[ITEMS];
  int ints[ITEMS];
  float floats[ITEMS];
  double doubles[ITEMS];
  MPI_File file;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  writing = strcmp(argv[1], "write") == 0;
  for (int i = 0; i < ITEMS; i++) {
    int place = (i / 2 * size + rank) * 2 + i % 2;
    shorts[i] = 259 * place - 3000;
    ints[i] = 65539 * place - 70000;
    floats[i] = place / 4.0f - 1;
    doubles[i] = place / 7.0 - 1;
  }
  MPI_File_set_errhandler(MPI_FILE_NULL, MPI_ERRORS_ARE_FATAL);
  MPI_File_open(MPI_COMM_WORLD, argv[2], writing ? MPI_MODE_CREATE | MPI_MODE_WRONLY : MPI_MODE_RDONLY, MPI_INFO_NULL, &file);
  section(file, 0, MPI_SHORT, shorts);
  section(file, 1000, MPI_INT, ints);
  section(file, 2000, MPI_FLOAT, floats);
  section(file, 3000, MPI_DOUBLE, doubles);
  MPI_File_close(&file);
  MPI_Finalize();
  return wrong != 0;
}
