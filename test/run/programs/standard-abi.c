// A library with MPI 5.0's standard ABI, for the calls that hpts makes, on top of MPICH. It aborts on any other handle.
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

typedef uintptr_t Handle;
typedef struct { int source, tag, error, hidden[5]; } Status;

static void *mpich;
#define CALL(name, ...) ((int (*)())dlsym(mpich, "P" #name))(__VA_ARGS__)

static int expect(int holds, int value) {
  if (!holds) abort();
  return value;
}
static int comm(Handle h) { return expect(h == 0x101, 0x44000000); }
static int op(Handle h) { return expect(h == 0x21, 0x58000003); }
static int type(Handle h) { return h == 0x209 ? 0x4c000405 : expect(h == 0x247, 0x4c00010d); }
static int source(int rank) { return rank == -1 ? -2 : expect(rank >= 0, rank); }
// MPICH's status is five ints, with the source third.
static int reveal(Status *status) { return status->source = status->hidden[2], 0; }

int MPI_Abi_get_version(int *major, int *minor) { return *major = VERSION, *minor = 0; }
int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
  mpich = dlopen("libmpich.so.12", RTLD_NOW);
  fputs("standard ABI\n", stderr);
  return CALL(MPI_Init_thread, argc, argv, expect(required == 1024, 1), provided);
}
int MPI_Finalize(void) { return CALL(MPI_Finalize); }
int MPI_Abort(Handle c, int code) { return getenv("ABORT_RETURNS") ? 0 : CALL(MPI_Abort, comm(c), code); }
int MPI_Comm_rank(Handle c, int *rank) { return CALL(MPI_Comm_rank, comm(c), rank); }
int MPI_Comm_size(Handle c, int *size) { return CALL(MPI_Comm_size, comm(c), size); }
#define TRANSFER(name) \
  int name(void *data, int count, Handle t, int peer, int tag, Handle c, Handle *request) { \
    *request = 0; \
    return ((int (*)())dlsym(mpich, "P" #name))(data, count, type(t), peer, tag, comm(c), request); \
  }
TRANSFER(MPI_Isend)
TRANSFER(MPI_Issend)
TRANSFER(MPI_Irecv)
int MPI_Test(Handle *request, int *flag, Status *s) { return CALL(MPI_Test, request, flag, s->hidden), reveal(s); }
int MPI_Iprobe(int from, int tag, Handle c, int *flag, Status *s) {
  return CALL(MPI_Iprobe, source(from), tag, comm(c), flag, s->hidden), reveal(s);
}
int MPI_Get_count(Status *s, Handle t, int *count) { return CALL(MPI_Get_count, s->hidden, type(t), count); }
int MPI_Iallreduce(void *in, void *out, int count, Handle t, Handle o, Handle c, Handle *request) {
  return CALL(MPI_Iallreduce, in, out, count, type(t), op(o), comm(c), request);
}
int MPI_Ibarrier(Handle c, Handle *request) { return CALL(MPI_Ibarrier, comm(c), request); }
int MPI_Get_library_version(char *text, int *length) { return CALL(MPI_Get_library_version, text, length); }
