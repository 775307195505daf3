/* Starts a COBOL program as z/OS would, and reports on descriptor 3 what the simulator must know of the run. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <libcob.h>

#define REPORT 3
#define DDNAME(file) (int)(file)->assign->size, (file)->assign->data

/* An exit status has eight bits, and a return code twelve. */
static void report_code(int code, void *unused) { dprintf(REPORT, "RC %d\n", code); }

static void stop(void) {
  cob_tidy();
  fflush(NULL);
  _exit(1);
}

int CEE3ABD(unsigned char *code) {
  dprintf(REPORT, "ABEND %d\n", (code[2] << 8 | code[3]) & 4095);
  stop();
}

/* These two stand before libcob's own. FD_name holds the data set's format, such as F80, where it has one. */
void cob_open(cob_file *file, const int mode, const int sharing, cob_field *status) {
  char name[64];
  snprintf(name, sizeof name, "FD_%.*s", DDNAME(file));
  const char *format = getenv(name);
  char kind = file->record_min == file->record_max ? 'F' : 'V';
  int fits = !format || (format[0] == kind && atoi(format + 1) == file->record_max);
  int sequential = file->organization == COB_ORG_SEQUENTIAL;
  const char *event = !sequential ? "ORGANIZATION" : fits ? "OPEN" : "MISMATCH";
  dprintf(REPORT, "%s %.*s %d %c %zu\n", event, DDNAME(file), mode, kind, file->record_max);
  if (!sequential || !fits) stop();
  ((typeof(cob_open) *)dlsym(RTLD_NEXT, "cob_open"))(file, mode, sharing, status);
}

/* GnuCOBOL advances with line feeds, where z/OS puts a control character before the record. */
void cob_write(cob_file *file, cob_field *record, const int options, cob_field *status, const unsigned int check) {
  if (options & COB_WRITE_BEFORE) dprintf(REPORT, "BEFORE\n");
  if (options & COB_WRITE_AFTER) {
    dprintf(REPORT, "ADVANCE %.*s %d\n", DDNAME(file), options & COB_WRITE_PAGE ? -1 : options & COB_WRITE_MASK);
  }
  ((typeof(cob_write) *)dlsym(RTLD_NEXT, "cob_write"))(file, record, 0, status, check);
}

int main(int count, char **words) {
  /* The PARM follows its length, in a halfword. */
  unsigned char parm[102] = {0};
  FILE *file = fopen("parm", "rb");
  parm[1] = fread(parm + 2, 1, 100, file);
  void *arguments[] = {parm};
  cob_init(0, NULL);
  on_exit(report_code, NULL);
  cob_stop_run(cob_call(words[1], 1, arguments));
}
