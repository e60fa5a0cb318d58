/* Reconstructs (x + 2y)/(x - y) by asking and telling, and prints it as text and as terms. */
#include <inttypes.h>
#include <ratrec.h>
#include <stdio.h>
#include <stdlib.h>

static void check(ratrec_status status) {
    if (status != RATREC_OK) {
        fprintf(stderr, "ratrec: %s\n", ratrec_error());
        exit(1);
    }
}

/* The primes have 31 bits, so a product fits a word. */
static uint64_t inverse(uint64_t base, uint64_t p) {
    uint64_t power = 1;
    for (uint64_t exponent = p - 2; exponent > 0; exponent /= 2) {
        if (exponent % 2) power = power * base % p;
        base = base * base % p;
    }
    return power;
}

static void evaluate(const ratrec_batch *batch) {
    uint64_t p = batch->prime;
    for (size_t i = 0; i < batch->count; i++) {
        uint64_t x = batch->points[2 * i];
        uint64_t y = batch->points[2 * i + 1];
        batch->failed[i] = x == y;
        batch->values[i] = (x + 2 * y) % p * inverse((x + p - y) % p, p) % p;
    }
}

int main(void) {
    ratrec_job *job = ratrec_job_new();
    check(ratrec_job_set(job, "vars", "x,y"));
    check(ratrec_job_set(job, "prime-bits", "31"));

    ratrec_session *session;
    ratrec_batch batch;
    check(ratrec_session_start(job, 2, 1, &session));
    for (check(ratrec_session_ask(session, &batch)); batch.count > 0; check(ratrec_session_ask(session, &batch))) {
        evaluate(&batch);
        check(ratrec_session_tell(session));
    }
    ratrec_results *results;
    check(ratrec_session_finish(session, &results));

    char *text;
    check(ratrec_results_text(results, "text", &text));
    fputs(text, stdout);
    ratrec_terms above, below;
    check(ratrec_result_terms(results, 0, &above, &below));
    for (size_t i = 0; i < above.count; i++) {
        printf("%s x^%" PRIu32 " y^%" PRIu32 "\n", above.coefficients[i], above.exponents[2 * i], above.exponents[2 * i + 1]);
    }

    ratrec_string_free(text);
    ratrec_results_free(results);
    ratrec_session_free(session);
    ratrec_job_free(job);
    return 0;
}
