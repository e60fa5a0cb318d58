/* Every misuse and failure is a status with a message, and leaks nothing. */
#include <assert.h>
#include <ratrec.h>
#include <string.h>

#define FAILS(call, status, words) assert((call) == (status) && strstr(ratrec_error(), words))

static int gives_up(void *context, const ratrec_batch *batch) { return (void)context, (void)batch, 42; }
static int forgets(void *context, const ratrec_batch *batch) { return (void)context, (void)batch, 0; }
static int always_fails(void *context, const ratrec_batch *batch) {
    (void)context;
    memset(batch->failed, 1, batch->count);
    return 0;
}
static int cancels(void *job, const ratrec_batch *batch) {
    ratrec_job_cancel(job);
    memcpy(batch->values, batch->points, batch->count * sizeof(uint64_t));
    return 0;
}

int main(void) {
    ratrec_job *job = ratrec_job_new();
    ratrec_results *results = NULL;
    ratrec_session *session;
    ratrec_batch batch;
    ratrec_terms above, below;
    char *text;

    FAILS(ratrec_job_set(job, "colour", "red"), RATREC_INPUT, "no such option");
    FAILS(ratrec_job_set(job, "seed", NULL), RATREC_INPUT, "null");
    FAILS(ratrec_simplify(NULL, "x", &results), RATREC_INPUT, "null");
    FAILS(ratrec_simplify(job, "(x", &results), RATREC_INPUT, ":1:");
    FAILS(ratrec_simplify(job, "\xff", &results), RATREC_INPUT, "UTF-8");
    FAILS(ratrec_reconstruct(job, 1, 1, gives_up, NULL, &results), RATREC_BLACK_BOX, "42");
    FAILS(ratrec_reconstruct(job, 1, 1, forgets, NULL, &results), RATREC_BLACK_BOX, "not set");
    FAILS(ratrec_reconstruct(job, 1, 1, always_fails, NULL, &results), RATREC_UNDEFINED, "every point");
    FAILS(ratrec_reconstruct(job, 1, (size_t)-1, forgets, NULL, &results), RATREC_INPUT, "too many");
    assert(results == NULL);

    assert(ratrec_session_start(job, 1, 1, &session) == RATREC_OK);
    FAILS(ratrec_session_tell(session), RATREC_INPUT, "no batch");
    assert(ratrec_session_ask(session, &batch) == RATREC_OK && batch.count > 0);
    FAILS(ratrec_session_finish(session, &results), RATREC_CANCELLED, "cancel");
    FAILS(ratrec_session_finish(session, &results), RATREC_INPUT, "finished");
    ratrec_session_free(session);
    assert(ratrec_session_start(job, 1, 1, &session) == RATREC_OK);
    ratrec_session_free(session);

    assert(ratrec_simplify(job, "f = 1/x - 10^30; 0", &results) == RATREC_OK);
    assert(ratrec_results_count(results) == 2 && ratrec_results_variables(results) == 1);
    assert(ratrec_result_terms(results, 0, &above, &below) == RATREC_OK);
    assert(above.count == 2 && strcmp(above.coefficients[1], "-1000000000000000000000000000000") == 0);
    assert(below.count == 1 && below.exponents[0] == 1);
    FAILS(ratrec_result_terms(results, 2, &above, &below), RATREC_INPUT, "no result 2");
    FAILS(ratrec_results_text(results, "klingon", &text), RATREC_INPUT, "klingon");
    assert(ratrec_results_variable(results, 0, &text) == RATREC_OK && strcmp(text, "x") == 0);
    ratrec_string_free(text);
    assert(ratrec_results_statistics(results, &text) == RATREC_OK && strstr(text, "\"probes\""));
    ratrec_string_free(text);
    ratrec_results_free(results);

    FAILS(ratrec_reconstruct(job, 1, 1, cancels, job, &results), RATREC_CANCELLED, "cancel");
    ratrec_job_free(job);
    return 0;
}
