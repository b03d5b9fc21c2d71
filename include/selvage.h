/* selvage: hyperbolic systems with stiff sources, at high order up to any boundary. */
#ifndef SELVAGE_H
#define SELVAGE_H

typedef enum {
    SLV_OK = 0,
    SLV_FAILED = 1,      /* the run, the compiler or the file system failed */
    SLV_BAD_INPUT = 2,   /* the case or an argument is wrong */
    SLV_INTERRUPTED = 3, /* the caller asked the run to stop */
    SLV_NO_MEMORY = 4
} slv_status;

/* Filled in by a call that does not return SLV_OK. */
typedef struct {
    slv_status status;
    char message[2048];
} slv_error;

#endif
