/* ratrec: exact rational functions over Q from their values modulo primes.
 *
 * A call that can fail returns a status, and ratrec_error() then says why. Its results are written through its last
 * arguments, and only on success. A null pointer is RATREC_INPUT, except that the free functions ignore one. Strings
 * are UTF-8. An object may be used by one thread at a time; a job that is not being changed may be used by many.
 */
#ifndef RATREC_H
#define RATREC_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases may add statuses. */
typedef int ratrec_status;
enum {
    RATREC_OK = 0,
    RATREC_INPUT = 1,     /* An argument, an option or a text is at fault. */
    RATREC_UNDEFINED = 2, /* The black box fails at every point. */
    RATREC_LIMIT = 3,     /* A limit on degrees, primes, probes or memory was reached. */
    RATREC_BLACK_BOX = 4, /* The callback gave up, or its values are those of no rational function. */
    RATREC_IO = 5,        /* A checkpoint could not be written. */
    RATREC_CANCELLED = 6,
    RATREC_NO_RESULT = 7, /* The input is fine, but nothing fits it. */
    RATREC_INTERNAL = 8   /* A fault in ratrec itself. */
};

/* The message of this thread's last failure. It lasts until the next one. */
const char *ratrec_error(void);
/* Frees a string that a call wrote through a char **. */
void ratrec_string_free(char *string);

/* Jobs hold the options. */
typedef struct ratrec_job ratrec_job;
ratrec_job *ratrec_job_new(void);
void ratrec_job_free(ratrec_job *job);
/* Sets what the command's flag `--name value` sets, such as ("vars", "x,y") or ("factored", "true"). */
ratrec_status ratrec_job_set(ratrec_job *job, const char *name, const char *value);
/* Ends this job's runs, present and future. Any thread or signal handler may call it. */
void ratrec_job_cancel(const ratrec_job *job);

typedef struct ratrec_results ratrec_results;

/* Brings expressions, separated by `;`, into lowest terms. */
ratrec_status ratrec_simplify(const ratrec_job *job, const char *text, ratrec_results **results);

/* A batch of points, and room for their values. */
typedef struct {
    uint64_t prime;         /* Below 2^63, or of the option "prime-bits". */
    size_t count;           /* The number of points. */
    const uint64_t *points; /* Variable j of point i is points[i * variables + j]. */
    uint64_t *values;       /* Write output j of point i, below the prime, to values[i * outputs + j]. */
    uint8_t *failed;        /* All 0. Set failed[i] if point i cannot be evaluated, as at a pole. */
} ratrec_batch;

/* Fills in a batch and returns 0, or returns anything else to end the run. It must not throw or jump out. */
typedef int (*ratrec_callback)(void *context, const ratrec_batch *batch);

/* Reconstructs every output of a callback, which is called on this thread only. */
ratrec_status ratrec_reconstruct(const ratrec_job *job, size_t variables, size_t outputs, ratrec_callback callback,
                                 void *context, ratrec_results **results);

/* The same with the loop in your hands: start, then ask and tell until a batch has no points, then finish. */
typedef struct ratrec_session ratrec_session;
ratrec_status ratrec_session_start(const ratrec_job *job, size_t variables, size_t outputs, ratrec_session **session);
/* Waits for the next batch. Its arrays belong to the session, and last until it is told or freed. */
ratrec_status ratrec_session_ask(ratrec_session *session, ratrec_batch *batch);
/* Says that the batch is filled in. */
ratrec_status ratrec_session_tell(ratrec_session *session);
/* The outcome. If the run still had questions, that is RATREC_CANCELLED. */
ratrec_status ratrec_session_finish(ratrec_session *session, ratrec_results **results);
/* Ends the run if it has not ended. */
void ratrec_session_free(ratrec_session *session);

void ratrec_results_free(ratrec_results *results);
size_t ratrec_results_count(const ratrec_results *results);
size_t ratrec_results_variables(const ratrec_results *results);
/* A variable's name. */
ratrec_status ratrec_results_variable(const ratrec_results *results, size_t index, char **name);
/* All results as the command prints them with `--format FORMAT`. */
ratrec_status ratrec_results_text(const ratrec_results *results, const char *format, char **text);
/* One result, with no label or terminator. */
ratrec_status ratrec_result_text(const ratrec_results *results, size_t index, const char *format, char **text);
/* The remarks, one on each line. */
ratrec_status ratrec_results_remarks(const ratrec_results *results, char **text);
/* The JSON that `--stats` writes. */
ratrec_status ratrec_results_statistics(const ratrec_results *results, char **text);

/* An expanded polynomial with integer coefficients, by rising degree. */
typedef struct {
    size_t count;
    const uint32_t *exponents;       /* Term i has variable j to the power exponents[i * variables + j]. */
    const char *const *coefficients; /* In decimal, as GMP's mpz_set_str reads them. */
} ratrec_terms;

/* One result as a quotient in lowest terms. The arrays belong to the results. A result that is a sum, such as a series
 * or partial fractions, is RATREC_INPUT; the format "json" has its terms. */
ratrec_status ratrec_result_terms(ratrec_results *results, size_t index, ratrec_terms *numerator,
                                  ratrec_terms *denominator);

#ifdef __cplusplus
}
#endif
#endif
